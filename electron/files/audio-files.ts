// The Reader and the Writer on paths and Node's streams.
import { dirname } from 'node:path';
import { Reader, type ReaderOptions } from '../../shared/formats/reader.ts';
import { Writer, type WriterOptions } from '../../shared/formats/writer.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { ByteSource } from '../../shared/io/source.ts';
import type { SourceLike } from '../../shared/io/stream-source.ts';
import { FileSink } from './file-sink.ts';
import { FileSource } from './file-source.ts';
import { clearLeftovers } from './leftovers.ts';
import { streamSink } from './streams.ts';
import { findTarget } from './target.ts';

/** A file as a seekable source, for a `Chunk` or a `Walker`. The caller closes it. */
export async function openSource(path: string): Promise<ByteSource & AsyncDisposable & { close(): Promise<void> }> {
  const source = new FileSource(path);
  const close = async (): Promise<void> => source.close();
  return {
    size: source.size,
    seekable: true,
    read: (offset, target) => source.read(offset, target),
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** Opens a path, bytes, a source or a stream. Closing the reader closes only a file that was opened by its path. */
export async function openReader(
  input: string | SourceLike,
  options: Omit<ReaderOptions, 'onClose'> = {},
): Promise<Reader> {
  if (typeof input !== 'string') return Reader.open(input, options);
  const source = new FileSource(input);
  return Reader.open(source, { name: input, ...options, onClose: () => source.close() });
}

/**
 * Starts a file at a path, in a sink or down a stream. A file that is at the path already stays as it is until
 * `close()` succeeds. Closing the writer does not end a stream.
 */
export async function openWriter(
  output: string | ByteSink | { write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown },
  options: Omit<WriterOptions, 'onClose'> = {},
): Promise<Writer> {
  if (typeof output !== 'string') {
    return new Writer(
      'seekable' in output ? output : streamSink(output as NodeJS.WritableStream, options.name ?? 'the stream'),
      options,
    );
  }
  const target = findTarget(output, true);
  clearLeftovers(dirname(target.path));
  const sink = new FileSink(target, { growsInView: true });
  return new Writer(sink, {
    name: output,
    ...options,
    onClose: async (isWhole) => (isWhole ? sink.commit() : sink.abort()),
  });
}
