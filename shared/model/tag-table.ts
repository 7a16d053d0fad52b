// The tags that have a standard place, and their names in each scheme. Most names are those of MusicBrainz Picard, which
// players follow. A key is its Vorbis comment in lower case unless the row says otherwise, as is that of any other comment.

export interface TagRow {
  label: string;
  /** A frame's id, and its id in version 2.2. A user-defined text is `TXXX:` and its description. */
  id3?: readonly [string, string?];
  vorbis?: string;
  /** It is written under the first, unless the file uses another. */
  info?: readonly string[];
  /** An item's type. A free-form item is `----:` and its name. */
  mp4?: string;
  aiff?: string;
  /** Whether it commonly has several values. */
  isList?: boolean;
  /** What ffmpeg and people also call it. */
  aliases?: readonly string[];
}

/** These also have a line in AU, and a column in a folder's table. */
const BASIC_TAGS = {
  title: { label: 'Title', id3: ['TIT2', 'TT2'], info: ['INAM'], mp4: '©nam', aiff: 'NAME' },
  artist: { label: 'Artist', id3: ['TPE1', 'TP1'], info: ['IART'], mp4: '©ART', aiff: 'AUTH', isList: true },
  album: { label: 'Album', id3: ['TALB', 'TAL'], info: ['IPRD'], mp4: '©alb' },
  track: { label: 'Track', id3: ['TRCK', 'TRK'], vorbis: 'TRACKNUMBER', info: ['ITRK', 'IPRT'], mp4: 'trkn' },
  genre: { label: 'Genre', id3: ['TCON', 'TCO'], info: ['IGNR'], mp4: '©gen', isList: true },
  date: { label: 'Date', id3: ['TDRC'], info: ['ICRD'], mp4: '©day' },
  copyright: { label: 'Copyright', id3: ['TCOP', 'TCR'], info: ['ICOP'], mp4: 'cprt', aiff: '(c) ' },
  composer: { label: 'Composer', id3: ['TCOM', 'TCM'], info: ['IMUS'], mp4: '©wrt', isList: true },
  engineer: { label: 'Engineer', info: ['IENG'], mp4: '----:ENGINEER' },
  keywords: { label: 'Keywords', info: ['IKEY'], mp4: 'keyw' },
  subject: { label: 'Subject', info: ['ISBJ'] },
  source: { label: 'Source', info: ['ISRC'] },
  software: { label: 'Software', id3: ['TSSE', 'TSS'], vorbis: 'ENCODER', info: ['ISFT'], mp4: '©too' },
} satisfies Record<string, TagRow>;

/** ID3 and MP4 store it under one name of free choice. */
const named = (label: string, name: string): TagRow => ({ label, id3: [`TXXX:${name}`], mp4: `----:${name}` });
const musicBrainz = (name: string): TagRow => named(`MusicBrainz ${name.toLowerCase()}`, `MusicBrainz ${name}`);

const FURTHER_TAGS: Record<string, TagRow> = {
  albumartist: { label: 'Album artist', id3: ['TPE2', 'TP2'], mp4: 'aART', isList: true },
  discnumber: { label: 'Disc', id3: ['TPOS', 'TPA'], mp4: 'disk' },
  discsubtitle: { label: 'Disc title', id3: ['TSST'], mp4: '----:DISCSUBTITLE' },
  subtitle: { label: 'Subtitle', id3: ['TIT3', 'TT3'], mp4: '----:SUBTITLE', aliases: ['tit3'] },
  grouping: { label: 'Grouping', id3: ['TIT1', 'TT1'], mp4: '©grp' },
  compilation: { label: 'Compilation', id3: ['TCMP', 'TCP'], mp4: 'cpil' },
  conductor: { label: 'Conductor', id3: ['TPE3', 'TP3'], mp4: '----:CONDUCTOR', isList: true },
  lyricist: { label: 'Lyricist', id3: ['TEXT', 'TXT'], mp4: '----:LYRICIST', isList: true },
  remixer: { label: 'Remixer', id3: ['TPE4', 'TP4'], mp4: '----:REMIXER', isList: true },
  lyrics: { label: 'Lyrics', id3: ['USLT', 'ULT'], mp4: '©lyr' },
  language: { label: 'Language', id3: ['TLAN', 'TLA'], mp4: '----:LANGUAGE' },
  key: { label: 'Key', id3: ['TKEY', 'TKE'], mp4: '----:initialkey', aliases: ['initialkey'] },
  originaldate: { label: 'Original date', id3: ['TDOR'], mp4: '----:ORIGINALDATE' },
  label: { label: 'Label', id3: ['TPUB', 'TPB'], mp4: '----:LABEL' },
  media: { label: 'Media', id3: ['TMED', 'TMT'], mp4: '----:MEDIA' },
  encodedby: { label: 'Encoded by', id3: ['TENC', 'TEN'], mp4: '©enc' },
  isrc: { label: 'ISRC', id3: ['TSRC', 'TRC'], mp4: '----:ISRC' },
  barcode: named('Barcode', 'BARCODE'),
  catalognumber: named('Catalogue number', 'CATALOGNUMBER'),
  // ID3 states it as the tempo.
  bpm: { label: 'BPM', mp4: 'tmpo' },
  titlesort: { label: 'Sort title', id3: ['TSOT', 'TST'], mp4: 'sonm', aliases: ['sortname'] },
  artistsort: { label: 'Sort artist', id3: ['TSOP', 'TSP'], mp4: 'soar' },
  albumsort: { label: 'Sort album', id3: ['TSOA', 'TSA'], mp4: 'soal' },
  albumartistsort: { label: 'Sort album artist', id3: ['TSO2', 'TS2'], mp4: 'soaa' },
  composersort: { label: 'Sort composer', id3: ['TSOC', 'TSC'], mp4: 'soco' },
  musicbrainz_albumid: musicBrainz('Album Id'),
  musicbrainz_artistid: musicBrainz('Artist Id'),
  musicbrainz_albumartistid: musicBrainz('Album Artist Id'),
  musicbrainz_releasegroupid: musicBrainz('Release Group Id'),
  musicbrainz_releasetrackid: musicBrainz('Release Track Id'),
  acoustid_id: named('AcoustID', 'Acoustid Id'),
};

export const TAG_TABLE: ReadonlyMap<string, TagRow> = new Map(Object.entries({ ...BASIC_TAGS, ...FURTHER_TAGS }));
export const TAG_NAMES = Object.keys(BASIC_TAGS) as readonly (keyof typeof BASIC_TAGS)[];
export const isFurtherTag = (key: string): boolean => Object.hasOwn(FURTHER_TAGS, key);

/** What stands between a tag's values where it is one text. */
export const VALUE_SEPARATOR = '; ';

type Scheme = 'id3' | 'vorbis' | 'info' | 'mp4' | 'aiff';

/** One column: by key, the name of each tag that the scheme has one for. */
export const namesIn = <Column extends Scheme>(scheme: Column): Map<string, NonNullable<TagRow[Column]>> =>
  new Map([...TAG_TABLE].flatMap(([key, row]) => (row[scheme] ? [[key, row[scheme]] as const] : [])));

const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The key that a name such as `Album Artist`, `album_artist` or `disc` stands for, if it stands for one. */
export function tagKey(name: string): string | undefined {
  const wanted = plain(name);
  for (const [key, { label, aliases = [] }] of TAG_TABLE)
    if ([key, label, ...aliases].some((each) => plain(each) === wanted)) return key;
  return undefined;
}
