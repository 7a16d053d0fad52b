// Saving a FLAC file's metadata without moving its audio. The new blocks are first written inside padding, where no
// program looks. Then one block header is replaced, which reveals them and hides the old ones: the commit. So every
// program sees the old file or the new one, and no journal is needed. Saves take turns between two places:
//
//   before   kept | old blocks | PADDING                          kept | PADDING              | old blocks | PADDING
//   after    kept | PADDING    | new blocks | PADDING             kept | new blocks | PADDING
//                   ^ commit                                             ^ commit
import { concatBytes, sameBytes } from '../../io/bytes.ts';
import { isLoaded } from '../../io/pieces.ts';
import type { AudioTrack } from '../../model/audio.ts';
import type { StoredBlock } from '../document.ts';
import { IN_PLACE_FROM_BYTES, SECTOR_BYTES, zerosAt, type InPlacePlan } from '../journal.ts';
import { BLOCK, BLOCK_HEADER_BYTES, blockHeader, endOfBlock, MAX_BLOCK_BYTES, type Block } from './blocks.ts';

/** `blocks` are the new ones, without padding. Null if the old padding has no room for those that change. */
export function planInPlace(
  stored: readonly StoredBlock[],
  track: AudioTrack,
  blocks: readonly Block[],
): InPlacePlan | null {
  if (track.byteLength < IN_PLACE_FROM_BYTES || !blocks.every(({ body }) => body.every(isLoaded))) return null;
  const loaded = blocks.map(({ type, body }) => ({ type, body: concatBytes(body.filter(isLoaded)) }));
  const differs = ({ type, body }: (typeof loaded)[number], index: number): boolean =>
    type !== stored[index]?.type || !sameBytes(body, stored[index].body);
  const keptCount = loaded.findIndex(differs);
  // STREAMINFO must stay the first block.
  if (keptCount < 1 || keptCount >= stored.length) return null;
  const fresh = concatBytes(
    loaded.slice(keptCount).flatMap(({ type, body }) => [blockHeader(type, body.length), body]),
  );

  const first = stored[keptCount];
  const startIn = (padding: StoredBlock): number => padding.offset + (padding === first ? 0 : BLOCK_HEADER_BYTES);
  const room = stored
    .slice(keptCount)
    .find(
      (block) =>
        block.type === BLOCK.PADDING && startIn(block) + fresh.length + BLOCK_HEADER_BYTES <= endOfBlock(block),
    );
  const spansSectors = first.offset % SECTOR_BYTES > SECTOR_BYTES - BLOCK_HEADER_BYTES;
  if (!room || spansSectors || track.offset - first.offset > MAX_BLOCK_BYTES) return null;

  const start = startIn(room);
  const end = start + fresh.length + BLOCK_HEADER_BYTES;
  const chain = concatBytes([fresh, blockHeader(BLOCK.PADDING, track.offset - end, true)]);
  const hiddenStart = room.offset + BLOCK_HEADER_BYTES;
  const oldStart = first.offset + BLOCK_HEADER_BYTES;
  return {
    prepare: [{ offset: hiddenStart, bytes: chain.subarray(hiddenStart - start) }, 'sync'],
    undo: [zerosAt(hiddenStart, end - hiddenStart)],
    commit: {
      offset: first.offset,
      bytes: room === first ? chain.subarray(0, BLOCK_HEADER_BYTES) : blockHeader(BLOCK.PADDING, start - oldStart),
    },
    // Padding is zeros, and deleted text should be gone.
    finish: ['sync', zerosAt(oldStart, hiddenStart - oldStart), zerosAt(end, track.offset - end), 'sync'],
  };
}
