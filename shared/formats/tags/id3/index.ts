export { editId3 } from './edit.ts';
export { readId3 } from './read.ts';
export { ID3_TAG_NAMES } from './tag-frames.ts';
export { id3Length } from '../../../iff/id3-header.ts';
