// Some steps must read all of a long span. A quicker step that sounds nearly the same is previewed until they have.
import { PEAK_SCALE } from '../../../shared/dsp/peaks.ts';
import { decibelsOf } from '../../../shared/model/measurements.ts';
import type { Step } from '../../../shared/model/step.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { WaveformData } from '../../document/peaks/waveform-data.ts';
import { player } from '../playback/player.ts';

/** A span up to this long is read soon enough. */
const SHORT_SECONDS = 120;
const PEAK_COLUMNS = 1024;

/** A gain, from the peaks that are drawn. */
function sketchNormalize({ handle, audio, span, channels }: EditorDocument, step: Step): Step | null {
  const waveform = new WaveformData(handle, audio);
  if (waveform.whole.state.phase !== 'exact') return null;
  const columns = {
    startFrame: span.start,
    framesPerColumn: (span.end - span.start) / PEAK_COLUMNS,
    count: PEAK_COLUMNS,
  };
  const peak = waveform
    .peaks(columns, false)
    .reduce(
      (max, value, at) =>
        (span.channels?.includes((at >> 1) % channels) ?? true) ? Math.max(max, Math.abs(value)) : max,
      0,
    );
  const level = decibelsOf(peak / PEAK_SCALE);
  return level === null ? null : { ...step, step: 'gain', value: Number(step.value) - level };
}

/** The same step, on what is about to be heard. */
function sketchNearby(document: EditorDocument, step: Step): Step {
  const { span, sampleRate } = document;
  const frames = Math.round(SHORT_SECONDS * sampleRate);
  const here = player.playing || !document.selection ? player.hereIn(document) : span.start;
  const start = Math.max(span.start, Math.min(span.end - frames, here));
  return { ...step, range: { start, end: start + frames } };
}

const SKETCHES: Partial<Record<string, (document: EditorDocument, step: Step) => Step | null>> = {
  normalize: sketchNormalize,
  'shorten-pauses': sketchNearby,
};

export function sketchOf(document: EditorDocument, step: Step): Step | null {
  const { span, sampleRate } = document;
  const isLong = sampleRate > 0 && span.end - span.start > SHORT_SECONDS * sampleRate;
  return isLong ? (SKETCHES[step.step]?.(document, step) ?? null) : null;
}
