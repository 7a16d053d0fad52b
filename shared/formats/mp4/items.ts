// iTunes' tags, in moov/udta/meta/ilst. An item has a `data` box for each value: a kind, a locale, and the value.
import { uint32Bytes } from '../../iff/header.ts';
import { concatBytes, latin1Bytes, viewOf } from '../../io/bytes.ts';
import { tagEntries, type Tagged } from '../../model/parts/tag-lists.ts';
import { namesIn, tagKey } from '../../model/tag-table.ts';
import { decodeText, utf8Bytes } from '../../text/decode.ts';
import { genresIn } from '../tags/id3/genres.ts';
import { bodyAt, box, boxesIn, numberAt, type Box } from './boxes.ts';

const KINDS = { implicit: 0, utf8: 1, utf16: 2, jpeg: 13, png: 14, integer: 21, unsigned: 22 };
const FREE_FORM = '----';
const VERSION_BYTES = 4;

/** Those that only MP4 has go by ffmpeg's names. */
const ITEMS = new Map([
  ...namesIn('mp4'),
  ...Object.entries({
    comment: '©cmt',
    description: 'desc',
    synopsis: 'ldes',
    show: 'tvsh',
    network: 'tvnn',
    episode_id: 'tven',
    season_number: 'tvsn',
    episode_sort: 'tves',
    category: 'catg',
    work: '©wrk',
    movementname: '©mvn',
    narrator: '©nrt',
    purchase_date: 'purd',
    media_type: 'stik',
    rating: 'rtng',
    podcast: 'pcst',
    gapless_playback: 'pgap',
    itunnorm: '----:iTunNORM',
  }),
]);
const KEYS = new Map([...ITEMS].map(([key, type]) => [type, key]));
/** The bytes of the items that are a whole number, or a number and its total. */
const INTEGER_BYTES: Partial<Record<string, number>> = {
  tmpo: 2,
  cpil: 1,
  stik: 1,
  rtng: 1,
  pcst: 1,
  pgap: 1,
  tvsn: 4,
  tves: 4,
};
const PAIR_BYTES: Partial<Record<string, number>> = { trkn: 8, disk: 6 };

export interface Items {
  /** The file's comment is one of them. */
  values: Map<string, string[]>;
  images: Uint8Array[];
  /** The names of those that we cannot read. */
  unread: string[];
}

/** Empty for binary data. */
function textOf(type: string, data: Uint8Array): string {
  const [kind, value] = [numberAt(data, 0), data.subarray(8)];
  if (kind === KINDS.utf8 || kind === KINDS.utf16)
    return decodeText(value, kind === KINDS.utf8 ? 'utf-8' : 'utf-16be').split('\0')[0];
  if (PAIR_BYTES[type] && value.length >= 6) {
    const [number, total] = [2, 4].map((at) => viewOf(value).getUint16(at));
    return total > 0 ? `${number}/${total}` : String(number);
  }
  const isNumber = kind === KINDS.integer || kind === KINDS.unsigned || INTEGER_BYTES[type] || type === 'gnre';
  if (!isNumber || value.length > 8) return '';
  const number = value.reduce((sum, byte) => 256 * sum + byte, 0);
  // It counts ID3v1's genres from 1.
  return type === 'gnre' ? (genresIn([String(Math.max(0, number - 1))]).at(0) ?? '') : String(number);
}

export function readItems(movie: Uint8Array): Items {
  const meta = bodyAt(movie, 'udta', 'meta');
  // QuickTime's has no version.
  const list = bodyAt(meta.subarray(numberAt(meta, 0) === 0 ? VERSION_BYTES : 0), 'ilst');
  const items: Items = { values: new Map(), images: [], unread: [] };
  // One that starts with a zero is a number in QuickTime's list of keys, which ffmpeg reads.
  for (const { type, body } of boxesIn(list).filter((item) => !item.type.startsWith('\0') && item.type !== 'free')) {
    const data = boxesIn(body).flatMap((each) => (each.type === 'data' ? [each.body] : []));
    const name = type === FREE_FORM ? decodeText(bodyAt(body, 'name').subarray(VERSION_BYTES), 'utf-8') : '';
    const key = name ? (tagKey(name) ?? name.toLowerCase()) : type === 'gnre' ? 'genre' : KEYS.get(type);
    const texts = data.map((each) => textOf(type, each)).filter(Boolean);
    if (type === 'covr') items.images = items.images.concat(data.map((each) => each.subarray(8)));
    // A tempo or a track of 0 is none.
    else if (key && texts.length > 0)
      items.values.set(key, /^(tmpo|trkn|disk)$/.test(type) && texts[0] === '0' ? [] : [...new Set(texts)]);
    else if (data.some(({ length }) => length > 8)) items.unread.push(name || type);
  }
  return items;
}

const dataBox = (kind: number, value: Uint8Array): Uint8Array =>
  box('data', uint32Bytes(kind, false), new Uint8Array(4), value);

/** Null for a text that the item cannot state. */
function dataFor(type: string, text: string): Uint8Array | null {
  const [width, pairBytes] = [INTEGER_BYTES[type], PAIR_BYTES[type]];
  if (width) {
    const number = /^\d+(\.\d+)?$/.test(text) ? Math.round(Number(text)) : Infinity;
    return number < 256 ** width ? dataBox(KINDS.integer, uint32Bytes(number, false).subarray(-width)) : null;
  }
  if (!pairBytes) return dataBox(KINDS.utf8, utf8Bytes(text));
  const match = /^(\d{1,4})(?: ?\/ ?(\d{1,4}))?$/.exec(text);
  const pair = new Uint8Array(pairBytes);
  viewOf(pair).setUint16(2, Number(match?.[1]));
  viewOf(pair).setUint16(4, Number(match?.[2]));
  return match && dataBox(KINDS.implicit, pair);
}

/** A tag that has no item of its own, or does not fit it, is a free-form item. */
function itemFor(key: string, values: readonly string[]): Uint8Array {
  const [type, name = key.toUpperCase()] = (ITEMS.get(key) ?? FREE_FORM).split(':');
  const data = values.map((text) => dataFor(type, text));
  if (type !== FREE_FORM && data.every((each) => each !== null)) return box(type, ...data);
  const label = (kind: string, text: string): Uint8Array => box(kind, new Uint8Array(VERSION_BYTES), utf8Bytes(text));
  const texts = values.map((text) => dataBox(KINDS.utf8, utf8Bytes(text)));
  return box(FREE_FORM, label('mean', 'com.apple.iTunes'), label('name', name), ...texts);
}

/** `images` are JPEG or PNG. */
export function metaBox(tagged: Tagged, images: readonly Uint8Array[]): Box {
  const covers = images.map((image) => dataBox(image[0] === 0xff ? KINDS.jpeg : KINDS.png, image));
  const items = [
    ...tagEntries(tagged).map(([key, values]) => itemFor(key, values)),
    ...(covers.length > 0 ? [box('covr', ...covers)] : []),
  ];
  const handler = box('hdlr', new Uint8Array(8), latin1Bytes('mdirappl'), new Uint8Array(9));
  return { type: 'meta', body: concatBytes([new Uint8Array(VERSION_BYTES), handler, box('ilst', ...items)]) };
}
