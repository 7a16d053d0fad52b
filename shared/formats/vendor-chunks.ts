import type { Warning } from '../errors.ts';
import { holdsAudio } from '../iff/header.ts';
import { loadPiece, piecesLength } from '../io/pieces.ts';
import { checkLimit } from '../limits.ts';
import { describeChunk } from '../model/describe.ts';
import { littleEndianType } from './aiff/byte-order.ts';
import { chunkFamilyOf, CONTAINER_TABLE } from './capabilities.ts';
import {
  CODEC_SETUP,
  LEADER,
  TRAILER,
  type AudioDocument,
  type ContentRequest,
  type LossSink,
  type VendorChunk,
} from './document.ts';
import { kindOf } from './embedded/table.ts';

const MAX_NAMED = 8;

/**
 * The vendor chunks of an export. Those that must travel in the carrier are loaded; the others stay ranges of the source.
 * `isFresh` says that the file's chunks are written anew, so that what the model lacks of them must be passed on.
 */
export async function chooseVendorChunks(
  document: AudioDocument,
  request: ContentRequest,
  isFresh: boolean,
  report: LossSink,
): Promise<VendorChunk[]> {
  const { mode, change } = request;
  const { hasChunks } = CONTAINER_TABLE[request.container];
  const family = chunkFamilyOf(request.container);
  const removed = new Set(request.removedChunks);
  const residue = new Set(isFresh ? document.residue : []);
  const isOutdated = ({ id }: VendorChunk): boolean => change !== null && kindOf(id)?.isOutdated?.(change) === true;
  const setup = document.vendorChunks.find(({ id }) => id === 'wave');
  const statesByteOrder = setup && document.decodable && (await littleEndianType(document.source, setup)) !== null;
  // Where a chunk is written again in its own place, its writer leaves out what has gone stale.
  for (const chunk of isFresh ? [] : document.residue.filter(isOutdated))
    report.add('dropped', `${describeChunk(chunk)} describes the old audio and is left out`);
  const chunks = [...document.vendorChunks, ...residue].filter((chunk) => {
    // It is part of the header: the audio needs it under that one, and would be misread with it under another.
    if (chunk === setup && statesByteOrder) {
      if (!request.keepsHeader)
        report.add('dropped', `${describeChunk(chunk)} describes the old audio and is left out`, true);
      return request.keepsHeader;
    }
    if (removed.has(chunk.key)) return false;
    if (CODEC_SETUP.includes(chunk.id) && !document.decodable) return true;
    // In its own family, residue is part of the standard chunks.
    if (mode === 'standard' && residue.has(chunk) && chunk.family === family) return true;
    const what = `${residue.has(chunk) ? 'the further fields of ' : ''}${describeChunk(chunk)}`;
    if (mode !== 'all') report.add('dropped', `left out: ${what}`, true);
    else if (isOutdated(chunk)) report.add('dropped', `${what} describes the old audio and is left out`);
    else if (request.audioBytes === 0 && chunk.family === family && holdsAudio(chunk))
      report.add('dropped', `${what} would be taken for the audio, which is empty, and is left out`);
    else return true;
    return false;
  });

  const travels = (chunk: VendorChunk): boolean => !hasChunks || chunk.family !== family;
  checkLimit('metadataBytes', piecesLength(chunks.filter(travels).map(({ body }) => body)));
  const ready: VendorChunk[] = [];
  for (const chunk of chunks)
    ready.push(travels(chunk) ? { ...chunk, body: await loadPiece(document.source, chunk.body) } : chunk);
  return ready;
}

/** Chunks that say nothing of the audio: fillers, names, and the bytes around a container. */
const NEUTRAL_IDS = new Set(['elm1', 'elmo', 'DISP', 'cate', 'minf', 'AESD', 'MIDI', LEADER, TRAILER]);

/** Warns of the chunks that keep their bytes, as we cannot tell whether a change has made them wrong. */
export function unknownChunksWarning(
  chunks: readonly VendorChunk[],
  isUnderstood: (chunk: VendorChunk) => boolean,
): Warning[] {
  const unknown = chunks.filter(
    (chunk) => !NEUTRAL_IDS.has(chunk.id) && !CODEC_SETUP.includes(chunk.id) && !isUnderstood(chunk),
  );
  const names = [...new Set(unknown.map(describeChunk))];
  if (names.length === 0) return [];
  const listed =
    names.slice(0, MAX_NAMED).join(', ') + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '');
  const message = `kept as it was, and may describe the old audio: ${listed}`;
  return [{ code: 'unknown-chunk', message, offset: unknown[0].offset }];
}
