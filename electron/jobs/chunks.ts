import { namingFile } from '../../shared/errors.ts';
import { chunkTree, type ChunkNode } from '../../shared/iff/chunk-tree.ts';
import { FileSource } from '../files/file-source.ts';

/** The chunk tree of any IFF or RIFF file. */
export async function listChunks({ path }: { path: string }): Promise<ChunkNode[]> {
  const source = new FileSource(path);
  try {
    return await namingFile(path, () => chunkTree(source));
  } finally {
    source.close();
  }
}
