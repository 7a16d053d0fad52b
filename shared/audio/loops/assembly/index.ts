/** Double n of `target` is the sum over `count` values of i of `weights[i] * samples[n + i]`. It makes eight at a time. */
export function slidingSums(weights: usize, count: i32, samples: usize, target: usize, sums: i32): void {
  for (const end = target + sums * 8; target < end; target += 64, samples += 64) {
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let offset: usize = 0; offset < usize(count) * 8; offset += 8) {
      const weight = v128.load64_splat(weights + offset);
      const at = samples + offset;
      first = f64x2.add(first, f64x2.mul(weight, v128.load(at)));
      second = f64x2.add(second, f64x2.mul(weight, v128.load(at, 16)));
      third = f64x2.add(third, f64x2.mul(weight, v128.load(at, 32)));
      fourth = f64x2.add(fourth, f64x2.mul(weight, v128.load(at, 48)));
    }
    v128.store(target, first);
    v128.store(target, second, 16);
    v128.store(target, third, 32);
    v128.store(target, fourth, 48);
  }
}

/**
 * For each lag, finds the run of hops whose prints best match those that lie so many hops later. Each hop scores
 * `allowed` less its count of differing bits. Stores the run's score, its first hop and its end.
 */
export function matchRuns(prints: usize, count: i32, allowed: i32, target: usize): void {
  for (let lag = 0; lag < count; lag++, target += 12) {
    let score = 0;
    let start = 0;
    let best = 0;
    store<i32>(target, 0, 4);
    store<i32>(target, 0, 8);
    for (let hop = 0; hop < count - lag; hop++) {
      score += allowed - i32(popcnt(load<u64>(prints + hop * 8) ^ load<u64>(prints + (hop + lag) * 8)));
      start = select(hop + 1, start, score <= 0);
      score = max(score, 0);
      if (score <= best) continue;
      best = score;
      store<i32>(target, start, 4);
      store<i32>(target, hop + 1, 8);
    }
    store<i32>(target, best);
  }
}
