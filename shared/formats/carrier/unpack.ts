import type { Warning } from '../../errors.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { counted } from '../../model/describe.ts';
import { emptyMetadata, type Metadata } from '../../model/metadata.ts';
import { retime } from '../../model/retime.ts';
import type { VendorChunk } from '../document.ts';
import { carriedItems } from './describe.ts';
import { parseCarrier, type CarriedAudio } from './lines.ts';
import { applyRecords, type MetadataRecord } from './records.ts';

const MOST_NAMED = 5;

export interface Unpacked {
  metadata: Metadata;
  vendorChunks: VendorChunk[];
  id3: Uint8Array | null;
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
  const fit = (part: Partial<Metadata>): Metadata => {
    const retiming = { startFrame: 0, endFrame: Math.ceil(track.frames / ratio), ratio, frames: track.frames };
    const { metadata, losses } = retime({ ...emptyMetadata(), ...part }, retiming);
    for (const loss of losses) lost.push(loss.message);
    return metadata;
  };
  return records.flatMap((record): MetadataRecord[] => {
    if (record.key === 'marker' && record.value && record.standard.length === 0) {
      return fit({ markers: [record.value] }).markers.map((value) => ({ ...record, value }));
    }
    if (record.key === 'loops') return [{ ...record, value: fit({ loops: record.value }).loops }];
    if (record.key === 'broadcast') return [{ ...record, value: fit({ broadcast: record.value }).broadcast }];
    return [record];
  });
}

function listed(items: readonly string[]): string {
  const more = items.length > MOST_NAMED ? `; and ${items.length - MOST_NAMED} more` : '';
  return items.slice(0, MOST_NAMED).join('; ') + more;
}

/** Adds what a carrier holds to what the standard fields say. Where they have changed since, they win. */
export function unpackCarrier(
  carrier: { text: string; offset: number } | null,
  standard: Metadata,
  track: AudioTrack,
  warnings: Warning[],
): Unpacked {
  const unpacked: Unpacked = { metadata: standard, vendorChunks: [], id3: null };
  if (!carrier) return unpacked;
  const warn = (code: string, message: string): number => warnings.push({ code, message, offset: carrier.offset });
  const { audio, records, unreadableLines } = parseCarrier(carrier.text);
  if (unreadableLines > 0)
    warn('carrier-damaged', `${counted(unreadableLines, 'line')} of Earmark's own data cannot be read`);

  let changes: MetadataRecord[] = [];
  for (const record of records) {
    if (record.key === 'id3') unpacked.id3 = record.value;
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
  return { ...unpacked, metadata };
}
