import { Readable } from 'node:stream';
import { MemorySource } from '../../../shared/io/source.ts';
import { StreamSource } from '../../../shared/io/stream-source.ts';

export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

/** Gives a function that builds chunks in one framing. */
export const framer =
  ({ littleEndian = false, alignment = 2, wide = false } = {}) =>
  (id, ...parts) => {
    const body = bytes(...parts);
    const size = Buffer.alloc(wide ? 12 : 4);
    size[littleEndian ? 'writeUInt32LE' : 'writeUInt32BE'](body.length, size.length - 4);
    return bytes(id, size, body, Buffer.alloc((alignment - (body.length % alignment)) % alignment));
  };

function* pieces(whole, length) {
  for (let at = 0; at < whole.length; at += length) yield whole.subarray(at, at + length);
}

export const SOURCES = {
  memory: (whole) => new MemorySource(whole),
  'a stream': (whole) => new StreamSource(Readable.from(pieces(whole, whole.length > 1000 ? 4099 : 3))),
};
