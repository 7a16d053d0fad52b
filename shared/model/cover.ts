// A file's pictures lie in its ID3 tag, and are too large to go along with every edit. So the metadata holds only a cover
// that is to replace the file's.
import * as z from 'zod/mini';
import { demand } from '../errors.ts';
import { toBase64 } from '../io/base64.ts';
import { latin1 } from '../io/bytes.ts';
import type { Metadata } from './parts/values.ts';

/** It then fits a block of FLAC's. */
export const MAX_COVER_BYTES = 16_000_000;

const IMAGE_STARTS = {
  jpeg: /^\xff\xd8\xff/,
  png: /^\x89PNG/,
  gif: /^GIF8/,
  webp: /^RIFF.{4}WEBP/s,
  bmp: /^BM.{4}\0{4}/s,
};

/** The media type of an image, by its content. */
export function imageType(bytes: Uint8Array): string | undefined {
  const found = Object.entries(IMAGE_STARTS).find(([, start]) => start.test(latin1(bytes.subarray(0, 12))));
  return found && `image/${found[0]}`;
}

export const coverSchema = (): z.ZodMiniType<Metadata['cover'], Metadata['cover']> =>
  z.optional(z.nullable(z.base64()));

export const checkCoverSize = (bytes: number): void =>
  demand(bytes <= MAX_COVER_BYTES, `it is past the limit of ${MAX_COVER_BYTES / 1e6} MB for a cover`);

/** Makes an image the front cover; null removes that. Other pictures stay. */
export function setCover(metadata: Metadata, image: Uint8Array | null): Metadata {
  if (!image) return { ...metadata, cover: null };
  demand(imageType(image) !== undefined, 'it is not a JPEG, PNG, GIF, WebP or BMP image');
  checkCoverSize(image.length);
  return { ...metadata, cover: toBase64(image) };
}
