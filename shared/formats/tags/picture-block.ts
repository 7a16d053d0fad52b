// The PICTURE block (RFC 9639, section 8.8). The model keeps pictures in the ID3 tag, whose APIC has the same fields.
import { field } from '../../iff/fields.ts';
import { Layout } from '../../iff/layout.ts';
import { latin1, latin1Bytes, viewOf } from '../../io/bytes.ts';
import { tryUtf8, utf8Bytes } from '../../text/decode.ts';
import type { Picture } from './id3/pictures.ts';

const PICTURE = new Layout({
  type: field.u32,
  mimeTypeBytes: field.u32,
  mimeType: field.bytes('mimeTypeBytes'),
  descriptionBytes: field.u32,
  description: field.bytes('descriptionBytes'),
  width: field.u32,
  height: field.u32,
  bitsPerPixel: field.u32,
  colors: field.u32,
  dataBytes: field.u32,
  data: field.bytes('dataBytes'),
});
const FIXED_BYTES = 32;
/** By PNG's colour type. An indexed picture counts as its palette does. */
const PNG_SAMPLES = [1, 0, 3, 3, 2, 0, 4];

/** Null for a link to a picture, and for a block that is broken. */
export function decodePicture(body: Uint8Array): Picture | null {
  const view = viewOf(body);
  const lengthAt = (at: number): number => (at + 4 <= body.length ? view.getUint32(at) : Infinity);
  const textBytes = lengthAt(4) + lengthAt(8 + lengthAt(4));
  if (FIXED_BYTES + textBytes + lengthAt(FIXED_BYTES - 4 + textBytes) > body.length) return null;
  const { type, mimeType, description, data } = PICTURE.decode(body);
  const picture = { type, mimeType: latin1(mimeType).toLowerCase(), description: tryUtf8(description) ?? '', data };
  return /^[!-~]+\/[!-~]*$/.test(picture.mimeType) && type < 256 && data.length > 0 ? picture : null;
}

/** Zeros, which mean unknown, unless it is a PNG or a JPEG. */
function measure(data: Uint8Array): { width: number; height: number; bitsPerPixel: number } {
  const view = viewOf(data);
  if (latin1(data, 1, 4) === 'PNG' && data.length > 25) {
    const bitsPerPixel = (data[25] === 3 ? 8 : data[24]) * (PNG_SAMPLES[data[25]] ?? 0);
    return { width: view.getUint32(16), height: view.getUint32(20), bitsPerPixel };
  }
  for (let at = 2; data[1] === 0xd8 && data[at] === 0xff && at + 10 <= data.length; at += 2 + view.getUint16(at + 2)) {
    const startsImage = data[at + 1] >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(data[at + 1]);
    if (startsImage)
      return {
        width: view.getUint16(at + 7),
        height: view.getUint16(at + 5),
        bitsPerPixel: data[at + 4] * data[at + 9],
      };
  }
  return { width: 0, height: 0, bitsPerPixel: 0 };
}

export function encodePicture({ type, data, ...texts }: Picture): Uint8Array {
  // Decoders refuse a file whose media type is not printable ASCII.
  const mimeType = latin1Bytes(texts.mimeType.replace(/[^ -~]/g, ''));
  const description = utf8Bytes(texts.description);
  const lengths = { mimeTypeBytes: mimeType.length, descriptionBytes: description.length, dataBytes: data.length };
  return PICTURE.encode({ type, mimeType, description, ...measure(data), colors: 0, data, ...lengths });
}
