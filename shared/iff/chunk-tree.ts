import type { Warning } from '../errors.ts';
import { BufferedSource } from '../io/buffered-source.ts';
import type { ByteSource } from '../io/source.ts';
import { checkChunkCount } from './chunk-count.ts';
import { readTopGroup, skipLeadingTags } from './root.ts';
import { Walker } from './walker.ts';

export interface ChunkNode {
  id: string;
  /** Null for a data chunk. */
  type: string | null;
  /** Of the header. */
  offset: number;
  /** Of the body as it really is, without padding. */
  size: number;
  children: ChunkNode[];
}

/** The top-level groups of an IFF or RIFF file, with all that is in them. Its faults are added to `warnings`. */
export async function chunkTree(source: ByteSource, warnings: Warning[] = []): Promise<ChunkNode[]> {
  const root = source.seekable ? await readTopGroup(source, await skipLeadingTags(source)) : null;
  if (root) await checkChunkCount(source, { ...root, end: root.limit }, { counted: 1, entersGroups: true });
  const walker = new Walker(source.seekable ? new BufferedSource(source) : source);
  const roots: ChunkNode[] = [];
  // The latest chunk at each depth.
  const latest: { node: ChunkNode; bodyOffset: number }[] = [];
  for await (const { kind, chunk } of walker) {
    const { id, offset, bodyOffset, size, depth } = chunk;
    if (kind === 'group-end') {
      latest[depth].node.size = size;
      continue;
    }
    const node = { id, type: kind === 'data' ? null : chunk.type, offset, size, children: [] };
    (depth === 0 ? roots : latest[depth - 1].node.children).push(node);
    latest[depth] = { node, bodyOffset };
  }
  // Only now is it known where a stream ends, which may be inside its last chunks.
  for (const { node, bodyOffset } of latest) node.size = Math.min(node.size, source.size - bodyOffset);
  for (const warning of walker.warnings) warnings.push(warning);
  return roots;
}
