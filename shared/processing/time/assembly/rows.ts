// Work on rows of 32-bit floats.

export function takeChannel(source: usize, step: usize, target: usize, frames: i32): void {
  for (const end = target + frames * 4; target < end; source += step, target += 4) {
    store<f32>(target, f32(load<f64>(source)));
  }
}

export function divideChannel(sums: usize, weights: usize, target: usize, step: usize, frames: i32): void {
  for (const end = sums + frames * 4; sums < end; sums += 4, weights += 4, target += step) {
    store<f64>(target, load<f32>(sums) / load<f32>(weights));
  }
}

export function addRow(source: usize, target: usize, count: i32): void {
  for (const end = target + count * 4; target < end; source += 16, target += 16) {
    v128.store(target, f32x4.add(v128.load(target), v128.load(source)));
  }
}

export function takeMagnitudes(rows: usize, count: usize, rowBytes: usize, target: usize, bins: i32): void {
  for (const end = target + bins * 4; target < end; rows += 16, target += 16) {
    let power = f32x4.splat(0);
    for (let row = rows; row < rows + count * rowBytes; row += rowBytes) {
      const part = v128.load(row);
      power = f32x4.add(power, f32x4.mul(part, part));
    }
    v128.store(target, f32x4.sqrt(power));
  }
}

/** The rotors of two neighbouring bins. */
function rotorsAt(owners: usize, rotors: usize): v128 {
  return v128.load64_lane(rotors + load<u32>(owners, 4) * 8, v128.load64_zero(rotors + load<u32>(owners) * 8), 1);
}

export function rotateBins(spectrum: usize, row: usize, owners: usize, rotors: usize, target: usize, bins: i32): void {
  const last: usize = (bins - 1) * 4;
  for (let at: usize = 0; at < last; at += 16) {
    const low = rotorsAt(owners + at, rotors);
    const high = rotorsAt(owners + at + 8, rotors);
    const cosines = v128.shuffle<f32>(low, high, 0, 2, 4, 6);
    const sines = v128.shuffle<f32>(low, high, 1, 3, 5, 7);
    const real = v128.load(spectrum + at);
    const imaginary = v128.load(spectrum + row + at);
    v128.store(target + at, f32x4.sub(f32x4.mul(real, cosines), f32x4.mul(imaginary, sines)));
    v128.store(target + row + at, f32x4.add(f32x4.mul(real, sines), f32x4.mul(imaginary, cosines)));
  }
  // The first and the last bin are real, and cannot turn.
  for (let at: usize = 0; at <= last; at += last) {
    store<f32>(target + at, load<f32>(spectrum + at));
    store<f32>(target + row + at, 0);
  }
}
