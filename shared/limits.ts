import { EarmarkError } from './errors.ts';

export const MEBIBYTE = 1 << 20;

export const LIMITS = {
  channels: { most: 1024, name: '1,024 channels' },
  markers: { most: 1_000_000, name: '1,000,000 markers' },
  aiffMarkers: { most: 65_535, name: '65,535 markers in AIFF, where a region or a loop takes two; use WAV or AU' },
  chunks: { most: 1_000_000, name: '1,000,000 chunks' },
  groupDepth: { most: 64, name: '64 levels of groups' },
  metadataBytes: { most: 256 * MEBIBYTE, name: '256 MiB of metadata' },
  markerListBytes: { most: 64 * MEBIBYTE, name: '64 MiB for a marker list' },
} as const;

export function checkLimit(limit: keyof typeof LIMITS, count: number, offset?: number): void {
  const { most, name } = LIMITS[limit];
  if (count > most) throw new EarmarkError('limit', `${count} is past the limit of ${name}`, { offset });
}
