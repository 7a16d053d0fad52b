// A layout says how a PCM sample is stored: its width in bytes, plus these flags. ../kernels.ts makes them.
const LITTLE_ENDIAN = 16;
const UNSIGNED = 32;

/** The layouts of a vector's own 32-bit and 64-bit lanes. */
export const LANES_32 = 4 | LITTLE_ENDIAN;
export const LANES_64 = 8 | LITTLE_ENDIAN;

const scratch = memory.data(16, 16);

export function widthOf(layout: i32): i32 {
  return layout & 15;
}

export function samplesPerVector(from: i32, to: i32): i32 {
  return 16 / max(widthOf(from), widthOf(to));
}

/** Where a byte of a sample lies. Rank 0 is the most significant. */
function placeOf(layout: i32, sample: i32, rank: i32): i32 {
  return sample * widthOf(layout) + (layout & LITTLE_ENDIAN ? widthOf(layout) - 1 - rank : rank);
}

/** The swizzle from one layout to another. Low bytes are dropped, or added as zeros. */
export function byteMap(from: i32, to: i32): v128 {
  v128.store(scratch, i8x16.splat(-1));
  for (let sample = samplesPerVector(from, to) - 1; sample >= 0; sample--) {
    for (let rank = min(widthOf(from), widthOf(to)) - 1; rank >= 0; rank--) {
      store<u8>(scratch + placeOf(to, sample, rank), placeOf(from, sample, rank));
    }
  }
  return v128.load(scratch);
}

/** The bits to invert after that swizzle: the top one of each sample, where just one layout is unsigned. */
export function signFlips(from: i32, to: i32): v128 {
  v128.store(scratch, i8x16.splat(0));
  if ((from ^ to) & UNSIGNED) {
    for (let sample = samplesPerVector(from, to) - 1; sample >= 0; sample--) {
      store<u8>(scratch + placeOf(to, sample, 0), 0x80);
    }
  }
  return v128.load(scratch);
}
