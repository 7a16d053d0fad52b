// Short ways through the library, for tests.
import { convertAudio, MemorySink, MemorySource, Reader, Writer } from '../../shared/index.ts';
import { readDocument } from '../../shared/formats/containers.ts';
import { loadPiece } from '../../shared/io/pieces.ts';

export const open = (file, options?) => readDocument(new MemorySource(file), options);
export const samplesOf = async (file) => (await Reader.open(file)).readFloats();
export const pcm16Of = async (file) => Array.from(await samplesOf(file), (sample) => sample * 32768);

export async function convert(file, options = {}) {
  const sink = new MemorySink();
  const { losses } = await convertAudio(file, sink, options);
  return { file: Buffer.from(sink.bytes), losses };
}
export const converted = async (file, options?) => (await convert(file, options)).file;
export const edited = async (file, edit, options = {}) =>
  converted(file, { ...options, edits: { metadata: edit((await open(file)).metadata) } });

export async function written(params, samples, metadata?) {
  const sink = new MemorySink();
  const writer = new Writer(sink, { sampleRate: 44100, channels: 1, ...params });
  if (metadata) writer.metadata = { ...writer.metadata, ...metadata };
  await writer.write(samples);
  await writer.close();
  return Buffer.from(sink.bytes);
}

export const sine = (frames, channels = 1, level = 0.5) =>
  Float64Array.from(
    { length: frames * channels },
    (_, n) => level * Math.sin(Math.floor(n / channels) * 0.05 * (1 + (n % channels))),
  );

export async function vendorChunksOf(file) {
  const { vendorChunks, source } = await open(file);
  return Promise.all(
    vendorChunks.map(async ({ id, family, body }) => ({
      id,
      family,
      body: Buffer.from(await loadPiece(source, body)),
    })),
  );
}

/** Bytes as a forward-only stream. */
export async function* inPieces(file, size = 997) {
  for (let at = 0; at < file.length; at += size) yield file.subarray(at, at + size);
}
