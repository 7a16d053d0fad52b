// What other programs read of a FLAC's or an Ogg's metadata: tags, comments, the first loop, chapters and the layout. They say
// less than the inner file does, so they count only where they differ from it, which shows that someone changed them.
import type { Warning } from '../../errors.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { groupBy } from '../../model/group-by.ts';
import { nextMarkerId, normalizeMetadata, type Marker, type Metadata } from '../../model/metadata.ts';
import { LOOP_TAG } from '../../model/parts/tags.ts';
import { defaultChannelMask, statedChannelMask } from '../../model/parts/channel-layout.ts';
import { tagEntries, taggedWith } from '../../model/parts/tag-lists.ts';
import { sameValue } from '../../model/same-value.ts';
import { namesIn } from '../../model/tag-table.ts';
import type { VorbisComment, VorbisField } from './vorbis-comment.ts';

type Audio = Pick<AudioTrack, 'format' | 'frames'>;
type Fields = readonly VorbisField[];

/** In the vendor's name it says that we wrote all these fields, so that one which is missing has been removed. */
export const OUR_NAME = 'Earmark';
/** At the end of that name it says that the fields also repeat the further tags of the inner file's ID3 tag. */
export const ALL_TAGS = ', all tags';
const MASK = 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK';
/** By the count of channels, where no field states one (RFC 9639, section 9.1.3). */
const IMPLIED_MASKS = [0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f];
/** Other programs read three digits. */
const MAX_CHAPTERS = 999;
/** Any other tag has its own name. */
const TAG_FIELDS = namesIn('vorbis');

/** Fields that are read and written together. The names of tags are in upper case, and so differ from these. */
function groupOf(name: string): string {
  if (LOOP_TAG.test(name)) return 'loop';
  if (/^CHAPTER\d+(NAME|URL)?$/.test(name)) return 'chapters';
  if (name === 'COMMENT' || name === 'DESCRIPTION') return 'comments';
  return name === MASK ? 'layout' : name;
}

export const fieldOfTag = (tag: string): string => TAG_FIELDS.get(tag) ?? tag.toUpperCase();
export const tagOfField = (field: string): string =>
  [...TAG_FIELDS].find(([, name]) => name === field)?.[0] ?? field.toLowerCase();
const isTagField = (name: string): boolean => /^[ -<>-~]+$/.test(name) && groupOf(name) === name;
const valuesOf = (fields: Fields): string[] => [...new Set(fields.map(({ value }) => value))].filter(Boolean);
const fileComments = ({ comments }: Metadata): Metadata['comments'] =>
  comments.filter(({ markerId }) => markerId === null);
const millisecondsAt = (frame: number, { format }: Audio): number => Math.round((frame * 1000) / format.sampleRate);

export const impliedMask = (channels: number): number => IMPLIED_MASKS[channels] ?? 0;
export const wasWrittenByUs = ({ vendor }: VorbisComment): boolean => vendor.includes(OUR_NAME);

/** Of `[[H:]M:]S[.fraction]`; NaN for other text. */
function secondsIn(time: string): number {
  if (!/^(\d+:){0,2}\d+([.,]\d+)?$/.test(time)) return NaN;
  return time.split(':').reduce((sum, part) => 60 * sum + Number(part.replace(',', '.')), 0);
}

function clockTime(milliseconds: number): string {
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds % 3_600_000).toISOString().slice(13, 23);
}

/** The end is exclusive. Game engines also accept a time, and loop to the file's end where none is stated. */
export function loopIn(fields: Fields, { format, frames }: Audio): { start: number; end: number } | null {
  const frameOf = (part: string): number | undefined => {
    const text = fields.find(({ name, value }) => name.endsWith(part) && value !== '')?.value.trim();
    return text === undefined
      ? text
      : /^\d+$/.test(text)
        ? Number(text)
        : Math.round(secondsIn(text) * format.sampleRate);
  };
  const [start, length, end] = ['START', 'LENGTH', 'END'].map(frameOf);
  if (start === undefined && !length && !end) return null;
  return { start: start ?? 0, end: length ? (start ?? 0) + length : end || frames };
}

function chaptersIn(fields: Fields): { milliseconds: number; name: string; link: string }[] {
  return [...groupBy(fields, ({ name }) => Number(/\d+/.exec(name))).values()].flatMap((chapter) => {
    const valueOf = (ending: RegExp): string => chapter.find(({ name }) => ending.test(name))?.value ?? '';
    const milliseconds = Math.round(1000 * secondsIn(valueOf(/\d$/).trim()));
    return Number.isSafeInteger(milliseconds) ? { milliseconds, name: valueOf(/NAME$/), link: valueOf(/URL$/) } : [];
  });
}

/** A chapter's link is a comment on its marker, and so follows the marker through every edit and conversion. */
const linksOf = ({ comments }: Metadata): Map<number | null, string> =>
  new Map(
    comments.flatMap(({ markerId, text }) =>
      /^([a-z][a-z\d+.-]*:\/\/|mailto:|www\.)\S+$/i.test(text) ? [[markerId, text]] : [],
    ),
  );

const maskIn = (fields: Fields): number | null =>
  /^0x[\da-f]{1,8}$/i.test(fields[0]?.value ?? '') ? Number(fields[0].value) : null;

function meaningOf(group: string, fields: Fields, audio: Audio): unknown {
  if (group === 'loop') return loopIn(fields, audio);
  if (group === 'chapters') return chaptersIn(fields).sort((a, b) => a.milliseconds - b.milliseconds);
  if (group === 'layout') return maskIn(fields) ?? impliedMask(audio.format.channels);
  return group === 'comments' ? valuesOf(fields) : isTagField(group) && valuesOf(fields);
}

/** Whether other programs see this tag in the fields that we write. */
export const holdsTag = (name: string, text: string): boolean => isTagField(fieldOfTag(name)) && !text.includes('\0');

/** The first loop, as game engines read it. */
export const loopFields = ({ loops }: Metadata): VorbisField[] =>
  loops.slice(0, 1).flatMap(({ start, end }) => [
    { name: 'LOOPSTART', value: `${start}` },
    { name: 'LOOPLENGTH', value: `${end - start}` },
  ]);

function fieldsFor(metadata: Metadata, audio: Audio): VorbisField[] {
  const { channels, sampleRate } = audio.format;
  const pairs = tagEntries(metadata).flatMap(([tag, values]) =>
    holdsTag(tag, metadata.tags[tag]) ? values.map((value) => [fieldOfTag(tag), value]) : [],
  );
  for (const { text } of fileComments(metadata)) pairs.push(['COMMENT', text]);
  for (const { name, value } of loopFields(metadata)) pairs.push([name, value]);
  const links = linksOf(metadata);
  metadata.markers.slice(0, sampleRate > 0 ? MAX_CHAPTERS : 0).forEach(({ id, position, name }, index) => {
    const chapter = `CHAPTER${String(index + 1).padStart(3, '0')}`;
    pairs.push([chapter, clockTime(millisecondsAt(position, audio))], ...(name ? [[`${chapter}NAME`, name]] : []));
    if (links.has(id)) pairs.push([`${chapter}URL`, links.get(id)!]);
  });
  const mask = metadata.channelMask ?? defaultChannelMask(channels);
  if (channels > 2 || mask !== impliedMask(channels))
    pairs.push([MASK, `0x${mask.toString(16).toUpperCase().padStart(4, '0')}`]);
  // Text ends at a zero when it is read, so it must here too.
  return pairs.map(([name, value]) => ({ name, value: value.split('\0')[0] }));
}

/** The groups in which the fields say something else than the metadata does, each with both sides. */
function differences(fields: Fields, metadata: Metadata, audio: Audio): Map<string, { found: Fields; ours: Fields }> {
  const [found, ours] = [fields, fieldsFor(metadata, audio)].map((list) => groupBy(list, ({ name }) => groupOf(name)));
  return new Map(
    [...new Set([...ours.keys(), ...found.keys()])]
      .map((group) => [group, { found: found.get(group) ?? [], ours: ours.get(group) ?? [] }] as const)
      .filter(
        ([group, sides]) =>
          (sides.found.length === 0 && sides.ours.length > 0) ||
          !sameValue(meaningOf(group, sides.found, audio), meaningOf(group, sides.ours, audio)),
      ),
  );
}

/** The comment that states `metadata`. The lines of `old` stay as they are where they already do. */
export function updatedComment(old: VorbisComment | null, metadata: Metadata, audio: Audio): VorbisComment {
  const changed = differences(old?.fields ?? [], metadata, audio);
  return {
    vendor: !old?.vendor ? OUR_NAME : wasWrittenByUs(old) ? old.vendor : `${old.vendor} (metadata by ${OUR_NAME})`,
    fields: [
      ...(old?.fields ?? []).filter(({ name }) => !changed.has(groupOf(name))),
      ...[...changed.values()].flatMap(({ ours }) => ours),
    ],
  };
}

/** A marker whose chapter is still there keeps its exact frame, its length and its comments. */
function withChapters(
  metadata: Metadata,
  fields: Fields,
  audio: Audio,
  isComplete: boolean,
): Pick<Metadata, 'markers' | 'comments'> {
  const { markers } = metadata;
  const listed = isComplete ? markers.slice(0, MAX_CHAPTERS) : markers;
  const unclaimed = groupBy(listed, ({ position }) => millisecondsAt(position, audio));
  let id = nextMarkerId(markers);
  const chapters = chaptersIn(fields);
  const shown = chapters.map(({ milliseconds, name }): Marker => {
    const there = unclaimed.get(milliseconds) ?? [];
    const [marker] = there.splice(
      Math.max(
        0,
        there.findIndex((candidate) => candidate.name === name),
      ),
      1,
    );
    const position = Math.min(audio.frames, Math.round((milliseconds * audio.format.sampleRate) / 1000));
    return marker ? { ...marker, name } : { id: id++, position, length: 0, name };
  });
  const links = new Map<number | null, string>(
    chapters.flatMap(({ link }, index) => (link ? [[shown[index].id, link]] : [])),
  );
  const oldLinks = linksOf(metadata);
  const comments = metadata.comments.filter(
    ({ markerId, text }) => !links.has(markerId) || (text !== links.get(markerId) && text !== oldLinks.get(markerId)),
  );
  return {
    markers: shown.concat(isComplete ? markers.slice(MAX_CHAPTERS) : [...unclaimed.values()].flat()),
    comments: comments.concat([...links].map(([markerId, text]) => ({ text, markerId, time: null }))),
  };
}

function withLoop(
  loops: Metadata['loops'],
  fields: Fields,
  audio: Audio,
  warn: (message: string) => void,
): Metadata['loops'] {
  const stated = loopIn(fields, audio);
  if (!stated) return loops.slice(1);
  const { start } = stated;
  const end = Math.min(stated.end, audio.frames);
  if (!(start < end && Number.isSafeInteger(end))) {
    warn(
      `its loop comments name no part of the audio: ${fields
        .map(({ name, value }) => `${name}=${value.slice(0, 20)}`)
        .slice(0, 3)
        .join(', ')}`,
    );
    return loops;
  }
  if (end < stated.end) warn(`a loop ends at frame ${stated.end}, past the audio's ${audio.frames}`);
  return [{ ...(loops.at(0) ?? { mode: 'forward' }), start, end }, ...loops.slice(1)];
}

/** The inner file's metadata, with what the comment adds to it or changes. */
export function withVorbisComment(
  inner: Metadata,
  comment: VorbisComment,
  audio: Audio,
  warnings: Warning[],
): Metadata {
  const isComplete = wasWrittenByUs(comment);
  const { channels } = audio.format;
  const mask = maskIn(comment.fields.filter(({ name }) => name === MASK)) ?? (isComplete ? null : inner.channelMask);
  const metadata = { ...inner, channelMask: statedChannelMask(mask ?? impliedMask(channels), channels) };
  const tags = new Map(tagEntries(inner));
  const tagsByField = groupBy([...tags.keys()], fieldOfTag);
  for (const [group, { found }] of differences(comment.fields, metadata, audio)) {
    if (found.length === 0 && !isComplete) continue;
    if (group === 'chapters') Object.assign(metadata, withChapters(metadata, found, audio, isComplete));
    else if (group === 'loop') {
      metadata.loops = withLoop(inner.loops, found, audio, (message) =>
        warnings.push({ code: 'bad-loop', message, offset: null }),
      );
    } else if (group === 'comments') {
      const texts = new Set(valuesOf(found));
      const kept = metadata.comments.filter(
        ({ markerId, text }) => markerId !== null || texts.delete(text) || !isComplete,
      );
      metadata.comments = kept.concat([...texts].map((text) => ({ text, markerId: null, time: null })));
    } else if (isTagField(group)) {
      const names = tagsByField.get(group) ?? [tagOfField(group)];
      for (const name of names) tags.delete(name);
      tags.set(names[0], valuesOf(found));
    }
  }
  return normalizeMetadata({ ...metadata, ...taggedWith(tags) });
}
