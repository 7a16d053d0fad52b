import { crop, removeAll } from '../audio/edits/timing.ts';
import { demand } from '../errors.ts';
import { DEFAULT_SILENCE_DB } from '../model/export-options.ts';
import { moveRange, type FrameRange } from '../model/time-map.ts';
import { defineStep } from './kind.ts';
import { length, number } from './params.ts';

export const trimSilenceStep = defineStep({
  label: 'Trim silence',
  help: 'remove the silence at both ends, but none of a loop',
  group: 'Edit',
  params: {
    threshold: number({ label: 'Threshold', unit: 'dBFS', min: -200, max: 0, default: DEFAULT_SILENCE_DB }),
    margin: length({ label: 'Silence to leave', default: 0 }),
  },
  channels: 'no',
  measures: true,
  reshapes: true,
  async apply({ list, span, hasRange, metadata, timeMap, analyse }, { threshold, margin }) {
    const { endSilence: sound } = await analyse({ endSilence: { thresholdDb: threshold } });
    const needed: FrameRange[] = metadata.loops
      .flatMap((loop) => moveRange(timeMap, loop) ?? [])
      .filter(({ start, end }) => !hasRange || (start < span.end && end > span.start));
    if (sound) needed.push({ start: span.start + sound.start - margin, end: span.start + sound.end + margin });
    demand(
      needed.length > 0,
      `none of its audio passes ${threshold} dBFS, so trimming the silence would leave nothing`,
    );
    const start = Math.max(span.start, Math.min(...needed.map((range) => range.start)));
    const end = Math.min(span.end, Math.max(...needed.map((range) => range.end)));
    if (start === span.start && end === span.end) return null;
    return hasRange
      ? removeAll(list, [
          { start: span.start, end: start },
          { start: end, end: span.end },
        ])
      : crop(list, { start, end });
  },
});
