import type { ByteSource } from './source.ts';

export interface Patch {
  offset: number;
  bytes: Uint8Array;
}

/** A source as it would read with these patches written to it. */
export function patchedSource(source: ByteSource, patches: readonly Patch[]): ByteSource {
  return {
    size: source.size,
    seekable: source.seekable,
    async read(offset, target) {
      const count = await source.read(offset, target);
      for (const patch of patches) {
        const start = Math.max(offset, patch.offset);
        const end = Math.min(offset + count, patch.offset + patch.bytes.length);
        if (start < end) target.set(patch.bytes.subarray(start - patch.offset, end - patch.offset), start - offset);
      }
      return count;
    },
  };
}
