import { beforeNul, concatBytes } from '../io/bytes.ts';
import { CODE_PAGES } from './code-page.ts';
import { decodeText, encodeText, tryUtf8, utf8Bytes } from './decode.ts';
import { findUtf16 } from './utf-16.ts';

/** A code page that nobody has stated, and the words that were read in it. */
export interface TextGuess {
  page: string;
  words: string[];
}

/** What is known of the code page of a file's text that is not Unicode. */
export interface TextOptions {
  /** The one that the user has named. */
  textEncoding?: string;
  guess?: string;
  /** An ID3 tag comes from another program than the rest, and so has a guess of its own. */
  id3Guess?: string;
  /** What was guessed in the file that this one was converted from. Text of those words has its old bytes. */
  carried?: TextGuess;
}

/** The words that are not plain ASCII. Formats join and split text, but not within a word. */
const wordsOf = (text: string): string[] =>
  /[^\0-\x7f]/.test(text) ? text.split(/[\0-@[-`{-\x7f]+/).filter((word) => /[^\0-\x7f]/.test(word)) : [];

/** The text of one file. It remembers what was not UTF-8, so that unedited text is written back in its own bytes. */
export class FileText {
  readonly options: TextOptions;
  /** It decodes what is not Unicode. */
  readonly codePage: string;
  /** Set by whoever reads the file's carrier. */
  carriedGuess: TextGuess | undefined;
  readonly #isDeclared: boolean;
  readonly #legacy = new Map<string, Uint8Array>();
  readonly #guessedWords: Set<string>;
  /** The right reading of legacy text, by each reading that a guess could give. */
  readonly #readings = new Map<string, string>();
  readonly #utf16 = new Map<string, Uint8Array>();

  /** `usual` is the container's code page. One that the file has `declared` holds for all text, new text too. */
  constructor(usual: string, options: TextOptions = {}, declared?: string) {
    this.options = options;
    this.codePage = declared ?? options.textEncoding ?? options.carried?.page ?? options.guess ?? usual;
    this.#isDeclared = declared !== undefined;
    this.#guessedWords = new Set(options.carried?.words);
  }

  get id3CodePage(): string | undefined {
    return this.options.textEncoding ?? this.options.id3Guess;
  }

  get #isGuessed(): boolean {
    return !this.#isDeclared && !this.options.textEncoding;
  }

  /** The strings that were read in a code page which nobody has stated. */
  get undeclared(): Uint8Array[] {
    return this.#isGuessed ? [...this.#legacy.values()] : [];
  }

  /**
   * For another container, where guessed text keeps its bytes, so that the right code page can still be named. Mac Roman
   * becomes UTF-8, as no program expects it outside an AIFF.
   */
  get guess(): TextGuess | undefined {
    const keepsBytes = this.#isGuessed && this.#guessedWords.size > 0 && this.codePage !== 'macroman';
    return keepsBytes ? { page: this.codePage, words: [...this.#guessedWords] } : undefined;
  }

  /**
   * A conversion also copies guessed text to places that hold only Unicode. Once the user has named the code page, this
   * gives the right reading of such a copy. Any other text stays.
   */
  corrected(copy: string): string {
    const { textEncoding, carried } = this.options;
    if (!textEncoding || this.isLegacy(copy)) return copy;
    const bytes = carried && this.#guessedBytes(copy, carried.page);
    return bytes ? decodeText(bytes, textEncoding) : (this.#readings.get(copy) ?? copy);
  }

  /** Makes `corrected` know a string of an ID3 tag, whose guess is not carried. */
  noteLegacy(bytes: Uint8Array): void {
    if (!this.options.textEncoding) return;
    const text = decodeText(bytes, this.options.textEncoding);
    for (const page of CODE_PAGES) this.#readings.set(decodeText(bytes, page), text);
  }

  isLegacy(text: string): boolean {
    return this.#legacy.has(text);
  }

  /** Text ends at the first zero. */
  decode(field: Uint8Array): string {
    const wide = findUtf16(field);
    if (!wide) return this.decodeNarrow(field);
    if (wide.text !== '') this.#utf16.set(wide.text, wide.bytes);
    return wide.text;
  }

  /** For a field that is never UTF-16. */
  decodeNarrow(field: Uint8Array): string {
    const bytes = beforeNul(field);
    const utf8 = this.#isDeclared ? null : tryUtf8(bytes);
    if (utf8 !== null) return utf8;
    const text = decodeText(bytes, this.codePage);
    this.#legacy.set(text, bytes);
    if (this.#isGuessed) for (const word of wordsOf(text)) this.#guessedWords.add(word);
    return text;
  }

  /** Cuts between characters to fit `mostBytes`. */
  encode(text: string, mostBytes = Infinity): Uint8Array {
    const wide = this.#utf16.get(text);
    if (wide && wide.length <= mostBytes) return wide;
    const legacy = this.#legacy.get(text) ?? this.#inCodePage(text);
    const bytes = beforeNul(legacy ?? utf8Bytes(text));
    if (bytes.length <= mostBytes) return bytes;
    let end = mostBytes;
    while (!legacy && (bytes[end] & 0xc0) === 0x80) end--;
    return bytes.subarray(0, end);
  }

  encodeWithNul(text: string): Uint8Array {
    return concatBytes([this.encode(text), new Uint8Array(this.#utf16.has(text) ? 2 : 1)]);
  }

  #inCodePage(text: string): Uint8Array | undefined {
    if (this.#isDeclared) return encodeText(text, this.codePage);
    return this.#isGuessed ? this.#guessedBytes(text, this.codePage) : undefined;
  }

  /** Undefined for text with any new word, which is written as UTF-8. */
  #guessedBytes(text: string, page: string): Uint8Array | undefined {
    const words = this.#guessedWords.size > 0 ? wordsOf(text) : [];
    if (words.length === 0 || !words.every((word) => this.#guessedWords.has(word))) return undefined;
    const bytes = encodeText(text, page);
    return tryUtf8(bytes) === null && decodeText(bytes, page) === text ? bytes : undefined;
  }
}
