import { heldDoubles } from '../../../dsp/assembly/vectors';

function cosines(phase: f64, speed: f64): v128 {
  return f64x2(Math.cos(phase), Math.cos(phase + speed));
}

export function addTone(target: usize, count: i32, phase: f64, speed: f64, from: f64, to: f64): void {
  // Each pair of samples follows from the two pairs before it.
  const factor = heldDoubles(2 * Math.cos(2 * speed));
  const slope = (to - from) / count;
  const rise = heldDoubles(2 * slope);
  let amplitudes = f64x2(from, from + slope);
  let previous = cosines(phase - 2 * speed, speed);
  let current = cosines(phase, speed);
  for (; count >= 2; count -= 2, target += 16) {
    v128.store(target, f64x2.add(v128.load(target), f64x2.mul(current, amplitudes)));
    const next = f64x2.sub(f64x2.mul(current, factor), previous);
    previous = current;
    current = next;
    amplitudes = f64x2.add(amplitudes, rise);
  }
  if (count > 0) store<f64>(target, load<f64>(target) + f64x2.extract_lane(f64x2.mul(current, amplitudes), 0));
}
