import type { CarrierRecord } from './carrier/records.ts';
import type { AudioDocument, FilePlan } from './document.ts';

/** The plan for a healthy file with no edit: its own bytes. */
export function unchangedPlan({ container, track, source }: AudioDocument, records: CarrierRecord[]): FilePlan {
  const end = track.offset + track.byteLength;
  return {
    container,
    head: [{ offset: 0, length: track.offset }],
    tail: [{ offset: end, length: source.size - end }],
    records,
    inPlace: () => 'unchanged',
  };
}
