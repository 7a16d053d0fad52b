import type { AudioDocument } from '../../../shared/formats/document.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { BatchProgress, ReadOptions } from '../../../shared/model/export.ts';
import type { EarmarkError } from '../../../shared/errors.ts';
import { speakersOf } from '../../../shared/model/parts/channel-layout.ts';
import { contentOf, withoutMarkers, type Measure, type Measured, type TableRow } from '../../../shared/table/row.ts';
import { checkTextEncoding } from '../../../shared/text/decode.ts';
import { findAudioFiles, type FoundFile } from '../../files/find-audio.ts';
import { stampOf } from '../../files/stamp.ts';
import type { FileTask } from '../file-task.ts';
import { forEachFile, type FileOutcome } from '../for-each-file.ts';
import { withDocument } from '../open.ts';

export interface RowOptions extends ReadOptions {
  /** The figures to take from the audio. Without any, only headers are read. */
  measures?: readonly Measure[];
}

export interface RowControl extends JobControl<BatchProgress> {
  /** Gets each row in the files' order, as soon as those before it are there. */
  onRow?: (row: TableRow) => void;
}

async function measure(document: AudioDocument, measures: readonly Measure[], control: JobControl): Promise<Measured> {
  const { track, source, metadata, decodable } = document;
  const { AudioReader } = await import('../../../shared/audio/audio-reader.ts');
  const reader = decodable && track.format.sampleRate > 0 ? new AudioReader([{ track, bytes: source }]) : null;
  const measured: Measured = {};
  if (measures.includes('seam')) {
    const { measureSeam } = await import('../../../shared/audio/loops/seam.ts');
    const loop = metadata.loops.at(0);
    measured.seam =
      reader && loop && loop.start < loop.end && loop.end <= track.frames ? await measureSeam(reader, loop) : null;
  }
  if (measures.includes('loudness') || measures.includes('damage')) {
    const { measureAudio, measureDamage } = await import('../../../shared/audio/analysis/measure.ts');
    const speakers = speakersOf(metadata, track.format.channels);
    const audio = { format: track.format, speakers, startFrame: 0, endFrame: track.frames };
    if (measures.includes('loudness'))
      measured.loudness = reader && (await measureAudio(reader, audio, control)).loudness;
    if (measures.includes('damage')) measured.damage = reader && (await measureDamage(reader, audio, control));
  }
  if (measures.includes('readyFor'))
    measured.readyFor =
      reader && (await (await import('../../../shared/delivery/table.ts')).targetsMet(document, control));
  return measured;
}

export const READ_ROW_TASK: FileTask<FoundFile, RowOptions, TableRow> = {
  name: 'readRow',
  readsAudio: false,
  run: ({ path, relative }, { textEncoding, measures = [] }, control) =>
    withDocument(path, { textEncoding }, async ({ source, document }) => {
      const content = withoutMarkers(contentOf(document));
      if (measures.length > 0) Object.assign(content, await measure(document, measures, control));
      return { file: relative, stamp: stampOf(source, document.track), content, error: null };
    }),
};

/** A row's reason stands beside its file's name, and so does not repeat it. */
export const reasonOf = ({ message, file }: EarmarkError): string =>
  file ? message.replace(`${file}: `, '') : message;

const rowOf = ({ file, value, error }: FileOutcome<FoundFile, TableRow>): TableRow =>
  error ? { file: file.relative, stamp: null, content: null, error: reasonOf(error) } : value;

/** A row for each file. One that cannot be read is a row with its reason. After cancelling, some are missing. */
export async function readRows(
  files: readonly FoundFile[],
  options: RowOptions,
  { onRow, ...control }: RowControl = {},
): Promise<TableRow[]> {
  if (options.textEncoding !== undefined) checkTextEncoding(options.textEncoding);
  const task = { ...READ_ROW_TASK, readsAudio: (options.measures?.length ?? 0) > 0 };
  const onOutcome = onRow && ((outcome: FileOutcome<FoundFile, TableRow>): void => onRow(rowOf(outcome)));
  return (await forEachFile(task, files, options, { ...control, onOutcome })).outcomes.map(rowOf);
}

/** The rows of the audio files below a folder. */
export const readTable = async (
  { folder, ...options }: { folder: string } & RowOptions,
  control?: RowControl,
): Promise<TableRow[]> => readRows(findAudioFiles(folder).files, options, control);
