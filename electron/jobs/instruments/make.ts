// Makes an instrument of a folder of notes.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, parse, relative as relativePath, sep } from 'node:path';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import { UniqueNames } from '../../../shared/export/file-names.ts';
import { checkExportOptions, checkSteps } from '../../../shared/export/options.ts';
import { CONTAINER_TABLE } from '../../../shared/formats/capabilities.ts';
import {
  mapNotes,
  type InstrumentResult,
  type InstrumentZone,
  type PlacedZone,
} from '../../../shared/instruments/map.ts';
import { formatDecentSampler, formatSfz, sfzSafeStem } from '../../../shared/instruments/presets.ts';
import { writeSoundFont } from '../../../shared/instruments/soundfont-write.ts';
import { instrumentFormatOf, type InstrumentFormat, type SampleZone } from '../../../shared/instruments/zone.ts';
import type { ByteSink } from '../../../shared/io/sink.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { describeLoop } from '../../../shared/model/describe.ts';
import type { ExportOptions, Loss } from '../../../shared/model/export.ts';
import { utf8Bytes } from '../../../shared/text/decode.ts';
import { openReader } from '../../files/audio-files.ts';
import { writeSafely } from '../../files/file-sink.ts';
import { findAudioFiles, type FoundFile } from '../../files/find-audio.ts';
import { isSameFile, statQuietly } from '../../files/identity.ts';
import type { BatchItem } from '../batch-plan.ts';
import { CONVERT_TASK } from '../batch-task.ts';
import { prepareOutput } from '../export.ts';
import { forEachFile, withPartDone } from '../for-each-file.ts';
import { readableExtensions } from '../import/extensions.ts';
import { describeFile } from '../open.ts';
import { EXAMINE_NOTE_TASK, type ExaminedFile } from './examine.ts';

export interface InstrumentRequest {
  /** The folder of notes. Nothing in it changes. */
  input: string;
  /** Its extension chooses the format: `.sfz`, `.sf2` or `.dspreset`. */
  output: string;
  /** They apply to each sample. */
  options?: ExportOptions;
  /** Only these files of the folder. */
  only?: string[];
  /** Replace the instrument, and those of its samples that differ. */
  force?: boolean;
  /** Only work out the map. */
  dryRun?: boolean;
}

interface Note {
  file: FoundFile;
  examined: ExaminedFile;
  zone: PlacedZone;
}

const FORMAT_NAMES = { sfz: 'an SFZ', sf2: 'a SoundFont', dspreset: 'Decent Sampler' };

/** The samples of an instrument that was written into the folder would pass for round robins of its notes. */
function withoutCopies(files: readonly FoundFile[], unplaced: InstrumentResult['unplaced']): readonly FoundFile[] {
  const isCopy = ({ path, relative }: FoundFile): boolean =>
    /(^|\/)[^/]+ samples\/[^/]+$/.test(relative) &&
    ['.sfz', '.dspreset'].some((extension) => fs.existsSync(dirname(path).replace(/ samples$/, extension)));
  const notes = files.filter((file) => !isCopy(file));
  if (notes.length === 0) return files;
  for (const { path } of files.filter(isCopy))
    unplaced.push({ input: path, reason: 'it is a sample of another instrument', failed: false });
  return notes;
}

async function placeNotes(
  files: readonly FoundFile[],
  format: InstrumentFormat,
  { setRate, textEncoding }: ExportOptions,
  unplaced: InstrumentResult['unplaced'],
  control: JobControl,
): Promise<Note[]> {
  const { outcomes } = await forEachFile(
    EXAMINE_NOTE_TASK,
    files,
    { setRate, textEncoding },
    { signal: control.signal },
  );
  throwIfCancelled(control);
  const zones = mapNotes(outcomes.flatMap(({ value }) => value ?? []));
  const notes = outcomes.flatMap(({ file, value: examined, error }): Note | [] => {
    const zone = examined ? zones.get(examined)! : error.message;
    if (examined && typeof zone !== 'string' && (zone.turn === 1 || format !== 'sf2'))
      return { file, examined, zone: format === 'sf2' ? { ...zone, turns: 1 } : zone };
    const reason = typeof zone === 'string' ? zone : 'it is a round robin, which a SoundFont cannot play';
    unplaced.push({ input: file.path, reason, failed: !examined });
    return [];
  });
  return notes.sort(
    ({ zone: a }, { zone: b }) => a.lowNote - b.lowNote || a.lowVelocity - b.lowVelocity || a.turn - b.turn,
  );
}

/** A SoundFont holds mono and stereo, in 16 or 24 bits. */
function soundFontOptions(options: ExportOptions, notes: readonly Note[]): ExportOptions {
  const { encoding = notes.some(({ examined }) => examined.bits > 16) ? 'pcm24' : 'pcm16' } = options;
  demand(encoding === 'pcm16' || encoding === 'pcm24', `a SoundFont holds pcm16 or pcm24, and not ${encoding}`);
  return { ...options, to: 'wav', encoding };
}

/** The zone as the written sample has it, since steps may have moved its loop and its root note. */
async function sampleZone(
  zone: PlacedZone,
  path: string,
  folder: string,
): Promise<{ zone: SampleZone; otherLoops: string[] }> {
  const { track, metadata } = await describeFile({ path });
  const [loop = null, ...others] = metadata.loops.filter(({ end }) => end <= track.frames);
  const { rootNote, detune } = metadata.instrument ?? zone;
  const { sampleRate, channels } = track.format;
  const sample = relativePath(folder, path).replaceAll(sep, '/');
  return {
    zone: { ...zone, rootNote, detune, loop, sample, frames: track.frames, sampleRate, channels },
    otherLoops: others.map(describeLoop),
  };
}

function formatLosses({ loop, channels }: SampleZone, otherLoops: readonly string[], format: InstrumentFormat): Loss[] {
  const name = FORMAT_NAMES[format];
  demand(
    format !== 'sf2' || channels <= 2,
    `a SoundFont cannot hold ${channels} channels; mix them down (--channels 2)`,
  );
  const losses = otherLoops.map((other): Loss => ({
    kind: 'dropped',
    message: `${name} plays one loop, and not ${other}`,
  }));
  if (loop && loop.mode !== 'forward' && format !== 'sfz')
    losses.push({ kind: 'changed', message: `${name} plays ${describeLoop(loop)} forward` });
  return losses;
}

async function readSamples(path: string): Promise<Float64Array> {
  const reader = await openReader(path);
  return reader.readFloats().finally(() => reader.close());
}

/** Writes an SFZ or a Decent Sampler preset with a folder of samples beside it, or a SoundFont. */
export async function makeInstrument(request: InstrumentRequest, control: JobControl = {}): Promise<InstrumentResult> {
  const { input, output, options: given = {}, force = false, dryRun } = request;
  const format = typeof output === 'string' ? instrumentFormatOf(output) : undefined;
  demand(format !== undefined, `${output}: end the instrument's name in .sfz, .sf2 or .dspreset`);
  demand(
    format !== 'sf2' || (given.to ?? 'wav') === 'wav',
    'a SoundFont holds its samples itself, so it takes no format (--to)',
  );
  checkExportOptions(given);
  await checkSteps(given);
  const { name } = parse(output);
  const beside = join(dirname(output), `${sfzSafeStem(name)} samples`);
  demand(
    format === 'sf2' || !isSameFile(input, beside),
    `${output}: its samples would replace the notes in ${beside}; choose another name`,
  );
  if (!dryRun) fs.mkdirSync(dirname(output), { recursive: true });
  const target = prepareOutput(request);

  const unplaced: InstrumentResult['unplaced'] = [];
  const only = request.only && new Set(request.only);
  const { files } = findAudioFiles(input, format === 'sf2' ? undefined : beside, readableExtensions());
  const notes = await placeNotes(
    only ? files.filter(({ path }) => only.has(path)) : withoutCopies(files, unplaced),
    format,
    given,
    unplaced,
    control,
  );
  const noNotes = (): EarmarkError =>
    EarmarkError.from(
      new EarmarkError(
        'conflict',
        `it has no note to play${unplaced.length > 0 ? `; of ${basename(unplaced[0].input)}, ${unplaced[0].reason}` : ''}`,
      ),
      input,
    );
  if (notes.length === 0) throw noNotes();
  if (dryRun)
    return {
      output,
      zones: notes.map(({ file, zone }) => ({ ...zone, input: file.path, loop: null, losses: [], warnings: [] })),
      unplaced,
    };

  const options = format === 'sf2' ? soundFontOptions(given, notes) : { ...given, to: given.to ?? 'wav' };
  const folder = format === 'sf2' ? fs.mkdtempSync(join(tmpdir(), 'earmark-')) : beside;
  try {
    const names = new UniqueNames();
    const items = notes.map(({ file, zone }): BatchItem => {
      const path = join(
        folder,
        names.take(sfzSafeStem(parse(file.relative).name), `.${CONTAINER_TABLE[options.to!].extensions[0]}`),
      );
      const { rootNote, detune, lowNote, highNote, lowVelocity, highVelocity, gain } = zone;
      const instrument = { rootNote, detune, lowNote, highNote, lowVelocity, highVelocity, gain };
      return { ...file, output: path, instrument, ...(statQuietly(path) && { occupant: 'file' }) };
    });
    const sharedGain = options.together
      ? await (
          await import('../batch-gain.ts')
        ).findBatchGain(
          items.map(({ path }) => path),
          options,
          { signal: control.signal },
        )
      : undefined;
    const settings = {
      options,
      existing: force ? 'update' : 'check',
      dryRun: false,
      record: null,
      cache: undefined,
      sharedGain,
    } as const;
    const { outcomes } = await forEachFile(CONVERT_TASK, items, settings, withPartDone(control));
    throwIfCancelled(control);
    // A sample that is missing would leave its keys silent.
    const failure = outcomes.find(({ error }) => error)?.error;
    if (failure) throw failure;

    const [samples, zones]: [SampleZone[], InstrumentZone[]] = [[], []];
    for (const [index, { file, value }] of outcomes.entries()) {
      const { zone, otherLoops } = await sampleZone(
        notes[index].zone,
        file.output,
        format === 'sf2' ? folder : dirname(output),
      );
      const { rootNote, detune, loop } = zone;
      const losses = [...value!.losses, ...formatLosses(zone, otherLoops, format)];
      samples.push(zone);
      zones.push({ ...notes[index].zone, rootNote, detune, loop, input: file.path, losses, warnings: value!.warnings });
    }
    const write = (sink: ByteSink): Promise<void> =>
      format === 'sf2'
        ? writeSoundFont(sink, { name, zones: samples, bits: options.encoding === 'pcm24' ? 24 : 16 }, ({ sample }) =>
            readSamples(join(folder, sample)),
          )
        : sink.write(0, utf8Bytes((format === 'sfz' ? formatSfz : formatDecentSampler)(samples)));
    await writeSafely(target, write);
    return { output, zones, unplaced };
  } finally {
    if (format === 'sf2') fs.rmSync(folder, { recursive: true, force: true });
  }
}
