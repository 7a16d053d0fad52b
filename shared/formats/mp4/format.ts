// M4A and M4B are written by ffmpeg, so the plan has no bytes of its own. It says what ffmpeg is to be told, which tags
// then go in, and what has no place in the file.
import { imageType } from '../../model/cover.ts';
import { emptyMetadata, type Marker, type Metadata } from '../../model/metadata.ts';
import { withBand } from '../../model/parts/bands.ts';
import { CONTAINER_TABLE } from '../capabilities.ts';
import { chunkRecord } from '../carrier/pack.ts';
import { metadataRecords, type CarrierRecord } from '../carrier/records.ts';
import type { FileContent, FilePlan, WrittenFormat } from '../document.ts';
import { withChapters } from '../embedded/chapters.ts';
import { withBpm } from '../embedded/id3-facts.ts';
import { forgiving } from '../embedded/read.ts';
import { fileComments } from '../id3-metadata.ts';
import { LOSSY_TRAITS } from '../lossy-traits.ts';
import { picturesOf, restOfId3 } from '../tags/id3/parts.ts';
import { coverAmong, withPictures, type Picture } from '../tags/id3/pictures.ts';
import type { Box } from './boxes.ts';
import { metaBox } from './items.ts';

/** Players know an audiobook by this kind of media. */
const AUDIOBOOK = '2';

export interface Mp4Content {
  /** The chapters, as ffmpeg's metadata file. */
  text: string;
  /** The tags and the pictures. */
  meta: Box;
}

/** The comment has the first name, and players would take the second for the delay of the new audio. */
const storedTags = ({ tags }: Metadata): Metadata['tags'] =>
  Object.fromEntries(Object.entries(tags).filter(([name]) => !/^(comment|itunsmpb)$/i.test(name)));

/** Each chapter lasts until the next, so only one can start on a frame, and none at the end. */
const chaptersOf = ({ metadata: { markers }, frames }: FileContent): Marker[] =>
  markers.filter(({ position }, index) => position < frames && position !== markers[index - 1]?.position);

const isStored = ({ data }: Picture): boolean => /jpeg|png/.test(imageType(data) ?? '');

/** ffmpeg takes even an escaped backslash at a line's end to continue the line, so a space follows it. */
const line = (key: string, value: string | number): string =>
  `${key}=${String(value)
    .replace(/[=;#\\\n\r]/g, '\\$&')
    .replaceAll('\0', '')
    .replace(/\\$/, '\\ ')}\n`;

export function mp4Content(content: FileContent): Mp4Content {
  const { metadata, format, frames } = content;
  const marked = chaptersOf(content);
  // The first chapter cannot start late: players would move it to the start.
  const chapters =
    marked[0]?.position > 0 ? [{ position: 0, name: metadata.tags.title ?? 'Start' }, ...marked] : marked;
  const comment = fileComments(metadata).join('\n');
  const text = [
    ';FFMETADATA1\n',
    ...chapters.flatMap(({ position, name }, index) => [
      '[CHAPTER]\n',
      line('TIMEBASE', `1/${format.sampleRate}`),
      line('START', position),
      line('END', chapters.at(index + 1)?.position ?? frames),
      line('title', name),
    ]),
  ];
  const kind = CONTAINER_TABLE[content.container].isAudiobook && { media_type: AUDIOBOOK };
  const tags = { ...storedTags(metadata), ...(comment && { comment }), ...kind };
  // Players show the first.
  const pictures = picturesOf(content.id3).filter(isStored);
  const images = [...new Set([coverAmong(pictures) ?? [], pictures].flat())].map(({ data }) => data);
  return { text: text.join(''), meta: metaBox({ ...metadata, tags }, images) };
}

function planMp4(content: FileContent): FilePlan {
  const { container, metadata, id3, format, frames } = content;
  const standard: Metadata = {
    ...emptyMetadata(),
    tags: storedTags(metadata),
    tagLists: metadata.tagLists,
    markers: chaptersOf(content).map((marker) => withBand({ ...marker, length: 0 }, undefined)),
    comments: metadata.comments
      .filter(({ markerId }) => markerId === null)
      .map((comment) => ({ ...comment, time: null })),
  };
  const rest = restOfId3(id3 && withBpm(id3, undefined));
  const unchaptered =
    rest && forgiving('', null, [], () => withChapters(rest, [], { sampleRate: format.sampleRate, frames }));
  const left = withPictures(
    unchaptered === undefined ? rest : unchaptered,
    picturesOf(id3).filter((picture) => !isStored(picture)),
  );
  const records: CarrierRecord[] = [
    ...metadataRecords(metadata, standard),
    ...(left ? [{ key: 'id3' as const, value: left }] : []),
    ...content.vendorChunks.map(chunkRecord),
  ];
  return { container, head: [], tail: [], records, inPlace: () => null };
}

export const MP4_FORMAT: WrittenFormat = {
  traits: { m4a: LOSSY_TRAITS.m4a, m4b: LOSSY_TRAITS.m4b },
  plan: planMp4,
  needsId3: () => false,
};
