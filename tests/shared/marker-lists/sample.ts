import { formatMarkerList, parseMarkerList } from '../../../shared/marker-lists/index.ts';
import { emptyMetadata, normalizeMetadata } from '../../../shared/model/metadata.ts';

export const metadataWith = (parts) => normalizeMetadata({ ...emptyMetadata(), ...parts });

export const SAMPLE = metadataWith({
  markers: [
    { id: 7, position: 9600, length: 0, name: '=1+1' },
    { id: 2, position: 76_800, length: 19_200, name: 'Café, über' },
    { id: 3, position: 300_000_000, length: 0, name: '' },
  ],
  loops: [{ start: 101, end: 202, mode: 'alternating' }],
  comments: [
    { text: 'hammer noise', markerId: 2, time: '2024-01-01T00:00:00Z' },
    { text: 'take two', markerId: null, time: null },
  ],
});

export const written = (format, metadata = SAMPLE, sampleRate = 48_000) =>
  formatMarkerList(format, { metadata, sampleRate, frames: 4e8, fileName: 'piano.aif' });
export const parsed = (list, options = {}) => parseMarkerList(Buffer.from(list), { sampleRate: 48_000, ...options });
export const brief = ({ markers }) => markers.map(({ position, length, name }) => [position, length, name]);
