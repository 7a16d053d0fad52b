// A tick is a few frames that share one level and one ramp of the gain. Its count of frames is a multiple of 8.
import { listCandidates, ROUGH_PAIRS, roughen } from '../../../audio/analysis/levels/assembly/rough-peak';
import { FINE_PAIRS, greatestFloat, peaksOfGaps } from '../../../audio/analysis/levels/assembly/true-peak';
import { greaterLane, held, heldMagnitudeBits, loadPair, raisePeaks } from '../../../dsp/assembly/vectors';

/** Lower than the meter's share, since a peak that is missed here stays in the audio. */
const CANDIDATE_SHARE: f32 = 0.8;
/** What rounding to eight bits can take from a crest, as a share of the loudest sample. */
const ROUNDING_SHARE: f32 = 0.01;
/** No crest is this much greater than every sample: the magnitudes of the fine filter's taps add up to less. */
const MAX_CREST: f32 = 2.6;

export function findTickPeaks(source: usize, ticks: i32, tickSamples: i32, peaks: usize): void {
  const magnitudeBits = heldMagnitudeBits();
  for (const peaksEnd = peaks + 8 * ticks; peaks < peaksEnd; peaks += 8) {
    let early = f64x2.splat(0);
    let late = early;
    for (const end = source + 8 * tickSamples; source < end; source += 64) {
      early = f64x2.pmax(
        early,
        raisePeaks(v128.and(v128.load(source), magnitudeBits), v128.load(source, 16), magnitudeBits),
      );
      late = f64x2.pmax(
        late,
        raisePeaks(v128.and(v128.load(source, 32), magnitudeBits), v128.load(source, 48), magnitudeBits),
      );
    }
    store<f64>(peaks, greaterLane(f64x2.pmax(early, late)));
  }
}

/** Copies one channel to 32-bit floats, and gives its peak. */
function toPlane(source: usize, frameBytes: i32, plane: usize, count: i32): f32 {
  let peaks = f32x4.splat(0);
  for (const end = plane + 4 * count; plane < end; plane += 16, source += 4 * frameBytes) {
    const early = f32x4.demote_f64x2_zero(loadPair(source, source + frameBytes));
    const late = f32x4.demote_f64x2_zero(loadPair(source + 2 * frameBytes, source + 3 * frameBytes));
    const floats = v128.shuffle<u64>(early, late, 0, 2);
    v128.store(plane, floats);
    peaks = f32x4.pmax(peaks, f32x4.abs(floats));
  }
  return greatestFloat(peaks);
}

export function raiseToTruePeaks(
  source: usize,
  frames: i32,
  frameBytes: i32,
  tickFrames: i32,
  ceiling: f32,
  table: usize,
  scratch: usize,
  peaks: usize,
): void {
  const count = frames + 2 * FINE_PAIRS;
  const samplePeak = toPlane(source - FINE_PAIRS * frameBytes, frameBytes, scratch, count);
  if (samplePeak * MAX_CREST < ceiling) return;
  const loudest = max(ceiling, samplePeak);
  const plane = scratch + 4 * FINE_PAIRS;
  const rough = scratch + 4 * count;
  let list = rough + 2 * count;
  roughen(plane - 4 * ROUGH_PAIRS, rough, frames + 2 * ROUGH_PAIRS + 1, loudest);
  const share = (CANDIDATE_SHARE * ceiling) / loudest - ROUNDING_SHARE;
  const listEnd = listCandidates(rough + 2 * ROUGH_PAIRS, frames, share, list);
  const one = held(f32x4.splat(1));
  const half = held(f32x4.splat(0.5));
  const tickShift = ctz(tickFrames);
  for (; list < listEnd; list += 4) {
    const frame = load<i32>(list);
    const peak = f64(greatestFloat(inline.always(peaksOfGaps(plane + 4 * frame, table, one, half))));
    const at = peaks + 8 * (frame >> tickShift);
    v128.store64_lane(at, f64x2.pmax(v128.load64_zero(at), f64x2.splat(peak)), 0);
  }
}

export function applyGains(
  source: usize,
  band: usize,
  target: usize,
  ticks: i32,
  tickSamples: i32,
  gains: usize,
  ramp: usize,
): void {
  for (const gainsEnd = gains + 8 * ticks; gains < gainsEnd; gains += 8) {
    const start = f64x2.splat(load<f64>(gains) - 1);
    const rise = f64x2.splat(load<f64>(gains, 8) - load<f64>(gains));
    for (let at = ramp; at < ramp + 8 * tickSamples; at += 32, source += 32, band += 32, target += 32) {
      const early = f64x2.add(start, f64x2.mul(rise, v128.load(at)));
      const late = f64x2.add(start, f64x2.mul(rise, v128.load(at, 16)));
      v128.store(target, f64x2.add(v128.load(source), f64x2.mul(early, v128.load(band))));
      v128.store(target, f64x2.add(v128.load(source, 16), f64x2.mul(late, v128.load(band, 16))), 16);
    }
  }
}
