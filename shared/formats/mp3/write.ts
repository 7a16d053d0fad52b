//   ID3v2 | the packet that states the length | audio | the ID3v1 or APE tags that the source had
import { concatBytes, NO_BYTES } from '../../io/bytes.ts';
import { isLoaded, piecesLength, type Piece } from '../../io/pieces.ts';
import { FileText } from '../../text/file-text.ts';
import { LEADER, TRAILER, type FileContent, type FilePlan, type VendorChunk } from '../document.ts';
import { keepsContent } from '../lossy-document.ts';
import { parseTag, tagBytes } from '../tags/id3/tag.ts';
import { unchangedPlan } from '../unchanged.ts';
import { planTag } from './tag.ts';

/** A writer's head must not shrink, as the audio stands behind it. */
function padded(tag: Uint8Array | null, length: number): Uint8Array {
  if ((tag?.length ?? 0) >= length) return tag ?? NO_BYTES;
  const empty = { version: 3 as const, frames: [], unread: NO_BYTES };
  return tagBytes({ ...((tag && parseTag(tag)) ?? empty), hasFooter: false, length });
}

export function planMp3(content: FileContent): FilePlan {
  const { wrapper: original, audioKept, vendorChunks, packed, openEnded } = content;
  if (original && keepsContent(content, original) && content.id3 === original.id3) return unchangedPlan(original, []);
  const kept = audioKept && original?.structure.kind === 'mp3' ? original.structure : undefined;
  // What stood before other packets could be taken for the start of these.
  const hasPlace = ({ family, id }: VendorChunk): boolean =>
    family === 'mp3' && (id === TRAILER || (id === LEADER && audioKept));
  const outside = (id: string): Piece[] =>
    vendorChunks.flatMap((chunk) => (hasPlace(chunk) && chunk.id === id ? chunk.body : []));
  const { tag, records } = planTag(
    { ...content, vendorChunks: vendorChunks.filter((chunk) => !hasPlace(chunk)) },
    {
      trailer: concatBytes(outside(TRAILER).filter(isLoaded)),
      gapless: kept?.gapless ?? null,
      text: original?.text ?? new FileText('windows-1252', content.textOptions),
    },
  );
  const rest = [...outside(LEADER), ...(kept?.headers ?? packed?.headers ?? content.codecHeaders ?? [])];
  return {
    container: 'mp3',
    head: [padded(tag, (openEnded?.leastHeadBytes ?? 0) - piecesLength(rest)), ...rest],
    tail: outside(TRAILER),
    records,
    inPlace: () => null,
  };
}
