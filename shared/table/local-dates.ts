// Dates and times as spreadsheets write them in other languages than English.
import { once } from '../model/parts/part.ts';

const WESTERN_MONTH =
  /^(jan|ene|gen|f[eé][bv]|m[aä]r|mrz|a[pbv]r|ma[iyg]|mei|ju[nli]|giu|lug|a[uo][gû]|ago|se[pt]|o[ckt]t|nov|d[eéi][cz])/i;
const LANGUAGES = 'pt ro pl cs hr hu fi et lt tr el ru uk bg he ar hi id'.split(' ');
/** The signs for year, month, day, hour, minute and second in Chinese, Japanese and Korean. */
const DATE_UNIT = /(?<=\d)\s*[年月日년월일]\s*/g;
const TIME_UNIT = /(?<=\d)\s*[時时点分秒시분초]\s*/g;
const HALF_DAY = /\s*(?:(午前|上午|오전)|午後|下午|오후)\s*/;

const monthNames = once(() =>
  LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, month) => format.format(Date.UTC(2000, month)).toLowerCase());
  }),
);

/** Whether a word is a month's name, or the start of one. */
export const isMonth = (word: string): boolean =>
  WESTERN_MONTH.test(word) || (word.length >= 3 && monthNames().some((name) => name.startsWith(word.toLowerCase())));

/** `2024年3月12日` as `2024/3/12`, and `오후 3:05` as `3:05 PM`. Other text stays as it is. */
export function inWesternForm(text: string): string {
  const half = HALF_DAY.exec(text);
  const plain = text
    .normalize('NFKC')
    .replace(HALF_DAY, ' ')
    .replace(DATE_UNIT, '/')
    .replace(TIME_UNIT, ':')
    .replace(/^(\d{4})\. (\d\d?)\. (\d\d?)\.?/, '$1/$2/$3')
    .trim();
  if (plain === text || !/^\d[-\d/.: ]*$/.test(plain)) return text;
  return plain.replace(/[/:]$/, '') + (half ? (half[1] ? ' AM' : ' PM') : '');
}
