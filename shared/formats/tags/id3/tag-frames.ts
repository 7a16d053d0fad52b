// Which frames hold which of our tags, in both directions.
import { concatBytes, latin1Bytes } from '../../../io/bytes.ts';
import { groupBy } from '../../../model/group-by.ts';
import { namesIn, VALUE_SEPARATOR } from '../../../model/tag-table.ts';
import { escapeGenre, genresIn } from './genres.ts';
import { frameContent, type Frame, type Tag, type Version } from './tag.ts';
import { ENCODINGS, readValues, takeString, textFrameBody } from './text.ts';

/** A frame's id in versions 3 and 4, and in version 2. */
type Ids = readonly [string, string?];

const USER_TEXT: Ids = ['TXXX', 'TXX'];
const LYRICS: Ids = ['USLT', 'ULT'];
// Before version 4 a date is three frames: yyyy, DDMM and HHMM. Taggers mix the two ways, so we read both in any version.
const YEAR: Ids = ['TYER', 'TYE'];
const DAY: Ids = ['TDAT', 'TDA'];
const TIME: Ids = ['TIME', 'TIM'];
const SPLIT_DATE = /^(\d{4})(?:-(\d\d)-(\d\d)(?:T(\d\d):(\d\d))?)?$/;

const FRAMES = namesIn('id3');
/** Where version 2 has no frame for a tag, it is a user-defined text. */
const idIn = (version: Version, [id, shortId]: Ids): string =>
  version > 2 ? id : (shortId ?? `TXX:${id.replace('TXXX:', '')}`);
const NAMES = new Map(
  [...FRAMES, ...[YEAR, DAY, TIME].map((ids) => ['date', ids] as const)].flatMap(([name, ids]) =>
    [ids[0], idIn(2, ids)].map((id) => [id.toUpperCase(), name] as const),
  ),
);

/** The tags that have a standard frame. */
export const ID3_TAG_NAMES: readonly string[] = [...FRAMES.keys()];

const plainId = (frame: Frame): string => frame.id.replace(/[ \0]$/, '');
export const isFrame = (frame: Frame, ids: Ids): boolean => ids.includes(plainId(frame));

/** The fields of a frame of text. Lyrics name their language first. */
export function textFields(
  frame: Frame,
  version: Version,
): { encoding: number; description: string; text: Uint8Array } {
  const content = frameContent(frame, version);
  const [encoding, isLyrics] = [content[0], isFrame(frame, LYRICS)];
  if (!isLyrics && !isFrame(frame, USER_TEXT)) return { encoding, description: '', text: content.subarray(1) };
  const [description, text] = takeString(content.subarray(isLyrics ? 4 : 1), encoding);
  return { encoding, description, text };
}

/** The key of the tag that a frame holds. */
export function tagOfFrame(frame: Frame, version: Version): string | undefined {
  if (!isFrame(frame, USER_TEXT)) return NAMES.get(plainId(frame));
  return NAMES.get(`${plainId(frame)}:${textFields(frame, version).description.toUpperCase()}`);
}

export const fitsVersion3 = (date: string): boolean => date === '' || SPLIT_DATE.test(date);

/** Those of the first frame that has any. */
function valuesOf(frames: readonly Frame[], version: Version, page?: string): string[] {
  for (const frame of frames) {
    const { text, encoding } = textFields(frame, version);
    const values = readValues(text, encoding, page);
    if (values.length > 0) return values;
  }
  return [];
}

function readDate(frames: readonly Frame[], version: Version, page: string): string[] {
  const [whole, [year = ''], [day = ''], [time = '']] = [['TDRC'] as const, YEAR, DAY, TIME].map((ids) =>
    valuesOf(
      frames.filter((frame) => isFrame(frame, ids)),
      version,
      page,
    ),
  );
  if (whole.length > 0 || year === '') return whole;
  const isFourDigits = (text: string): boolean => /^\d{4}$/.test(text);
  if (!isFourDigits(year) || !isFourDigits(day)) return [year];
  const date = `${year}-${day.slice(2)}-${day.slice(0, 2)}`;
  return [isFourDigits(time) ? `${date}T${time.slice(0, 2)}:${time.slice(2)}` : date];
}

/** The values of each tag that has frames, in the table's order. */
export function readTagValues({ frames, version }: Tag, page: string): Map<string, string[]> {
  const held = groupBy(frames, (frame) => tagOfFrame(frame, version));
  return new Map(
    ID3_TAG_NAMES.filter((name) => held.has(name)).map((name) => {
      const values = (name === 'date' ? readDate : valuesOf)(held.get(name)!, version, page);
      return [name, name === 'genre' ? genresIn(values) : values];
    }),
  );
}

/** The body of a comment or of lyrics. Players show those that are marked as English and have no description. */
export function englishBody(text: string, version: Version): Uint8Array {
  const body = textFrameBody(text.replaceAll('\0', ''), version);
  const description = body[0] === ENCODINGS.utf16 ? '\xff\xfe\0\0' : '\0';
  return concatBytes([body.subarray(0, 1), latin1Bytes(`eng${description}`), body.subarray(1)]);
}

function textFrame(ids: Ids, values: readonly string[], version: Version): Frame[] {
  const joined = values.join(VALUE_SEPARATOR);
  if (joined === '') return [];
  const [id, ...description] = idIn(version, ids).split(':');
  if (LYRICS.includes(id)) return [{ id, flags: 0, body: englishBody(joined, version) }];
  // Only version 4 has lists. In the others, players would show the first value alone.
  return [{ id, flags: 0, body: textFrameBody([...description, ...(version === 4 ? values : [joined])], version) }];
}

/** The frames that state one tag; none if it has no value. */
export function framesFor(name: string, values: readonly string[], version: Version): Frame[] {
  if (name !== 'date' || version === 4)
    return textFrame(FRAMES.get(name)!, name === 'genre' ? values.map(escapeGenre) : values, version);
  // A date that does not split stays whole in the year's frame, where readers show it as it is.
  const date = values.join(VALUE_SEPARATOR);
  const [, year = date, month = '', day = '', hour = '', minute = ''] = SPLIT_DATE.exec(date) ?? [];
  const parts = [year, day + month, hour + minute];
  return [YEAR, DAY, TIME].flatMap((ids, index) => textFrame(ids, [parts[index]], version));
}
