import { familyOf } from '../formats/capabilities.ts';
import { carriedItems } from '../formats/carrier/describe.ts';
import { metadataRecords, type CarrierRecord } from '../formats/carrier/records.ts';
import { needsId3, planFile } from '../formats/containers.ts';
import type { AudioDocument, FilePlan, StoredChunk } from '../formats/document.ts';
import { statedChannelMask } from '../formats/encodings.ts';
import { updateId3 } from '../formats/id3-metadata.ts';
import { piecesLength } from '../io/pieces.ts';
import type { ByteSource } from '../io/source.ts';

import type { DocumentEdits, ExportOptions, Loss } from '../model/export.ts';
import { emptyMetadata, type Metadata } from '../model/metadata.ts';
import { retime } from '../model/retime.ts';
import { checkedMetadata } from '../model/schema.ts';
import { planAudio, type AudioPlan, type PlanControl } from './audio-plan.ts';
import { LossReport } from './loss-report.ts';
import { checkExportOptions } from './options.ts';
import { chooseVendorChunks, CODEC_SETUP } from './vendor-chunks.ts';

/** `bext`'s value for a loudness that is not known. */
const UNKNOWN_LOUDNESS = 0x7fff;

/** A file, worked out to the last byte but for its audio. */
export interface ExportPlan {
  source: ByteSource;
  audio: AudioPlan;
  file: FilePlan;
  size: number;
  report: LossReport;
}

function movedMetadata(edited: Metadata, document: AudioDocument, audio: AudioPlan, report: LossReport): Metadata {
  let metadata = edited;
  if (audio.retiming) {
    const moved = retime(metadata, audio.retiming, document.loopMarkerIds);
    report.addAll(moved.losses);
    metadata = moved.metadata;
  }
  const { broadcast } = metadata;
  if (
    audio.changesLoudness &&
    broadcast &&
    broadcast.version >= 2 &&
    broadcast.loudness.some((value) => value !== 0 && value !== UNKNOWN_LOUDNESS)
  ) {
    report.add('dropped', 'the loudness values in the broadcast fields describe the old audio and are cleared');
    metadata = { ...metadata, broadcast: { ...broadcast, loudness: broadcast.loudness.map(() => UNKNOWN_LOUDNESS) } };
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
        message: `cut or altered to fit its field: ${what}${carry ? '; only Earmark will see it whole' : ''}`,
      };
    return carry
      ? { kind: 'carried', message: `only Earmark will see ${what}` }
      : { kind: 'dropped', message: `left out: ${what}` };
  });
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
  const choice = { mode, isFresh, removedKeys: edits.removedChunks ?? [] };
  const vendorChunks = await chooseVendorChunks(document, audio, choice, report);

  const file = planFile({
    ...audio,
    metadata,
    id3:
      mode === 'none'
        ? null
        : updateId3(document.id3, document.metadata, metadata, (tag) => needsId3(audio.container, tag)),
    vendorChunks,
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
    CODEC_SETUP.includes(id) || /^(format|fact|FVER|audio)$/.test(role ?? '');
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
