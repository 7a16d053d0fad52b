// Which frames hold which of our tags, in both directions.
import { escapeGenre, readGenre } from './genres.ts';
import { frameContent, type Frame, type Tag, type Version } from './tag.ts';
import { readValues, textFrameBody, VALUE_SEPARATOR } from './text.ts';

/** A frame's id in versions 3 and 4, and in version 2. */
type Ids = readonly [string, string?];

const TEXT_FRAMES = {
  title: ['TIT2', 'TT2'],
  artist: ['TPE1', 'TP1'],
  album: ['TALB', 'TAL'],
  track: ['TRCK', 'TRK'],
  genre: ['TCON', 'TCO'],
  date: ['TDRC'],
  copyright: ['TCOP', 'TCR'],
  composer: ['TCOM', 'TCM'],
  software: ['TSSE', 'TSS'],
} as const satisfies Record<string, Ids>;
type TagName = keyof typeof TEXT_FRAMES;

// Before version 4 a date is three frames: yyyy, DDMM and HHMM. Taggers mix the two ways, so we read both in any version.
const YEAR: Ids = ['TYER', 'TYE'];
const DAY: Ids = ['TDAT', 'TDA'];
const TIME: Ids = ['TIME', 'TIM'];
const SPLIT_DATE = /^(\d{4})(?:-(\d\d)-(\d\d)(?:T(\d\d):(\d\d))?)?$/;

/** The tags that have a standard frame. */
export const ID3_TAG_NAMES = Object.keys(TEXT_FRAMES) as readonly TagName[];

export const isFrame = (frame: Frame, ids: Ids): boolean => ids.includes(frame.id.replace(/[ \0]$/, ''));

export const holdsTag = (frame: Frame, name: TagName): boolean =>
  isFrame(frame, TEXT_FRAMES[name]) || (name === 'date' && [YEAR, DAY, TIME].some((ids) => isFrame(frame, ids)));

export const fitsVersion3 = (date: string): boolean => date === '' || SPLIT_DATE.test(date);

function valuesOf(tag: Tag, ids: Ids, page?: string): string[] {
  for (const frame of tag.frames.filter((frame) => isFrame(frame, ids))) {
    const content = frameContent(frame, tag.version);
    const values = readValues(content.subarray(1), content[0], page);
    if (values.length > 0) return values;
  }
  return [];
}

function readSplitDate(tag: Tag): string {
  const [year = '', day = '', time = ''] = [YEAR, DAY, TIME].map((ids) => valuesOf(tag, ids).at(0));
  const isFourDigits = (text: string): boolean => /^\d{4}$/.test(text);
  if (!isFourDigits(year) || !isFourDigits(day)) return year;
  const date = `${year}-${day.slice(2)}-${day.slice(0, 2)}`;
  return isFourDigits(time) ? `${date}T${time.slice(0, 2)}:${time.slice(2)}` : date;
}

/** Empty if the tag has none. */
export function readTagValue(tag: Tag, name: TagName, page: string): string {
  const values = valuesOf(tag, TEXT_FRAMES[name], page);
  if (name === 'genre') return readGenre(values);
  return name === 'date' && values.length === 0 ? readSplitDate(tag) : values.join(VALUE_SEPARATOR);
}

/** The frames that state one tag; none for an empty value. */
export function framesFor(name: TagName, value: string, version: Version): Frame[] {
  const frame = ([id, shortId = id]: Ids, text: string): Frame[] =>
    text === '' ? [] : [{ id: version === 2 ? shortId : id, flags: 0, body: textFrameBody(text, version) }];
  if (name !== 'date' || version === 4) return frame(TEXT_FRAMES[name], name === 'genre' ? escapeGenre(value) : value);
  // A date that does not split stays whole in the year's frame, where readers show it as it is.
  const [, year = value, month = '', day = '', hour = '', minute = ''] = SPLIT_DATE.exec(value) ?? [];
  return [...frame(YEAR, year), ...frame(DAY, day + month), ...frame(TIME, hour + minute)];
}
