// XML that is edited by ranges of its bytes, so that all which we do not know stays as it is.
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { beforeNul, concatBytes, latin1, latin1Bytes } from '../../io/bytes.ts';
import { decodeUtf8OrWindows, tryUtf8, utf8Bytes } from '../../text/decode.ts';
import { expect } from './kind.ts';

const MAX_TAGS = 200_000;
const MAX_DEPTH = 64;

/** An element. All offsets count bytes. */
export interface Element {
  name: string;
  start: number;
  /** Behind its opening tag. */
  contentStart: number;
  /** Of its closing tag. In `<A/>`, both are `end`. */
  contentEnd: number;
  end: number;
  children: Element[];
}

const OPENING_TAG = /<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>/y;
const ATTRIBUTE = /(\s+)([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;
const MARKUP = /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|&(lt|gt|amp|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
/** What XML 1.0 cannot hold in any form. */
export const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/**
 * The markup alone, a character for each byte. Recorders leave `&` and `<` unescaped, and write any code page, so all
 * text is blanked for the strict parser. With no `&` left, no entity can be expanded.
 */
function skeletonOf(bytes: Uint8Array): string {
  const ascii = Uint8Array.from(bytes, (byte) => (byte < 0x20 ? 0x20 : byte >= 0x7f || byte === 0x26 ? 0x5f : byte));
  return new TextDecoder()
    .decode(ascii)
    .replace(/^[^<]*(<\?xml\s[^>]*>)?/, (front) => ' '.repeat(front.length))
    .replace(/<(?![A-Za-z_/!?])/g, '_');
}

function elementOf(parsed: XmlElement, skeleton: string, depth: number): Element {
  expect(depth <= MAX_DEPTH, `its elements are nested more than ${MAX_DEPTH} deep`);
  const { name, start, end } = parsed;
  OPENING_TAG.lastIndex = start;
  const contentStart = start + (OPENING_TAG.exec(skeleton)?.[0].length ?? 0);
  const contentEnd = contentStart === end ? end : skeleton.lastIndexOf('</', end - 2);
  const children = parsed.children.flatMap((child) =>
    child instanceof XmlElement ? elementOf(child, skeleton, depth + 1) : [],
  );
  return { name, start, contentStart, contentEnd, end, children };
}

export const childrenOf = (parent: Element | undefined, name: string): Element[] =>
  parent?.children.filter((element) => element.name === name) ?? [];

export const childOf = (parent: Element | undefined, name: string): Element | undefined =>
  parent?.children.find((element) => element.name === name);

export const descendantsOf = (parent: Element): Element[] => [parent, ...parent.children.flatMap(descendantsOf)];

const parsedBodies = new WeakMap<Uint8Array, Xml>();

export class Xml {
  readonly body: Uint8Array;
  readonly root: Element;
  /** The markup, with a character for each byte. Padding may follow it in the body. */
  readonly source: string;
  readonly #isUtf8: boolean;

  /** Each slice of a split asks for the same body, so it is parsed once. */
  static of(body: Uint8Array): Xml {
    const xml = parsedBodies.get(body) ?? new Xml(body);
    parsedBodies.set(body, xml);
    return xml;
  }

  private constructor(body: Uint8Array) {
    const bytes = body.subarray(0, beforeNul(body).lastIndexOf(0x3e) + 1);
    expect(
      bytes.reduce((tags, byte) => tags + Number(byte === 0x3c), 0) <= MAX_TAGS,
      `it has more than ${MAX_TAGS} tags`,
    );
    const skeleton = skeletonOf(bytes);
    let root: XmlElement | null = null;
    try {
      root = parseXml(skeleton, { includeOffsets: true }).root;
    } catch {
      // Deep nesting ends the parser's stack, which is as much a fault of the text as any other.
    }
    expect(root !== null, 'it is not well-formed XML');
    this.body = body;
    this.root = elementOf(root, skeleton, 1);
    this.source = latin1(bytes);
    const declared = /^[^<]*<\?xml[^>]*encoding=["']([^"']*)/.exec(this.source)?.[1] ?? 'utf-8';
    this.#isUtf8 = /^utf-?8$/i.test(declared) && tryUtf8(bytes) !== null;
  }

  /** Empty for an element that is absent, blank, or holds other elements. */
  text(element: Element | undefined): string {
    if (!element || element.children.length > 0) return '';
    const text = this.#decode(element.contentStart, element.contentEnd);
    return text.trim() === '' ? '' : text;
  }

  /** NaN unless the element holds a whole number. */
  number(element: Element | undefined): number {
    return Number(/^\s*(\d{1,20})\s*$/.exec(this.text(element))?.[1]);
  }

  /** The attribute's text, with the range of its value and where the space before its name starts. */
  attribute(element: Element, name: string): { text: string; from: number; start: number; end: number } | undefined {
    for (const match of this.source.slice(element.start, element.contentStart).matchAll(ATTRIBUTE)) {
      if (match[2] !== name) continue;
      const end = element.start + match.index + match[0].length - 1;
      const start = end - match[3].length + 2;
      return { text: this.#decode(start, end), from: element.start + match.index, start, end };
    }
    return undefined;
  }

  /** Any text as markup that means only that text, a character for each byte. */
  escape(text: string): string {
    const escaped = text
      .replace(NOT_XML, ' ')
      .replace(/[&<>"']/g, (mark) => `&${Object.keys(ENTITIES).find((name) => ENTITIES[name] === mark)};`)
      .replace(this.#isUtf8 ? /\r/g : /[^\t\n -~]/gu, (mark) => `&#${mark.codePointAt(0)};`);
    return latin1(utf8Bytes(escaped));
  }

  #decode(start: number, end: number): string {
    const bytes = this.body.subarray(start, end);
    return decodeUtf8OrWindows(bytes)
      .replace(/\r\n?/g, '\n')
      .replace(MARKUP, (_, literal?: string, entity?: string) => {
        if (entity === undefined) return literal ?? '';
        return ENTITIES[entity] ?? String.fromCodePoint(Math.min(0x10ffff, Number(entity.replace('#', '0'))));
      });
  }
}

/** Gathers changes to an `Xml`, which itself stays as it is. */
export class XmlEdit {
  readonly xml: Xml;
  readonly #ranges: { start: number; end: number; markup: string }[] = [];
  readonly #appended = new Map<Element, string[]>();

  constructor(xml: Xml) {
    this.xml = xml;
  }

  /** The markup of a new element that holds text. */
  element(name: string, text: string | number): string {
    return `<${name}>${this.xml.escape(String(text))}</${name}>`;
  }

  /** Does nothing where there is no such element. */
  setText(element: Element | undefined, text: string | number): void {
    const isSame = typeof text === 'number' ? this.xml.number(element) === text : this.xml.text(element) === text;
    if (!element || isSame) return;
    const markup = this.xml.escape(String(text));
    if (element.contentStart === element.end) this.append(element, markup);
    else this.#ranges.push({ start: element.contentStart, end: element.contentEnd, markup });
  }

  /** Sets a child's text, and adds the child if the text is not empty. */
  setChild(parent: Element, name: string, text: string | number): void {
    const child = childOf(parent, name);
    if (child) this.setText(child, text);
    else if (text !== '') this.append(parent, this.element(name, text));
  }

  /** Changes an attribute that is there; null removes it. */
  setAttribute(element: Element, name: string, text: string | null): void {
    const old = this.xml.attribute(element, name);
    if (!old || old.text === text) return;
    if (text === null) this.#ranges.push({ start: old.from, end: old.end + 1, markup: '' });
    else this.#ranges.push({ start: old.start, end: old.end, markup: this.xml.escape(text) });
  }

  append(parent: Element, markup: string): void {
    const parts = this.#appended.get(parent) ?? [];
    parts.push(markup);
    this.#appended.set(parent, parts);
  }

  /** Takes the space before the element along. */
  remove(element: Element | undefined): void {
    if (!element) return;
    let { start } = element;
    while (/[ \t\r\n]/.test(this.xml.source.charAt(start - 1))) start--;
    this.#ranges.push({ start, end: element.end, markup: '' });
  }

  /** The markup of a range, with the changes made. A change within a range that another replaces is left out. */
  markup({ start, end }: { start: number; end: number }): string {
    const additions = [...this.#appended].map(([element, parts]) =>
      element.contentStart === element.end
        ? { start: element.end - 2, end: element.end, markup: `>${parts.join('')}</${element.name}>` }
        : { start: element.contentEnd, end: element.contentEnd, markup: parts.join('') },
    );
    let [markup, at] = ['', start];
    for (const range of [...this.#ranges, ...additions].sort((a, b) => a.start - b.start || a.end - b.end)) {
      if (range.start < at) continue;
      markup += this.xml.source.slice(at, range.start) + range.markup;
      at = range.end;
    }
    return markup + this.xml.source.slice(at, end);
  }

  /** The new body. Padding gives and takes room, so that a padded chunk keeps its size and can be saved where it is. */
  bytes(): Uint8Array {
    const { body, source } = this.xml;
    if (this.#ranges.length + this.#appended.size === 0) return body;
    const markup = latin1Bytes(this.markup({ start: 0, end: source.length }));
    const padding = body.length - source.length;
    const least = markup.length + Math.min(padding, 1);
    const length = padding > 2 && least <= body.length ? body.length : least + (least % 2);
    return concatBytes([
      markup,
      new Uint8Array(length - markup.length).fill(padding > 0 && body.at(-1) === 0 ? 0 : 0x20),
    ]);
  }
}
