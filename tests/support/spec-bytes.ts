// Files built and taken apart straight from the specifications, with none of the product's code.
export const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));
export const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

const integers =
  (size, write) =>
  (...values) =>
    bytes(
      ...values.map((value) =>
        ((buffer) => (buffer[write]((value + 2 ** (8 * size)) % 2 ** (8 * size), 0, size), buffer))(Buffer.alloc(size)),
      ),
    );
export const le16 = integers(2, 'writeUIntLE');
export const le32 = integers(4, 'writeUIntLE');
export const be16 = integers(2, 'writeUIntBE');
export const be32 = integers(4, 'writeUIntBE');
export const le64 = (value) => le32(value % 2 ** 32, Math.floor(value / 2 ** 32));

const chunkWith =
  (size) =>
  (id, ...parts) => {
    const body = bytes(...parts);
    return bytes(id, size(body.length), body, Buffer.alloc(body.length % 2));
  };
export const riffChunk = chunkWith(le32);
export const iffChunk = chunkWith(be32);

/** 16-bit samples that differ from each other, and spell no chunk. */
export const ramp = (count) => Array.from({ length: count }, (_, n) => ((n * 7919) % 60001) - 30000);
export const fmt = ({ tag = 1, channels = 1, rate = 44100, bits = 16, align = (channels * bits) / 8 } = {}, ...more) =>
  riffChunk('fmt ', le16(tag, channels), le32(rate, rate * align), le16(align, bits), ...more);
export const wav = (...chunks) => riffChunk('RIFF', 'WAVE', ...chunks);
export const data = (count = 1000) => riffChunk('data', le16(...ramp(count)));
export const cue = (...points) =>
  riffChunk(
    'cue ',
    le32(points.length),
    ...points.map(([id, at, offset = at]) => bytes(le32(id, at), 'data', le32(0, 0, offset))),
  );
export const RATE_44100 = hex('400eac44000000000000');
export const comm = (frames = 1000, { channels = 1, bits = 16, rate = RATE_44100 } = {}, ...more) =>
  iffChunk('COMM', be16(channels), be32(frames), be16(bits), rate, ...more);
export const ssnd = (count = 1000) => iffChunk('SSND', be32(0, 0), be16(...ramp(count)));
export const aiff = (...chunks) => iffChunk('FORM', 'AIFF', ...chunks);
export const pstring = (text) => bytes([text.length], text, Buffer.alloc((text.length + 1) % 2));
export const mark = (...markers) =>
  iffChunk('MARK', be16(markers.length), ...markers.map(([id, at, name]) => bytes(be16(id), be32(at), pstring(name))));
export const au = ({
  info = '\0\0\0\0',
  count = 1000,
  size = 2 * count,
  encoding = 3,
  rate = 44100,
  channels = 1,
} = {}) => bytes('.snd', be32(24 + info.length, size, encoding, rate, channels), info, be16(...ramp(count)));

/** A copy with other bytes at `offset`. */
export function patched(file, offset, patch) {
  const copy = Buffer.from(file);
  bytes(patch).copy(copy, offset);
  return copy;
}

/** The chunks of an AIFF or WAV. It forgives nothing, so it also checks that a file is well formed. */
export function chunksOf(input, { allowTrailing = false } = {}) {
  const file = Buffer.from(input.buffer, input.byteOffset, input.length);
  const root = file.toString('latin1', 0, 4);
  const sizeAt = (at) => (/RIFF|RF64/.test(root) ? file.readUInt32LE(at) : file.readUInt32BE(at));
  const end = 8 + (root === 'RF64' ? Number(file.readBigUInt64LE(20)) : sizeAt(4));
  if (end > file.length || (!allowTrailing && end < file.length - 1))
    throw new Error(`it ends at ${file.length}, not ${end}`);
  const chunks = [];
  for (let at = 12; at < end;) {
    const id = file.toString('latin1', at, at + 4);
    const size = root === 'RF64' && id === 'data' ? Number(file.readBigUInt64LE(28)) : sizeAt(at + 4);
    if (!/^[ -~]{4}$/.test(id) || at + 8 + size > end) throw new Error(`no chunk at ${at}`);
    const body = file.subarray(at + 8, at + 8 + size);
    chunks.push({ id: id === 'LIST' ? `LIST/${body.toString('latin1', 0, 4)}` : id, body, offset: at });
    at += 8 + size + (size % 2);
  }
  return chunks;
}
export const bodyOf = (file, id) => chunksOf(file).find((chunk) => chunk.id === id)?.body;
export const idsOf = (file) => chunksOf(file).map((chunk) => chunk.id);

/** The ten kinds of metadata, as a sampler's AIFF holds them. */
export const tenKinds = (frames = 20000) =>
  aiff(
    comm(frames),
    mark([1, 100, 'Attack'], [2, 4000, 'Loop in'], [3, 16000, 'Loop out']),
    iffChunk('INST', [57, 244, 50, 64, 20, 110], be16(-3, 1, 2, 3, 0, 0, 0)),
    iffChunk('COMT', be16(1), be32(3786912000), be16(1, 12), 'hammer noise'),
    iffChunk('ANNO', 'close miked'),
    iffChunk('NAME', 'Piano A3'),
    iffChunk('AUTH', 'Studio B'),
    iffChunk('(c) ', '2024 Studio B'),
    iffChunk('SSND', be32(0, 0), Buffer.alloc(2 * frames, be16(...ramp(1000)))),
  );
