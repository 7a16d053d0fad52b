import { readFileSync, statSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import { checkExportOptions } from '../../../shared/export/options.ts';
import { throwIfCancelled } from '../../../shared/job-control.ts';
import { checkCoverSize, setCover } from '../../../shared/model/cover.ts';
import { counted } from '../../../shared/model/describe.ts';
import type { DocumentSummary } from '../../../shared/model/document.ts';
import { setComment, setLoop, setTag } from '../../../shared/model/edits.ts';
import type { ReadOptions } from '../../../shared/model/export.ts';
import { emptyMetadata, LOOP_MODES, type LoopMode, type Metadata } from '../../../shared/model/metadata.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { MIDDLE_CS, setTuning, type Tuning } from '../../../shared/model/notes.ts';
import { RANGE } from '../../../shared/model/option-values.ts';
import { setGuano } from '../../../shared/model/parts/guano.ts';
import { PRODUCTION_FIELDS, type ProductionField } from '../../../shared/model/parts/production.ts';
import type { Tempo } from '../../../shared/model/parts/values.ts';
import { BPM_RANGE } from '../../../shared/model/parts/tempo.ts';
import { parsePosition } from '../../../shared/model/position.ts';
import {
  parseMetre,
  setCircled,
  setProduction,
  setTempo,
  setTimecode,
  setTimecodeRate,
  setTrackName,
} from '../../../shared/model/production-edits.ts';
import { tagKey } from '../../../shared/model/tag-table.ts';
import { offsetTimecode, parseOffset } from '../../../shared/model/timecode-offset.ts';
import { TIMECODE_RATES, timecodeFields } from '../../../shared/model/timecode.ts';
import { onFile } from '../../files/system-errors.ts';
import { checkWithin, editFile } from '../edit-file.ts';
import { choice, parseNumber, parseRange, textEncodingFlag } from '../flags.ts';
import { chooseTuning, parseRootNote, tuningForLoop, type RootNoteFlags } from '../root-note.ts';
import type { RunContext } from '../run-context.ts';
import { complain, EXIT, print } from '../terminal.ts';

interface SetFlags extends ReadOptions, RootNoteFlags, Partial<Record<ProductionField, string>> {
  title?: string;
  artist?: string;
  copyright?: string;
  comment?: string;
  cover?: string;
  loop?: { start?: string; end?: string };
  loopMode?: LoopMode;
  tag?: [name: string, text: string][];
  trackName?: [channel: string, name: string][];
  circled?: 'yes' | 'no';
  guano?: [name: string, text: string][];
  timecode?: string;
  timecodeOffset?: string;
  timecodeRate?: string;
  /** Empty removes it. */
  tempo?: number | '' | 'auto';
  beats?: number | '';
  metre?: string;
}

/** Gathers a repeated flag's `KEY=TEXT`. */
function pairsOf(key: RegExp, advice: string): (text: string, earlier?: [string, string][]) => [string, string][] {
  return (text, earlier = []) => {
    const at = text.indexOf('=');
    if (at < 0 || !key.test(text.slice(0, at).trim())) throw new InvalidArgumentError(advice);
    return [...earlier, [text.slice(0, at).trim(), text.slice(at + 1)]];
  };
}

/** A name that the file or the standard knows may be in any letter case. */
function keyOf({ tags }: Metadata, name: string): string {
  if (Object.hasOwn(tags, name)) return name;
  const keys = [tagKey(name) ?? [], Object.keys(tags)].flat();
  return keys.find((key) => key.toLowerCase() === name.toLowerCase()) ?? tagKey(name) ?? name;
}

/** A name that is repeated gets all its values. */
function withTags(metadata: Metadata, pairs: [name: string, text: string][]): Metadata {
  return [...groupBy(pairs, ([name]) => keyOf(metadata, name))].reduce((tagged, [key, given]) => {
    const texts = given.map(([, text]) => text);
    if (key.toLowerCase() === 'comment') return setComment(tagged, null, texts[texts.length - 1], null);
    return setTag(tagged, key, texts.length > 1 ? texts : texts[0]);
  }, metadata);
}

/** The cover as `Metadata` holds it. An empty path removes it. */
function readCover(path: string): Metadata['cover'] {
  if (path === '') return null;
  return onFile(path, () => {
    checkCoverSize(statSync(path).size);
    return setCover(emptyMetadata(), readFileSync(path)).cover;
  });
}

function withProduction(stated: Metadata, flags: SetFlags, { track: { format } }: DocumentSummary): Metadata {
  let metadata = setProduction(stated, Object.fromEntries(PRODUCTION_FIELDS.map((field) => [field, flags[field]])));
  for (const [number, name] of flags.trackName ?? []) {
    demand(Number(number) <= format.channels, `it has ${counted(format.channels, 'channel')}, so no track ${number}`);
    metadata = setTrackName(metadata, Number(number) - 1, name);
  }
  if (flags.circled) metadata = setCircled(metadata, flags.circled === 'yes');
  for (const [name, text] of flags.guano ?? []) metadata = setGuano(metadata, name, text);
  if (flags.timecodeRate) metadata = setTimecodeRate(metadata, TIMECODE_RATES.get(flags.timecodeRate) ?? null);
  if (flags.timecodeOffset !== undefined) return offsetTimecode(metadata, flags.timecodeOffset, format.sampleRate);
  if (flags.timecode === undefined) return metadata;
  if (flags.timecode === '') return setTimecodeRate(metadata, null);
  return setTimecode(metadata, flags.timecode, format.sampleRate || (flags.setRate ?? 0));
}

/** Null removes a field, and undefined leaves it. */
const tempoFields = ({ tempo, beats, metre }: SetFlags): Partial<Tempo> => ({
  bpm: typeof tempo === 'number' ? tempo : undefined,
  beats: beats === '' ? null : beats,
  metre: metre === undefined ? undefined : metre === '' ? null : parseMetre(metre),
});

function withTempo(metadata: Metadata, flags: SetFlags, { track }: DocumentSummary): Metadata {
  const { setRate } = flags;
  if (flags.tempo === '') return setTempo(metadata, null);
  const fields = tempoFields(flags);
  const changes = Object.values(fields).some((value) => value !== undefined && (value !== null || metadata.tempo));
  if (!changes) return metadata;
  const { sampleRate } = track.format;
  const { tempo, ...rest } = setTempo(metadata, fields, track.frames / (setRate ?? sampleRate));
  // The save speeds the tempo up with the new rate, and the one that was given is meant for that rate.
  const speed = setRate && sampleRate > 0 && (fields.bpm !== undefined || !metadata.tempo) ? setRate / sampleRate : 1;
  return { ...rest, tempo: tempo && { ...tempo, bpm: tempo.bpm / speed } };
}

/** Null for a file with no steady beat, which is named. */
async function detectTempo(path: string, { setRate }: SetFlags, { signal }: RunContext): Promise<number | null> {
  const { findTempo } = await import('../../jobs/pitch-and-tempo.ts');
  const bpm = await findTempo({ path, setRate }, { signal });
  if (bpm === null) complain(`${path}: it has no steady beat, so its tempo is left alone`);
  return bpm;
}

function withLoop(metadata: Metadata, flags: SetFlags, document: DocumentSummary): Metadata {
  const old = metadata.loops.at(0);
  const range = flags.loop ?? old;
  demand(range !== undefined, 'it has no loop to give a mode; add one with --loop');
  const { frames, format } = document.track;
  const [start, end] = [range.start ?? 0, range.end ?? frames].map((position) =>
    parsePosition(position, flags.setRate ?? format.sampleRate),
  );
  demand(start < end, `the loop ${start}..${end} does not end after its start`);
  checkWithin(end, document);
  return setLoop(
    metadata,
    0,
    { ...old, start, end, mode: flags.loopMode ?? old?.mode ?? 'forward' },
    document.loopMarkerIds,
  );
}

function edited(document: DocumentSummary, flags: SetFlags, tuning?: Partial<Tuning>): Metadata {
  let { metadata } = document;
  for (const name of ['title', 'artist', 'copyright'] as const) {
    if (flags[name] !== undefined) metadata = setTag(metadata, name, flags[name]);
  }
  metadata = withTags(metadata, flags.tag ?? []);
  metadata = withTempo(withProduction(metadata, flags, document), flags, document);
  if (flags.comment !== undefined) metadata = setComment(metadata, null, flags.comment, null);
  if (tuning) metadata = setTuning(metadata, tuning);
  return flags.loop || flags.loopMode ? withLoop(metadata, flags, document) : metadata;
}

/** Refuses what is wrong whatever the file, once and before any is changed. */
function checkFlags(flags: SetFlags): void {
  const { setRate, textEncoding, timecode, loop } = flags;
  checkExportOptions({ setRate, textEncoding });
  if (timecode) timecodeFields(timecode);
  demand(
    timecode === undefined || flags.timecodeOffset === undefined,
    'give --timecode or --timecode-offset, not both',
  );
  if (flags.timecodeOffset !== undefined) parseOffset(flags.timecodeOffset);
  for (const [name, text] of flags.guano ?? []) setGuano(emptyMetadata(), name, text);
  if (loop) RANGE.check(loop, '--loop');
  const { bpm = BPM_RANGE.least, ...counts } = tempoFields(flags);
  setTempo(emptyMetadata(), { bpm, ...counts });
}

export function addSet(program: Command, run: RunContext): void {
  program
    .command('set')
    .description('change the tags, cover, production fields, tempo, loop or stated rate of files; empty text removes')
    .argument('<file...>')
    .option('--title <text>')
    .option('--artist <text>')
    .option('--copyright <text>')
    .option('--comment <text>', 'replaces the comments on the file')
    .option(
      '--tag <name=text>',
      'any tag, such as album=Live; repeat a name to give it several values',
      pairsOf(/./, 'Give NAME=TEXT, such as album=Live.'),
    )
    .option('--cover <image>', 'replaces the front cover')
    .option('--project <text>')
    .option('--scene <text>')
    .option('--take <text>')
    .option('--tape <text>')
    .option('--note <text>', "the recordist's note on the take")
    .option(
      '--track-name <n=text>',
      'names channel n, from 1; may be repeated',
      pairsOf(/^0*[1-9]\d*$/, 'Give a channel from 1 and its name, such as 1=Boom.'),
    )
    .option('--timecode <hh:mm:ss:ff>', "the start, at the file's timecode rate or else at 25 frames a second")
    .option('--timecode-offset <offset>', 'moves the start, such as by +01:00:00:00, -2f or 1.5s')
    .addOption(choice('--circled <yes|no>', 'marks the take as one to use', ['yes', 'no']))
    .option(
      '--guano <name=text>',
      'a field of GUANO; may be repeated',
      pairsOf(/./, 'Give NAME=TEXT, such as "Species Manual ID=Myse".'),
    )
    .addOption(choice('--timecode-rate <fps>', 'frames a second; df drops labels', [...TIMECODE_RATES.keys()]))
    .option('--tempo <bpm>', 'or auto, from the audio; also sets the beats, if it makes them a whole number', (text) =>
      /^auto$/i.test(text) ? 'auto' : text && parseNumber(text),
    )
    .option('--beats <n>', 'how many beats the audio lasts', (text) => text && parseNumber(text))
    .option('--metre <n/n>', 'such as 4/4 or 6/8')
    .option(
      '--root-note <note>',
      "a MIDI number or a note such as A#3; auto, from the pitch, with fine tuning; or name, from the file's name",
      parseRootNote,
    )
    .addOption(choice('--middle-c <note>', 'what note 60 is called in names; by default C4', MIDDLE_CS))
    .option('--loop <start..end>', 'sets the first loop; its end is exclusive', parseRange)
    .addOption(choice('--loop-mode <mode>', "the first loop's mode", LOOP_MODES))
    .option('--set-rate <hz>', 'change the stated rate and leave the samples alone', parseNumber)
    .addOption(textEncodingFlag())
    .action(async (paths: string[], flags: SetFlags) => {
      const { setRate, textEncoding } = flags;
      const settings = Object.keys(flags).filter((name) => name !== 'textEncoding' && name !== 'middleC');
      demand(settings.length > 0, 'nothing to set; "earmark set --help" lists what can be');
      checkFlags(flags);
      const covered = flags.cover === undefined ? {} : { cover: readCover(flags.cover) };
      for (const [index, path] of paths.entries()) {
        try {
          throwIfCancelled(run);
          const note = flags.rootNote === undefined ? undefined : await chooseTuning(path, flags, run);
          const heard = flags.tempo === 'auto' ? await detectTempo(path, flags, run) : undefined;
          if (settings.length === [note, heard].filter((found) => found === null).length) continue;
          const own = heard === null ? { ...flags, tempo: undefined } : { ...flags, tempo: heard ?? flags.tempo };
          const tuning = note?.tuning ?? (flags.loop && (await tuningForLoop(path, flags, run)));
          await editFile(path, { setRate, textEncoding }, run, (document) => ({
            ...edited(document, own, tuning),
            ...covered,
          }));
          note?.announce();
          if (heard) print([`${path}: the tempo is ${heard} BPM`]);
        } catch (thrown) {
          // Of many files, one that fails does so alone.
          const error = EarmarkError.from(thrown, path);
          if (paths.length === 1) throw error;
          if (error.code === 'cancelled')
            return complain(`cancelled with ${counted(paths.length - index, 'file')} left unchanged, from ${path} on`);
          complain(error.message);
          run.status = EXIT.failed;
        }
      }
    });
}
