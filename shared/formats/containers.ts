// The way into and out of every container.
import { EarmarkError } from '../errors.ts';
import { readRoot, skipLeadingTags } from '../iff/root.ts';
import { BufferedSource } from '../io/buffered-source.ts';
import { latin1 } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import type { ReadOptions } from '../model/export.ts';
import { checkTextEncoding } from '../text/decode.ts';
import { AIFF } from './aiff/dialect.ts';
import { AU_HEADER_BYTES, auIsLittleEndian } from './au/header.ts';
import { readAu } from './au/read.ts';
import { planAu } from './au/write.ts';
import { familyOf } from './capabilities.ts';
import { readChunked } from './chunked/read.ts';
import { planChunked } from './chunked/write.ts';
import type { AudioDocument, FileContent, FilePlan } from './document.ts';
import { WAV } from './wav/dialect.ts';

/** Reads a file's headers and metadata, and none of its audio. The content decides the format. */
export async function readDocument(input: ByteSource, options: ReadOptions = {}): Promise<AudioDocument> {
  if (options.textEncoding !== undefined) checkTextEncoding(options.textEncoding);
  const source = input.seekable ? new BufferedSource(input) : input;
  const start = await skipLeadingTags(source);
  const root = await readRoot(source, start);
  if (root) return readChunked(source, root, options);
  const header = await readBytes(source, start, AU_HEADER_BYTES);
  const littleEndian = auIsLittleEndian(header);
  if (littleEndian !== null) return readAu(source, start, littleEndian, options);
  if (source.size === 0) throw new EarmarkError('malformed', 'it is empty');
  if (/^(FORM|RIF[FX]|RF64|BW64)$/.test(latin1(header, 0, 4)))
    throw new EarmarkError('malformed', 'it ends within its header', { offset: source.size });
  throw new EarmarkError('unsupported', 'it is not an AIFF, AU or WAV audio file', { offset: start });
}

export function planFile(content: FileContent): FilePlan {
  const family = familyOf(content.container);
  return family === 'au' ? planAu(content) : planChunked(family === 'aiff' ? AIFF : WAV, content);
}

/** Whether a tag can be seen by other programs only in an ID3 tag. AU has none. */
export function needsId3(container: FileContent['container'], tag: string): boolean {
  const family = familyOf(container);
  return family !== 'au' && !(family === 'aiff' ? AIFF : WAV).holdsTag(tag);
}
