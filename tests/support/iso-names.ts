import iconv from 'iconv-lite';
import { readFileSync } from 'node:fs';

const LANGUAGES = {
  'windows-1252': ['fr', 'de', 'es', 'pt', 'sv'],
  'windows-1250': ['cs', 'pl', 'hu'],
  'windows-1251': ['ru', 'uk', 'bg'],
  'windows-1253': ['el'],
  'windows-1254': ['tr'],
  shift_jis: ['ja'],
  gbk: ['zh_CN'],
  big5: ['zh_TW'],
  'euc-kr': ['ko'],
};

export const catalogueOf = (language) => `/usr/share/locale/${language}/LC_MESSAGES/iso_3166-1.mo`;

/** The translations in a gettext catalogue, without its header. */
function translations(language) {
  const file = readFileSync(catalogueOf(language));
  const entries = Array.from({ length: file.readUInt32LE(8) }, (_, index) => file.readUInt32LE(16) + 8 * index);
  return entries.slice(1).map((at) => {
    const start = file.readUInt32LE(at + 4);
    return file.toString('utf8', start, start + file.readUInt32LE(at));
  });
}

/** Countries' names from Debian's iso-codes that are not ASCII: `count` for each code page, evenly spread. */
export const shortTitles = (count) =>
  Object.entries(LANGUAGES).flatMap(([page, languages]) => {
    const all = [...new Set(languages.flatMap(translations))]
      .map((title) => ({ page, title, bytes: iconv.encode(title, page) }))
      .filter(({ title, bytes }) => /[^ -~]/.test(title) && title.length <= 30 && iconv.decode(bytes, page) === title);
    return Array.from({ length: count }, (_, n) => all[Math.floor((n * all.length) / count)]);
  });
