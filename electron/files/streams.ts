import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ByteSink } from '../../shared/io/sink.ts';
import { FileSource } from './file-source.ts';
import { fileError } from './system-errors.ts';

/** A forward-only sink over a Node stream, which it never ends. */
export function streamSink(stream: NodeJS.WritableStream, name: string): ByteSink {
  // The write's callback reports the error; without a listener it would also end the process.
  stream.on('error', () => undefined);
  return {
    seekable: false,
    write: (_offset, bytes) =>
      new Promise((resolve, reject) => {
        // A copy, since a stream may hold on to what it is given.
        stream.write(Buffer.from(bytes), (error) => (error ? reject(fileError(error, name)) : resolve()));
      }),
  };
}

/** Stores a stream in a nameless temporary file: its metadata and its true length may come after its audio. */
export async function spool(stream: NodeJS.ReadableStream, name: string, signal?: AbortSignal): Promise<FileSource> {
  const folder = mkdtempSync(join(tmpdir(), 'earmark-'));
  try {
    await pipeline(stream, createWriteStream(join(folder, 'input')), { signal });
    return new FileSource(join(folder, 'input'), name);
  } catch (error) {
    throw fileError(error, name);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
