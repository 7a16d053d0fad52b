import type { ChunkNode } from '../../../shared/iff/chunk-tree.ts';
import type { VendorChunkInfo } from '../../../shared/model/document.ts';

/** A group with more children than this starts closed. */
const MAX_OPEN_CHILDREN = 12;

export interface ChunkRow {
  key: string;
  name: string;
  size: number;
  depth: number;
  /** Null for a chunk of another container, which travels in the carrier. */
  chunk: ChunkNode | null;
  /** Undefined unless it has children. */
  open?: boolean;
  vendorKey?: string;
}

/** The rows of the tree that can be seen. `toggled` holds the keys of the groups that the user opened or closed. */
export function chunkRows(
  tree: ChunkNode[],
  vendorChunks: VendorChunkInfo[],
  toggled: ReadonlySet<string>,
): ChunkRow[] {
  const vendorKeys = new Map(vendorChunks.map(({ offset, key }) => [offset, key]));
  const rows: ChunkRow[] = [];
  const visit = (chunk: ChunkNode, depth: number): void => {
    const { id, type, offset, size, children } = chunk;
    const key = `${offset} ${depth}`;
    const open =
      children.length === 0 ? undefined : (depth === 0 || children.length <= MAX_OPEN_CHILDREN) !== toggled.has(key);
    rows.push({ key, name: type ? `${id} ${type}` : id, size, depth, chunk, open, vendorKey: vendorKeys.get(offset) });
    if (open) for (const child of children) visit(child, depth + 1);
  };
  for (const chunk of tree) visit(chunk, 0);
  const carried = vendorChunks.filter(({ offset }) => offset === null);
  return rows.concat(
    carried.map(({ key, id, size }) => ({
      key: `carried ${key}`,
      name: id,
      size,
      depth: 0,
      chunk: null,
      vendorKey: key,
    })),
  );
}

/** Lines of 16 bytes: the offset in the file, the bytes in hexadecimal, and those that are ASCII. */
export function hexLines(bytes: Uint8Array, fileOffset: number): string {
  const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
  return Array.from({ length: Math.ceil(bytes.length / 16) }, (_, line) => {
    const part = [...bytes.subarray(16 * line, 16 * line + 16)];
    const text = part.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '·')).join('');
    return `${hex(fileOffset + 16 * line, 8)}  ${part
      .map((byte) => hex(byte, 2))
      .join(' ')
      .padEnd(47)}  ${text}`;
  }).join('\n');
}
