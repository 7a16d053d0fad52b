// M4A and M4B are written whole by ffmpeg, so the plan has no bytes of its own. It says what ffmpeg is to be told, and
// what has no place in the file.
import { emptyMetadata, type Marker, type Metadata } from '../../model/metadata.ts';
import { withBand } from '../../model/parts/bands.ts';
import { chunkRecord } from '../carrier/pack.ts';
import { metadataRecords, type CarrierRecord } from '../carrier/records.ts';
import type { FileContent, FilePlan, WrittenFormat } from '../document.ts';
import { withChapters } from '../embedded/chapters.ts';
import { forgiving } from '../embedded/read.ts';
import { fileComments } from '../id3-metadata.ts';
import { LOSSY_TRAITS } from '../lossy-traits.ts';
import { picturesOf, restOfId3 } from '../tags/id3/parts.ts';
import { samePicture, withPictures, type Picture } from '../tags/id3/pictures.ts';

/** By our name, ffmpeg's for each tag that it stores. */
const TAG_KEYS: Record<string, string> = {
  title: 'title',
  artist: 'artist',
  album: 'album',
  track: 'track',
  genre: 'genre',
  date: 'date',
  copyright: 'copyright',
  composer: 'composer',
  keywords: 'keywords',
  software: 'encoding_tool',
};
const COVER_TYPES = ['image/jpeg', 'image/png'];
const FRONT_COVER = 3;

export interface Mp4Content {
  /** As ffmpeg's metadata file. */
  text: string;
  cover: Picture | undefined;
}

const isStored = ([name, text]: [string, string]): boolean =>
  Object.hasOwn(TAG_KEYS, name) && (name !== 'track' || /^\d+(\/\d+)?$/.test(text));

/** Each chapter lasts until the next, so only one can start on a frame, and none at the end. */
const chaptersOf = ({ metadata: { markers }, frames }: FileContent): Marker[] =>
  markers.filter(({ position }, index) => position < frames && position !== markers[index - 1]?.position);

function coverOf({ id3 }: FileContent): Picture | undefined {
  const pictures = picturesOf(id3).filter(({ mimeType }) => COVER_TYPES.includes(mimeType));
  return pictures.find(({ type }) => type === FRONT_COVER) ?? pictures.at(0);
}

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
    ...Object.entries(metadata.tags)
      .filter(isStored)
      .map(([name, value]) => line(TAG_KEYS[name], value)),
    comment && line('comment', comment),
    ...chapters.flatMap(({ position, name }, index) => [
      '[CHAPTER]\n',
      line('TIMEBASE', `1/${format.sampleRate}`),
      line('START', position),
      line('END', chapters.at(index + 1)?.position ?? frames),
      line('title', name),
    ]),
  ];
  return { text: text.join(''), cover: coverOf(content) };
}

function planMp4(content: FileContent): FilePlan {
  const { container, metadata, id3, format, frames } = content;
  const standard: Metadata = {
    ...emptyMetadata(),
    tags: Object.fromEntries(Object.entries(metadata.tags).filter(isStored)),
    markers: chaptersOf(content).map((marker) => withBand({ ...marker, length: 0 }, undefined)),
    comments: metadata.comments
      .filter(({ markerId }) => markerId === null)
      .map((comment) => ({ ...comment, time: null })),
  };
  const cover = coverOf(content);
  const rest = restOfId3(id3);
  const unchaptered =
    rest && forgiving('', null, [], () => withChapters(rest, [], { sampleRate: format.sampleRate, frames }));
  const left = withPictures(
    unchaptered === undefined ? rest : unchaptered,
    picturesOf(id3).filter((each) => !cover || !samePicture(each, cover)),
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
