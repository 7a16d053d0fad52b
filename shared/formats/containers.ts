// The way into and out of every container.
import { EarmarkError } from '../errors.ts';
import { skipLeadingTags } from '../iff/root.ts';
import { BufferedSource } from '../io/buffered-source.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import type { Container } from '../model/audio.ts';
import type { ReadOptions } from '../model/export.ts';
import { guessCodePage, isWestern } from '../text/code-page.ts';
import { checkTextEncoding } from '../text/decode.ts';
import { AIFF } from './aiff/dialect.ts';
import { AU_FORMAT } from './au/format.ts';
import { chunkedFormat } from './chunked/format.ts';
import { withCueComment } from './cue/comment.ts';
import type { AudioDocument, ContainerFormat, FileContent, FilePlan, WrittenFormat } from './document.ts';
import { withEmbedded } from './embedded/read.ts';
import { FLAC_FORMAT } from './flac/format.ts';
import { legacyStringsIn } from './tags/id3/read.ts';
import { MP3_FORMAT } from './mp3/format.ts';
import { MP4_FORMAT } from './mp4/format.ts';
import { OGG_FORMAT } from './ogg/format.ts';
import { WAV } from './wav/dialect.ts';

const FORMATS: readonly ContainerFormat[] = [
  chunkedFormat(AIFF),
  AU_FORMAT,
  chunkedFormat(WAV),
  FLAC_FORMAT,
  MP3_FORMAT,
  OGG_FORMAT,
];

/** MP4 is read by importing it. */
const WRITTEN_FORMATS: readonly WrittenFormat[] = [...FORMATS, MP4_FORMAT];

const SNIFFED_BYTES = 24;

export function formatOf(container: Container): WrittenFormat {
  const format = WRITTEN_FORMATS.find(({ traits }) => container in traits);
  if (!format) throw new TypeError(`No format has the container ${container}`);
  return format;
}

/** The format of a file, if we know it, and where it starts behind any ID3 tag. */
export async function sniffFormat(source: ByteSource): Promise<{ format?: ContainerFormat; start: number }> {
  const start = await skipLeadingTags(source);
  const header = await readBytes(source, start, SNIFFED_BYTES);
  return { format: FORMATS.find((candidate) => candidate.sniff(header)), start };
}

/** All of a file's text together tells its code page, so a file that is not in the usual one is read again. */
async function readWithText(
  format: ContainerFormat,
  source: ByteSource,
  start: number,
  { textEncoding }: ReadOptions,
): Promise<AudioDocument> {
  const first = await format.read(source, start, { textEncoding });
  const texts = [first.inner?.text ?? [], first.text].flat().filter(({ undeclared }) => undeclared.length > 0);
  const { carriedGuess: carried } = (first.inner ?? first).text;
  const inId3 = first.id3 && !textEncoding ? legacyStringsIn(first.id3) : [];
  if (texts.length + inId3.length === 0 && !carried) return first;
  const usual = (texts.at(0) ?? first.inner?.text ?? first.text).codePage;
  const strings = texts.flatMap(({ undeclared }) => undeclared);
  const guess = carried?.page ?? (await guessCodePage(strings, usual));
  const id3Guess = await guessCodePage(inId3, 'windows-1252');
  if (guess === usual && isWestern(id3Guess) && !carried) return first;
  const guesses = { guess: guess === usual ? undefined : guess, id3Guess, carried };
  const document = await format.read(source, start, { textEncoding, ...guesses });
  // Carried items name the text as it was read when they were written.
  const isStale = ({ warnings }: AudioDocument): boolean => warnings.some(({ code }) => code === 'carrier-stale');
  if (isStale(document) && !isStale(first)) return first;
  const page = [guess, id3Guess].find((each) => !isWestern(each));
  const message = `its text is not Unicode and was read as ${page}; if that looks wrong, name its encoding (--text-encoding)`;
  if (page && !textEncoding) document.warnings.push({ code: 'text-encoding', message, offset: null });
  return document;
}

/** Reads a file's headers and metadata, and of its audio only what a doubtful header calls for. The content decides the format. */
export async function readDocument(input: ByteSource, options: ReadOptions = {}): Promise<AudioDocument> {
  if (options.textEncoding !== undefined) checkTextEncoding(options.textEncoding);
  const source = input.seekable && !(input instanceof BufferedSource) ? new BufferedSource(input) : input;
  const { format, start } = await sniffFormat(source);
  const readAs = async (found: ContainerFormat): Promise<AudioDocument> =>
    withCueComment(await withEmbedded(await readWithText(found, source, start, options)));
  if (format) return readAs(format);
  if (source.size === 0) throw new EarmarkError('malformed', 'it is empty');
  if (source.seekable && (await (await import('./mp3/read.ts')).hidesPackets(source, start))) return readAs(MP3_FORMAT);
  const names = FORMATS.map(({ traits }) => Object.values(traits)[0].name.split(' ')[0]);
  throw new EarmarkError('unsupported', `it is not an ${names.slice(0, -1).join(', ')} or ${names.at(-1)} audio file`, {
    offset: start,
  });
}

export const planFile = (content: FileContent): FilePlan => formatOf(content.container).plan(content);

/** Whether the file has text that is not Unicode, in a code page that nobody has stated. */
export const hasLegacyText = ({ text, inner, id3 }: AudioDocument): boolean =>
  [text, inner?.text].some((each) => each && (each.undeclared.length > 0 || each.carriedGuess)) ||
  (id3 !== null && legacyStringsIn(id3).length > 0);
