import { concatBytes } from '../io/bytes.ts';
import { decodeText } from './decode.ts';

const MAX_SAMPLED_BYTES = 4096;
const LINE_END = Uint8Array.of(0x0a);

/** Each further candidate makes short titles in the others less likely to be read right. */
export const CODE_PAGES = [
  ...['windows-1250', 'windows-1251', 'windows-1252', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256'],
  ...['macroman', 'koi8-r', 'cp874', 'cp932', 'gb18030', 'big5hkscs', 'cp949'],
];

/** The detector scores pairs of bytes, and so takes "Café crème" for Greek. No word has letters of two alphabets. */
const NO_TEXT = /[a-z][\u0370-\u0e7f]|[\u0370-\u0e7f][a-z]|\ufffd/i;

export const isWestern = (page: string): boolean => page === 'windows-1252' || page === 'macroman';

/** The code page in which these strings read best. `usual` wins a tie. */
export async function guessCodePage(strings: readonly Uint8Array[], usual: string): Promise<string> {
  if (strings.length === 0) return usual;
  const { detectAll } = await import('jschardet');
  const all = concatBytes(strings.flatMap((bytes) => [LINE_END, bytes]));
  // A long comment may have its first accent far from its start.
  const start = Math.max(1, all.findIndex((byte) => byte >= 0x80) - MAX_SAMPLED_BYTES / 2);
  const sample = all.subarray(start, start + MAX_SAMPLED_BYTES);
  const best = detectAll(sample, { detectEncodings: CODE_PAGES, minimumThreshold: 0 })
    .map(({ encoding, confidence }) => ({ page: encoding?.toLowerCase() ?? usual, confidence }))
    .sort((a, b) => b.confidence - a.confidence || Number(b.page === usual) - Number(a.page === usual))
    .find(({ page }) => !NO_TEXT.test(decodeText(sample, page)));
  return best && decodeText(sample, best.page) !== decodeText(sample, usual) ? best.page : usual;
}
