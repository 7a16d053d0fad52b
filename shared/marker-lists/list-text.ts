// From a list's bytes to its text, however an editor or a spreadsheet saved it.
import { EarmarkError, type Warning } from '../errors.ts';
import { latin1 } from '../io/bytes.ts';
import { quoted } from '../model/describe.ts';
import { checkTextEncoding, decodeText, tryUtf8 } from '../text/decode.ts';
import { countLineEnds, lineError } from '../text/lines.ts';

const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];
/** What spreadsheets in the West save as CSV for Windows, for Macintosh and for MS-DOS. The first wins a tie. */
const LIKELY_CODE_PAGES = ['windows-1252', 'macroman', 'cp850'];
const SAMPLE_BYTES = 1 << 18;
/** What text in the wrong code page shows: capitals and signs inside words, and characters that are seldom typed. */
const ODD_SPELLING = /\p{Ll}(?=[^\0-~])\p{Lu}|\p{L}[^\0-~\p{L}’–—…\s]\p{L}|[\uFFFD‚ƒ†‡ˆ‰‹›˜¤¦¨¯¸˘˙˚˝˛ˇ\u2200-\u25ff]/gu;
/** Western words do not have this many accented letters in a row; Cyrillic, Greek and Japanese ones come out so. */
const OTHER_SCRIPT = /[^\0-~]{4,}/;

function checkNotKnownBinary(bytes: Uint8Array): void {
  const start = latin1(bytes, 0, 12);
  if (start.startsWith('PK\x03\x04') || start.startsWith('\xd0\xcf\x11\xe0')) {
    throw new EarmarkError('unsupported', 'this is a workbook or an archive, not a marker list; save the sheet as CSV');
  }
  if (/^(?:FORM.{4}AIF[FC]|.{8}WAVE|\.snd\0)/s.test(start) && bytes.includes(0)) {
    throw new EarmarkError('unsupported', 'this is an audio file, not a marker list; list its markers to a file first');
  }
}

function unicodeEncoding(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([mark]) => latin1(bytes, 0, mark.length) === mark);
  if (marked) return marked[1];
  // Lists are mostly digits and separators, in which every other byte of UTF-16 is zero.
  const start = bytes.subarray(0, 1024);
  const [even, odd] = [0, 1].map((parity) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (Math.abs(even - odd) <= start.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

const lineAt = (text: string, offset: number): number => countLineEnds(text.slice(0, offset)) + 1;

/** Reading a UTF-8 list in a code page for the sake of one stray byte would garble all its other accents. */
function checkNotMixed(bytes: Uint8Array): void {
  const text = decodeText(bytes.subarray(0, SAMPLE_BYTES), 'utf-8');
  const [invalid, valid] = [/\uFFFD/g, /[^\0-\x7f\uFFFD]/g].map((pattern) => text.match(pattern)?.length ?? 0);
  if (valid < invalid) return;
  const whole = decodeText(bytes, 'utf-8');
  const at = whole.indexOf('\uFFFD');
  if (valid === 0 || at < 0) return;
  const around = quoted(whole.slice(Math.max(0, at - 10), at + 10));
  throw lineError(lineAt(whole, at), `${around} is not UTF-8, as the rest is; retype it, or name the text encoding`);
}

function guessLegacyText(bytes: Uint8Array, warnings: Warning[]): string {
  checkNotMixed(bytes);
  // Pro Tools' export for TextEdit is in Mac Roman, and its few signs spell as well in the others.
  const pages = latin1(bytes, 0, 13) === 'SESSION NAME:' ? ['macroman', 'windows-1252'] : LIKELY_CODE_PAGES;
  const oddities = pages.map(
    (page) => decodeText(bytes.subarray(0, SAMPLE_BYTES), page).match(ODD_SPELLING)?.length ?? 0,
  );
  const page = pages[oddities.indexOf(Math.min(...oddities))];
  const text = decodeText(bytes, page);
  const unreadable = text.includes('\0') ? null : OTHER_SCRIPT.exec(text);
  if (unreadable) {
    throw lineError(
      lineAt(text, unreadable.index),
      `${quoted(unreadable[0])} is in an unknown code page; save the list as UTF-8, or name its text encoding`,
    );
  }
  const message = `the list is not Unicode and was read as ${page}; if names look wrong, name its text encoding`;
  warnings.push({ code: 'text-encoding', message, offset: null });
  return text;
}

/** `textEncoding` is for legacy text: Unicode is known by its bytes. */
export function decodeList(bytes: Uint8Array, textEncoding: string | undefined, warnings: Warning[]): string {
  if (textEncoding !== undefined) checkTextEncoding(textEncoding);
  checkNotKnownBinary(bytes);
  const unicode = unicodeEncoding(bytes);
  const decoded = unicode
    ? decodeText(bytes, unicode)
    : (tryUtf8(bytes) ?? (textEncoding ? decodeText(bytes, textEncoding) : guessLegacyText(bytes, warnings)));
  if (decoded.slice(0, 8).includes('\0')) throw new EarmarkError('malformed', 'this is binary data, not a marker list');
  // Lists that were joined have a byte-order mark each, and CRLF written in text mode has two CRs.
  const text = decoded
    .replace(/^\uFEFF+/gm, '')
    .replaceAll('\r\r\n', '\r\n')
    .replace(/\0+/g, '');
  // DOS ends text with Ctrl+Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}
