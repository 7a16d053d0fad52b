export { applyMarkerList, importWarnings } from './apply.ts';
export { formatFolderList, formatMarkerList } from './format.ts';
export { LIST_FORMATS, type ListFormat } from './list-formats.ts';
export type { MarkerList } from './marker-list.ts';
export { parseFolderList, parseMarkerList } from './parse.ts';
