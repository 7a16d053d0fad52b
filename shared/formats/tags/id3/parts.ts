// An ID3 tag as containers with places of their own for tags and pictures take it apart.
import { fromBase64 } from '../../../io/base64.ts';
import { editId3 } from './edit.ts';
import { asPicture, coverAmong, FRONT_COVER, withPictures, type Picture } from './pictures.ts';
import { readId3 } from './read.ts';

export const picturesOf = (id3: Uint8Array | null): Picture[] => (id3 ? readId3(id3).pictures : []);

/** `cover` is that of `Metadata`. */
export function withCover(id3: Uint8Array | null, cover: string | null): Uint8Array | null {
  const pictures = picturesOf(id3);
  const old = coverAmong(pictures);
  const others = pictures.filter((picture) => picture !== old && picture.type !== FRONT_COVER);
  return withPictures(id3, cover ? [asPicture(fromBase64(cover)), ...others] : others);
}

/** What it holds besides tags, comments and pictures. Null if that is nothing. */
export const restOfId3 = (id3: Uint8Array | null): Uint8Array | null => id3 && editId3(withPictures(id3, []), {}, []);
