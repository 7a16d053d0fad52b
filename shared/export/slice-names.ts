import { analyseList } from '../audio/analysis/lists.ts';
import { wholeSpan } from '../audio/edits/clips.ts';
import { pickChannels } from '../audio/edits/channels.ts';
import { crop } from '../audio/edits/timing.ts';
import type { JobControl } from '../job-control.ts';
import type { ExportOptions } from '../model/export.ts';
import { fillPattern, type NameField } from '../model/split-options.ts';
import { safeStem, UniqueNames } from './file-names.ts';
import { channelIndex, trackNames } from '../steps/runner/positions.ts';
import type { ExportInput } from './input.ts';
import { noteName } from '../model/notes.ts';
import type { Slice } from './slices.ts';

export interface Naming {
  pattern: string | undefined;
  /** The source's name, without its extension. */
  source: string;
  /** With its dot. */
  extension: string;
}

/** The MIDI note that a slice plays, or else its root note. */
async function noteOf(input: ExportInput, slice: Slice, control: JobControl): Promise<number | undefined> {
  const { list } = crop(input.list, slice);
  const own = slice.channel === undefined ? list : pickChannels(list, [slice.channel]).list;
  const { pitch } = await analyseList(
    input.sources,
    own,
    { ...wholeSpan(own), sampleRate: input.sampleRate },
    { pitch: {} },
    control,
  );
  return pitch === null ? slice.metadata.instrument?.rootNote : Math.max(0, Math.round(pitch));
}

/** A file name for each slice. They are safe on every system, and all differ. */
export async function sliceNames(
  input: ExportInput,
  slices: readonly Slice[],
  { pattern, source, extension }: Naming,
  options: ExportOptions,
  control: JobControl,
): Promise<string[]> {
  const names = new UniqueNames();
  const picked = options.pickChannels?.map((channel) => channelIndex(input, channel));
  const tracks = trackNames(input.metadata);
  const stemPattern = pattern?.toLowerCase().endsWith(extension.toLowerCase())
    ? pattern.slice(0, -extension.length)
    : pattern;
  const needsNote = /\{(note|midi)\b/i.test(pattern ?? '');
  const result: string[] = [];
  for (const [index, slice] of slices.entries()) {
    const { number: count, total } = slice.track ?? { number: index + 1, total: slices.length };
    const number = String(count).padStart(Math.max(2, String(total).length), '0');
    const { title = '', artist = '', album = '' } = slice.metadata.tags;
    const channels = slice.channel === undefined ? (picked ?? [...tracks.keys()]) : [slice.channel];
    const note = needsNote ? await noteOf(input, slice, control) : undefined;
    const fields: Record<NameField, string> = {
      source,
      number,
      marker:
        slice.name ||
        (slice.metadata.markers.find(({ position, name }) => position === slice.start && name)?.name ?? ''),
      title,
      artist,
      album,
      track: channels
        .map((channel) => tracks[channel])
        .filter(Boolean)
        .join('+'),
      note: note === undefined ? '' : noteName(note),
      midi: note === undefined ? '' : String(note),
    };
    const textOf = (field: NameField, digits: number): string =>
      digits > 0 && /^\d+$/.test(fields[field]) ? String(Number(fields[field])).padStart(digits, '0') : fields[field];
    // The number comes before the track's name, so that the files sort in the channels' order.
    const track = slice.channel === undefined ? '' : fields.track;
    const plain = `${safeStem(source)}-${number}`;
    const named = safeStem(`${plain}-${track}`);
    const numbered = track && named.startsWith(plain) ? named : plain;
    const own = slice.track ? `${number} ${slice.name}` : slice.name;
    const wanted = stemPattern === undefined ? own : fillPattern(stemPattern, textOf);
    result.push(names.take(safeStem(wanted) || numbered, extension));
  }
  return result;
}
