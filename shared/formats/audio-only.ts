import { emptyMetadata } from '../model/metadata.ts';
import type { FileContent } from './document.ts';

/** The rest of the content of a new file that holds nothing but its audio. */
export const audioOnly = (): Omit<FileContent, 'container' | 'format' | 'frames' | 'audioBytes'> => ({
  metadata: emptyMetadata(),
  id3: null,
  vendorChunks: [],
  carry: false,
  original: null,
  audioKept: false,
});
