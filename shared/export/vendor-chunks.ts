import { familyOf } from '../formats/capabilities.ts';
import type { AudioDocument, VendorChunk } from '../formats/document.ts';
import { holdsAudio } from '../iff/header.ts';
import { loadPiece, piecesLength } from '../io/pieces.ts';
import { checkLimit, MEBIBYTE } from '../limits.ts';
import { describeChunk } from '../model/describe.ts';
import type { MetadataMode } from '../model/export.ts';
import type { AudioPlan } from './audio-plan.ts';
import { retimeIxml } from './ixml.ts';
import type { LossReport } from './loss-report.ts';

/** Chunks that would be wrong after a change, by what they describe. */
const DIGESTS = ['hash', 'MD5 '];
const OVERVIEWS = ['PEAK', 'levl', 'ovwf', 'LGWV', 'DGDA'];
const TIMELINES = ['trns', 'strc', 'regn'];
/** QuickTime's and Ableton's decoders need these, so they stay with audio that we cannot decode. */
export const CODEC_SETUP = ['wave', 'able'];

export interface ChunkChoice {
  mode: MetadataMode;
  /** Whether the file's chunks are written anew, so that what the model lacks of them must be passed on. */
  isFresh: boolean;
  removedKeys: readonly string[];
}

function isOutdated({ id }: VendorChunk, audio: AudioPlan, document: AudioDocument): boolean {
  if (DIGESTS.includes(id)) return audio.changesSamples || audio.format.encoding !== document.track.format.encoding;
  return OVERVIEWS.includes(id) ? audio.changesSamples : TIMELINES.includes(id) && audio.retiming !== null;
}

/** The vendor chunks of an export. Those that must travel in the carrier are loaded; the others stay ranges of the source. */
export async function chooseVendorChunks(
  document: AudioDocument,
  audio: AudioPlan,
  { mode, isFresh, removedKeys }: ChunkChoice,
  report: LossReport,
): Promise<VendorChunk[]> {
  const family = familyOf(audio.container);
  const removed = new Set(removedKeys);
  const residue = new Set(isFresh ? document.residue : []);
  const chunks = [...document.vendorChunks, ...residue].filter((chunk) => {
    if (removed.has(chunk.key)) return false;
    if (CODEC_SETUP.includes(chunk.id) && !document.decodable) return true;
    // In its own family, residue is part of the standard chunks.
    if (mode === 'standard' && residue.has(chunk) && chunk.family === family) return true;
    const what = `${residue.has(chunk) ? 'the further fields of ' : ''}${describeChunk(chunk)}`;
    if (mode !== 'all') report.add('dropped', `left out: ${what}`, true);
    else if (isOutdated(chunk, audio, document))
      report.add('dropped', `${what} describes the old audio and is left out`);
    else if (audio.audioBytes === 0 && chunk.family === family && holdsAudio(chunk))
      report.add('dropped', `${what} would be taken for the audio, which is empty, and is left out`);
    else return true;
    return false;
  });

  const travels = (chunk: VendorChunk): boolean => family === 'au' || chunk.family !== family;
  checkLimit('metadataBytes', piecesLength(chunks.filter(travels).map(({ body }) => body)));
  const ready: VendorChunk[] = [];
  for (const chunk of chunks) {
    const load = (): Promise<Uint8Array> => loadPiece(document.source, chunk.body);
    if (chunk.id === 'iXML' && audio.retiming && chunk.size <= MEBIBYTE) {
      ready.push({
        ...chunk,
        key: `retimed-${chunk.key}`,
        body: retimeIxml(await load(), audio.retiming, audio.format),
      });
    } else ready.push(travels(chunk) ? { ...chunk, body: await load() } : chunk);
  }
  return ready;
}
