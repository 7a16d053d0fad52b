import { beforeNul, concatBytes } from '../io/bytes.ts';
import { decodeText, encodeText, tryUtf8, utf8Bytes } from './decode.ts';

/** The text of one file. It remembers what was not UTF-8, so that unedited text is written back in its own bytes. */
export class FileText {
  readonly #fallback: string;
  readonly #declared: string | undefined;
  readonly #originals = new Map<string, Uint8Array>();

  /** `fallback` decodes what is not valid UTF-8. A `declared` code page holds for all text, new text too. */
  constructor(fallback: string, declared?: string) {
    this.#fallback = fallback;
    this.#declared = declared;
  }

  /** Text ends at the first zero byte. */
  decode(field: Uint8Array): string {
    const bytes = beforeNul(field);
    const utf8 = this.#declared ? null : tryUtf8(bytes);
    if (utf8 !== null) return utf8;
    const text = decodeText(bytes, this.#declared ?? this.#fallback);
    this.#originals.set(text, bytes);
    return text;
  }

  /** Cuts between characters to fit `mostBytes`. */
  encode(text: string, mostBytes = Infinity): Uint8Array {
    const legacy = this.#originals.get(text) ?? (this.#declared ? encodeText(text, this.#declared) : undefined);
    const bytes = beforeNul(legacy ?? utf8Bytes(text));
    if (bytes.length <= mostBytes) return bytes;
    let end = mostBytes;
    while (!legacy && (bytes[end] & 0xc0) === 0x80) end--;
    return bytes.subarray(0, end);
  }

  encodeWithNul(text: string): Uint8Array {
    return concatBytes([this.encode(text), new Uint8Array(1)]);
  }
}
