// Unpacks an SFZ or a SoundFont into WAVs that have their loops, root notes and ranges.
import fs from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';
import { demand, EarmarkError, namingFile } from '../../../shared/errors.ts';
import { safeStem, UniqueNames } from '../../../shared/export/file-names.ts';
import { Writer } from '../../../shared/formats/writer.ts';
import { numberOf, parseSfz, samplePath, withRegion } from '../../../shared/instruments/sfz-read.ts';
import { readSoundFont } from '../../../shared/instruments/soundfont-read.ts';
import { instrumentFormatOf } from '../../../shared/instruments/zone.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { decodeList } from '../../../shared/marker-lists/list-text.ts';
import type { ExportResult, Loss } from '../../../shared/model/export.ts';
import { writeSafely } from '../../files/file-sink.ts';
import { FileSource } from '../../files/file-source.ts';
import { isSameFile } from '../../files/identity.ts';
import { onFile } from '../../files/system-errors.ts';
import { exportFile, prepareOutput } from '../export.ts';
import { describeFile } from '../open.ts';
import { failingAlone, resultOf } from '../results.ts';

export interface UnpackRequest {
  /** An SFZ or a SoundFont. */
  input: string;
  outputFolder: string;
  force?: boolean;
  dryRun?: boolean;
}

/** One WAV to be. */
interface Unpacked {
  input: string;
  /** Below the output folder; it may be empty. */
  folder: string;
  stem: string;
  write(output: string): Promise<ExportResult>;
}

const MAX_NAMED_OPCODES = 8;

function fromSfz(
  { input, force, dryRun }: UnpackRequest,
  { signal }: JobControl,
): { samples: Unpacked[]; notKept: string | null } {
  const beside = (name: string): string => resolve(dirname(input), name);
  const textOf = (path: string): string =>
    decodeList(
      onFile(path, () => fs.readFileSync(path)),
      undefined,
      [],
    );
  const { regions, others } = parseSfz(textOf(input), (name) => textOf(beside(name)));
  const samples = regions.map((region): Unpacked => {
    const path = beside(samplePath(region));
    const { name } = parse(path);
    // The name is all that can say that a file is a round robin.
    const turn = Number(region.seq_length) > 1 && !/rr\d+$/i.test(name) ? `_rr${region.seq_position ?? 1}` : '';
    async function write(output: string): Promise<ExportResult> {
      demand(!isSameFile(path, output), 'its own sample would be replaced; choose another folder');
      const { metadata, track } = await describeFile({ path });
      const [start, last] = [numberOf(region, 'offset'), numberOf(region, 'end')];
      const trim = start || last !== undefined ? { start, end: last === undefined ? undefined : last + 1 } : undefined;
      const edits = { metadata: withRegion(metadata, region, track.frames) };
      return exportFile({ input: path, output, edits, options: { to: 'wav', trim }, force, dryRun }, { signal });
    }
    return { input: path, folder: '', stem: name + turn, write };
  });
  const named = [...others.slice(0, MAX_NAMED_OPCODES), ...(others.length > MAX_NAMED_OPCODES ? ['others'] : [])];
  return { samples, notKept: others.length > 0 ? `the opcodes ${named.join(', ')}` : null };
}

async function fromSoundFont(
  { input, force, dryRun }: UnpackRequest,
  source: FileSource,
): Promise<{ samples: Unpacked[]; notKept: string | null }> {
  const { bits, zones, hasOtherSettings } = await readSoundFont(source);
  const hasSeveral = zones.some(({ group }) => group !== zones[0].group);
  const samples = zones.map(({ group, name, sampleRate, channels, instrument, loop, read }): Unpacked => {
    async function write(output: string): Promise<ExportResult> {
      const target = prepareOutput({ output, force, dryRun });
      if (dryRun) return resultOf(input, output, 'planned');
      await writeSafely(target, async (sink) => {
        const writer = new Writer(
          { seekable: true, write: (offset, bytes) => sink.write(offset, bytes) },
          { container: 'wav', encoding: `pcm${bits}`, sampleRate, channels },
        );
        writer.metadata = { ...writer.metadata, instrument, loops: loop ? [loop] : [] };
        await writer.write(await read());
        await writer.close();
      });
      return resultOf(input, output, 'written', { size: fs.statSync(target.path).size });
    }
    return { input, folder: hasSeveral ? safeStem(group) || 'Instrument' : '', stem: name, write };
  });
  return { samples, notKept: hasOtherSettings || hasSeveral ? 'its envelopes, filters and presets' : null };
}

/** Writes a WAV for each region or zone. One that fails does so alone. */
export async function unpackInstrument(request: UnpackRequest, control: JobControl = {}): Promise<ExportResult[]> {
  const { input, outputFolder, dryRun } = request;
  const format = instrumentFormatOf(String(input));
  demand(format === 'sfz' || format === 'sf2', `${input}: give a folder of notes, or an .sfz or .sf2 file to unpack`);
  demand(
    !instrumentFormatOf(String(outputFolder)),
    `${outputFolder}: unpack ${input} to a folder first, and make the instrument of that`,
  );
  const source = new FileSource(input);
  try {
    const { samples, notKept } = await namingFile(input, async () => {
      const found = format === 'sfz' ? fromSfz(request, control) : await fromSoundFont(request, source);
      if (found.samples.length === 0) throw new EarmarkError('malformed', 'it plays no sample');
      return found;
    });
    const names = new UniqueNames();
    const results: ExportResult[] = [];
    for (const sample of samples) {
      throwIfCancelled(control);
      const output = join(outputFolder, names.take(join(sample.folder, safeStem(sample.stem) || 'sample'), '.wav'));
      if (!dryRun) onFile(dirname(output), () => fs.mkdirSync(dirname(output), { recursive: true }));
      results.push(await failingAlone(sample.input, output, () => sample.write(output)));
      control.onProgress?.(results.length / samples.length);
    }
    const whole: Loss[] = notKept === null ? [] : [{ kind: 'dropped', message: `a WAV has no place for ${notKept}` }];
    return results.with(0, { ...results[0], losses: [...whole, ...results[0].losses] });
  } finally {
    source.close();
  }
}
