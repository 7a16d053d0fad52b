// An ID3 tag as containers with places of their own for tags and pictures take it apart.
import { editId3 } from './edit.ts';
import { withPictures, type Picture } from './pictures.ts';
import { readId3 } from './read.ts';

export const picturesOf = (id3: Uint8Array | null): Picture[] => (id3 ? readId3(id3).pictures : []);

/** What it holds besides tags, comments and pictures. Null if that is nothing. */
export const restOfId3 = (id3: Uint8Array | null): Uint8Array | null => id3 && editId3(withPictures(id3, []), {}, []);
