import type { Warning } from '../../errors.ts';
import { isLoaded } from '../../io/pieces.ts';
import { noChange } from '../../model/audio-change.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { counted } from '../../model/describe.ts';
import { followChange } from '../../model/follow-change.ts';
import { emptyMetadata, type Metadata } from '../../model/metadata.ts';
import { trimMap, withRate } from '../../model/time-map.ts';
import type { FileText } from '../../text/file-text.ts';
import type { VendorChunk } from '../document.ts';
import { carriedItems } from './describe.ts';
import { parseCarrier, type CarriedAudio } from './lines.ts';
import { applyRecords, type MetadataRecord, type PlacedIds } from './records.ts';

const MAX_NAMED = 5;

export interface Unpacked {
  metadata: Metadata;
  vendorChunks: VendorChunk[];
  id3: Uint8Array | null;
  placedIds?: PlacedIds;
}

/** Fits what only the carrier places to audio that another program has cut or resampled. */
function fitToAudio(
  records: MetadataRecord[],
  then: CarriedAudio,
  track: AudioTrack,
  lost: string[],
): MetadataRecord[] {
  const scale = track.format.sampleRate / then.sampleRate;
  // The same frames at another rate were relabelled, not resampled.
  const ratio = then.frames !== track.frames && scale > 0 && scale < 2 ** 16 ? scale : 1;
  const oldFrames = Math.ceil(track.frames / ratio);
  const change = {
    ...noChange(track.format, oldFrames),
    before: { ...track.format, sampleRate: track.format.sampleRate / ratio },
    timeMap: withRate(trimMap(oldFrames, 0, oldFrames), ratio, track.frames),
  };
  const fit = (part: Partial<Metadata>): Metadata => {
    const { metadata, losses } = followChange({ ...emptyMetadata(), ...part }, change);
    for (const loss of losses) lost.push(loss.message);
    return metadata;
  };
  return records.flatMap((record): MetadataRecord[] => {
    if (record.key === 'marker' && record.value && record.standard.length === 0) {
      return fit({ markers: [record.value] }).markers.map((value) => ({ ...record, value }));
    }
    if (record.key === 'marker' || record.key === 'comments' || record.key === 'tag') return [record];
    return [{ ...record, value: fit({ [record.key]: record.value })[record.key] } as MetadataRecord];
  });
}

function listed(items: readonly string[]): string {
  const more = items.length > MAX_NAMED ? `; and ${items.length - MAX_NAMED} more` : '';
  return items.slice(0, MAX_NAMED).join('; ') + more;
}

/** Earlier releases said that a lone loop is for the release by carrying the whole `INST`, with its sustain loop off. */
function withReleaseLoop(unpacked: Unpacked): Unpacked {
  const { metadata, vendorChunks } = unpacked;
  const inst = vendorChunks.find(({ id, family }) => id === 'INST' && family === 'aiff');
  if (!inst || !isLoaded(inst.body) || metadata.loops.length !== 1) return unpacked;
  const [sustainMode, releaseMode] = [inst.body[9], inst.body[15]];
  if (sustainMode !== 0 || !releaseMode) return unpacked;
  return {
    ...unpacked,
    metadata: { ...metadata, loops: [{ ...metadata.loops[0], role: 'release' }] },
    vendorChunks: vendorChunks.filter((chunk) => chunk !== inst),
  };
}

/** Records name the standard fields' text as it was guessed, and would be stale once the user names its code page. */
function withCorrectedText(carrier: string, text: FileText): string {
  if (!text.options.textEncoding) return carrier;
  return carrier.replace(/"([^"\\\n]*(?:\\.[^"\\\n]*)*)"/g, (whole, inside: string) => {
    const corrected = text.corrected(inside);
    return corrected === inside ? whole : JSON.stringify(corrected);
  });
}

/** Adds what a carrier holds to what the standard fields say. Where they have changed since, they win. */
export function unpackCarrier(
  carrier: { text: string; offset: number } | null,
  stated: Metadata,
  track: AudioTrack,
  warnings: Warning[],
  text: FileText,
): Unpacked {
  const standard = { ...emptyMetadata(), ...stated };
  const unpacked: Unpacked = { metadata: standard, vendorChunks: [], id3: null };
  if (!carrier) return unpacked;
  const warn = (code: string, message: string): number => warnings.push({ code, message, offset: carrier.offset });
  const { audio, records, unreadableLines } = parseCarrier(withCorrectedText(carrier.text, text));
  if (unreadableLines > 0)
    warn('carrier-damaged', `${counted(unreadableLines, 'line')} of Earmark's own data cannot be read`);

  let changes: MetadataRecord[] = [];
  for (const record of records) {
    if (record.key === 'id3') unpacked.id3 = record.value;
    else if (record.key === 'ids') unpacked.placedIds = record.value;
    else if (record.key === 'guess') text.carriedGuess = record.value;
    else if (record.key !== 'chunk') changes.push(record);
    else {
      const { id, family, data } = record.value;
      const key = `carried-${unpacked.vendorChunks.length}`;
      unpacked.vendorChunks.push({ key, id, family, size: data.length, offset: null, body: data });
    }
  }
  if (audio && audio.frames !== null && audio.frames !== track.frames && track.frames !== Infinity) {
    const lost: string[] = [];
    changes = fitToAudio(changes, audio, track, lost);
    const message = `the audio had ${audio.frames} frames when Earmark saved it and has ${track.frames} now, so check the markers`;
    warn('carrier-stale', lost.length > 0 ? `${message}: ${listed(lost)}` : message);
  }
  const { metadata, stale } = applyRecords(standard, changes);
  const dropped = stale.flatMap(carriedItems).map((item) => item.what);
  if (dropped.length > 0)
    warn('carrier-stale', `another program has changed the metadata, so these are dropped: ${listed(dropped)}`);
  return withReleaseLoop({ ...unpacked, metadata });
}
