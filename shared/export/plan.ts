import { familyOf } from '../formats/capabilities.ts';
import { carriedItems } from '../formats/carrier/describe.ts';
import { metadataRecords, type CarrierRecord } from '../formats/carrier/records.ts';
import { needsId3, planFile } from '../formats/containers.ts';
import type { AudioDocument, FilePlan, StoredChunk, VendorChunk } from '../formats/document.ts';
import { statedChannelMask } from '../formats/encodings.ts';
import { updateId3 } from '../formats/id3-metadata.ts';
import { loadPiece, piecesLength } from '../io/pieces.ts';
import type { ByteSource } from '../io/source.ts';
import { checkLimit } from '../limits.ts';
import { describeChunk } from '../model/describe.ts';
import type { DocumentEdits, ExportOptions, Loss } from '../model/export.ts';
import { emptyMetadata, type Metadata } from '../model/metadata.ts';
import { retime } from '../model/retime.ts';
import { checkedMetadata } from '../model/schema.ts';
import { planAudio, type AudioPlan, type PlanControl } from './audio-plan.ts';
import { LossReport } from './loss-report.ts';
import { checkExportOptions } from './options.ts';

/** Vendor chunks that would be wrong after a change, by what they describe. */
const DIGESTS = ['hash', 'MD5 '];
const OVERVIEWS = ['PEAK', 'levl', 'ovwf', 'LGWV', 'DGDA'];
const TIMELINES = ['trns', 'strc', 'regn'];
/** QuickTime's decoders need this chunk, so it stays with audio that we cannot decode. */
const CODEC_SETUP = 'wave';

/** A file, worked out to the last byte but for its audio. */
export interface ExportPlan {
  source: ByteSource;
  audio: AudioPlan;
  file: FilePlan;
  size: number;
  report: LossReport;
}

function isOutdated({ id }: VendorChunk, audio: AudioPlan, document: AudioDocument): boolean {
  if (DIGESTS.includes(id)) return audio.changesSamples || audio.format.encoding !== document.track.format.encoding;
  return OVERVIEWS.includes(id) ? audio.changesSamples : TIMELINES.includes(id) && audio.retiming !== null;
}

function movedMetadata(edited: Metadata, document: AudioDocument, audio: AudioPlan, report: LossReport): Metadata {
  let metadata = edited;
  if (audio.retiming) {
    const moved = retime(metadata, audio.retiming, document.loopMarkerIds);
    report.addAll(moved.losses);
    metadata = moved.metadata;
  }
  if (metadata.channelMask === null) return metadata;
  if (audio.format.channels === document.track.format.channels) {
    const channelMask = statedChannelMask(metadata.channelMask, audio.format.channels);
    return channelMask === null ? { ...metadata, channelMask } : metadata;
  }
  report.add('dropped', 'the channel layout no longer applies', true);
  return { ...metadata, channelMask: null };
}

function lossesOf(records: readonly CarrierRecord[], carry: boolean): Loss[] {
  return records.flatMap(carriedItems).map(({ what, altered }): Loss => {
    if (altered)
      return {
        kind: 'changed',
        message: `${what} is cut or altered to fit its field${carry ? '; only Earmark will see it whole' : ''}`,
      };
    return carry
      ? { kind: 'carried', message: `${what}: kept where only Earmark will see it` }
      : { kind: 'dropped', message: `${what} is left out` };
  });
}

/** Loads the chunks that must travel in the carrier. The others stay ranges of the source. */
async function readyToWrite(chunks: VendorChunk[], document: AudioDocument, audio: AudioPlan): Promise<VendorChunk[]> {
  const family = familyOf(audio.container);
  const travels = (chunk: VendorChunk): boolean => family === 'au' || chunk.family !== family;
  checkLimit('metadataBytes', piecesLength(chunks.filter(travels).map(({ body }) => body)));
  const ready: VendorChunk[] = [];
  for (const chunk of chunks)
    ready.push(travels(chunk) ? { ...chunk, body: await loadPiece(document.source, chunk.body) } : chunk);
  return ready;
}

/** Plans a save or an export. Nothing is written. `asNewFile` does without the source's order and bytes of chunks. */
export async function planExport(
  document: AudioDocument,
  edits: DocumentEdits,
  options: ExportOptions,
  control: PlanControl & { asNewFile?: boolean } = {},
): Promise<ExportPlan> {
  checkExportOptions(options);
  const report = new LossReport(options.strict);
  const mode = options.metadata ?? 'all';
  const audio = await planAudio(document, options, report, control);
  const edited = edits.metadata ? checkedMetadata(edits.metadata) : document.metadata;
  const metadata = mode === 'none' ? emptyMetadata() : movedMetadata(edited, document, audio, report);
  if (mode === 'none') {
    const id3: CarrierRecord[] = document.id3 ? [{ key: 'id3', value: document.id3 }] : [];
    report.addAll(lossesOf([...metadataRecords(edited, metadata), ...id3], false), true);
  }

  const family = familyOf(audio.container);
  const { structure } = document;
  // RIFX's chunks are of no use in a RIFF.
  const turnsBytes =
    structure.kind === 'chunked' && structure.root.id === 'RIFX' && (!audio.copiesAudio || audio.format.littleEndian);
  const keepsChunks = family === familyOf(document.container) && !turnsBytes;
  const isFresh = mode !== 'all' || !keepsChunks || (control.asNewFile === true && !audio.keepsHeader);
  const removed = new Set(edits.removedChunks);
  const vendorChunks = document.vendorChunks
    .concat(isFresh && mode === 'all' ? document.residue : [])
    .filter((chunk) => {
      if (removed.has(chunk.key)) return false;
      if (chunk.id === CODEC_SETUP && !document.decodable) return true;
      if (mode !== 'all') report.add('dropped', `${describeChunk(chunk)} is left out`, true);
      else if (isOutdated(chunk, audio, document))
        report.add('dropped', `${describeChunk(chunk)} describes the old audio and is left out`);
      else return true;
      return false;
    });

  const file = planFile({
    ...audio,
    metadata,
    id3:
      mode === 'none'
        ? null
        : updateId3(document.id3, document.metadata, metadata, (tag) => needsId3(audio.container, tag)),
    vendorChunks: await readyToWrite(vendorChunks, document, audio),
    carry: mode === 'all',
    original: !isFresh ? document : keepsChunks && audio.keepsHeader ? bare(document) : null,
    audioKept: audio.copiesAudio,
  });
  report.addAll(lossesOf(file.records, mode === 'all'), mode !== 'all');
  report.enforce();
  return {
    source: document.source,
    audio,
    file,
    size: piecesLength(file.head) + audio.audioBytes + piecesLength(file.tail),
    report,
  };
}

/** A document with nothing but its audio and the chunks that describe it, for audio whose header we cannot write anew. */
function bare(document: AudioDocument): AudioDocument {
  const { structure } = document;
  const isNeeded = ({ role, id }: StoredChunk): boolean =>
    id === CODEC_SETUP || /^(format|fact|FVER|audio)$/.test(role ?? '');
  return {
    ...document,
    metadata: emptyMetadata(),
    id3: null,
    // Marked as damaged, it is laid out anew rather than copied.
    damaged: true,
    structure:
      structure.kind === 'au'
        ? { ...structure, plainText: new Uint8Array(0) }
        : { ...structure, chunks: structure.chunks.filter(isNeeded) },
  };
}
