import { editId3 } from '../../../shared/formats/tags/id3/index.ts';

export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
export const size = (value, bits) => [3, 2, 1, 0].map((place) => (value >> (place * bits)) & ((1 << bits) - 1));
export const tag = (version, flags, ...parts) =>
  bytes('ID3', [version, 0, flags], size(bytes(...parts).length, 7), ...parts);
export const frame2 = (id, body) => bytes(id, size(body.length, 8).slice(1), body);
export const frame3 = (id, body, flags = 0) => bytes(id, size(body.length, 8), [0, flags], body);
export const frame4 = (id, body, flags = 0) => bytes(id, size(body.length, 7), [0, flags], body);
export const edit = (before, tags, comments = []) => Buffer.from(editId3(before, tags, comments));
