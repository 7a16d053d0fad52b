// The cells of the folder table that take reading a file's audio.
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { measureSeam } from '../../../shared/audio/loops/seam.ts';
import type { RowMeasures } from '../../../shared/ipc/folders.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import type { Loop } from '../../../shared/model/metadata.ts';
import type { Measure, RowContent } from '../../../shared/table/row.ts';
import { stampOf } from '../../files/stamp.ts';
import { withDocument } from '../open.ts';
import { READ_ROW_TASK } from '../table/read.ts';
import type { TrackInFile } from './open-audio.ts';
import { readEditedPeaks, sketchPeaks } from './peaks.ts';

const OUTLINE_STRETCHES = 128;
/** Longer audio is drawn from evenly spaced probes. */
const MAX_SCANNED_SAMPLES = 1 << 22;

type MeasuredFile = { path: string; loop?: Loop };

export const locateTrack = ({ path }: { path: string }): Promise<TrackInFile> =>
  withDocument(path, {}, async ({ source, document: { track } }) => ({ path, track, stamp: stampOf(source, track) }));

async function peaksOf(file: TrackInFile, control: JobControl): Promise<Int16Array[]> {
  const { frames, format } = file.track;
  const isLong = frames * format.channels > MAX_SCANNED_SAMPLES;
  const sketch = isLong ? await sketchPeaks(file) : [];
  if (sketch instanceof Int16Array && sketch.length > 0) return [sketch];
  const audio = { list: wholeSource(file.track), sources: { 0: file } };
  const bucketFrames = Math.ceil(frames / OUTLINE_STRETCHES);
  // Long audio that cannot be probed is read in parts, so that scrolling away can stop it.
  const buckets = isLong ? 1 : OUTLINE_STRETCHES;
  const parts = [];
  for (let startFrame = 0; startFrame < frames; startFrame += buckets * bucketFrames) {
    throwIfCancelled(control);
    parts.push(await readEditedPeaks({ audio, startFrame, bucketFrames, buckets }));
  }
  return parts;
}

async function outlineOf({ path }: MeasuredFile, control: JobControl): Promise<Int8Array> {
  const file = await locateTrack({ path });
  const peaks = (await peaksOf(file, control)).flatMap((part) => [...part]);
  const stretches = Math.min(OUTLINE_STRETCHES, peaks.length / 2 / file.track.format.channels);
  const outline = new Float32Array(2 * stretches);
  for (let at = 0; at < peaks.length; at += 2) {
    const place = 2 * Math.floor((at * stretches) / peaks.length);
    outline[place] = Math.max(outline[place], peaks[at + 1]);
    outline[place + 1] = Math.min(outline[place + 1], peaks[at]);
  }
  const loudest = Math.max(1, ...outline.map(Math.abs));
  return Int8Array.from(outline, (value) => Math.round((127 * value) / loudest));
}

const figureOf =
  <Name extends Measure>(name: Name) =>
  async ({ path }: MeasuredFile, { signal }: JobControl): Promise<NonNullable<RowContent[Name]> | null> => {
    const row = await READ_ROW_TASK.run({ path, relative: '' }, { measures: [name] }, { signal, threads: 1 });
    return row.content?.[name] ?? null;
  };

const MEASURERS: {
  [Name in keyof RowMeasures]: (file: MeasuredFile, control: JobControl) => Promise<RowMeasures[Name]>;
} = {
  waveform: outlineOf,
  // The loop comes from the page, as it may not be saved yet.
  seam: ({ path, loop }) =>
    withDocument(path, {}, async ({ source, document: { track } }) =>
      loop ? measureSeam(new AudioReader([{ track, bytes: source }]), loop) : null,
    ),
  loudness: figureOf('loudness'),
  damage: figureOf('damage'),
  readyFor: figureOf('readyFor'),
};

/** A file that cannot be measured gives null: its row says what is wrong with it. */
export async function measureRows(
  { measure, files }: { measure: keyof RowMeasures; files: MeasuredFile[] },
  { signal }: JobControl = {},
): Promise<RowMeasures[keyof RowMeasures][]> {
  const values = [];
  for (const file of files) {
    values.push(await MEASURERS[measure](file, { signal }).catch(() => null));
    throwIfCancelled({ signal });
  }
  return values;
}
