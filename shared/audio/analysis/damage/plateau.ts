// Clipping leaves flat tops with corners, at whatever level the audio was turned to afterwards. A crest is round.

/** Samples within `tolerance` of `level` are clipped. Dither or noise may have roughened them. */
export interface Plateau {
  level: number;
  tolerance: number;
  /** Grows with the flat samples, and with the sharpness of their corners. */
  evidence: number;
}

/** A round crest falls by up to this many times its own unevenness at the next sample. */
const MAX_CREST_DROP = 4.5;
/** A crest is far more often nearly flat than exactly so. */
const EXACT = { minLength: 3, minEvidence: 3 };
const ROUGH = { minLength: 5, minEvidence: 25 };
/** Dither spreads a level over three steps. */
const DITHER_STEPS = 2.5;
const MAX_ROUGHNESS = 0.003;

/** Of the samples above half the top: their smallest step, and whether they are flat by nature. */
function textureOf(heights: Float64Array, top: number): { step: number; isStepped: boolean } {
  let step = Infinity;
  let high = 0;
  let atTop = 0;
  let repeated = 0;
  for (let index = 1; index < heights.length; index++) {
    if (!(heights[index] > top / 2)) continue;
    const change = Math.abs(heights[index] - heights[index - 1]);
    high++;
    if (change > 0 && change < step) step = change;
    if (heights[index] >= top * (1 - MAX_ROUGHNESS)) atTop++;
    else if (change === 0) repeated++;
  }
  // A square wave is nearly all top, and audio whose samples are each held is flat everywhere.
  return { step, isStepped: atTop > 0.93 * high || repeated > 0.4 * (high - atTop) };
}

function evidenceOf(heights: Float64Array, top: number, tolerance: number, step: number): number {
  const { minLength, minEvidence } = tolerance > 0 ? ROUGH : EXACT;
  const unevenness = Math.max(step, tolerance);
  let evidence = 0;
  for (let end = 1, length = 0; end < heights.length; end++) {
    if (heights[end] >= top - tolerance) {
      length++;
      continue;
    }
    const drop = length < minLength ? 0 : top - Math.min(heights[end - length - 1], heights[end]);
    if (drop > MAX_CREST_DROP * unevenness) evidence += (length - 2) * Math.log(Math.min(drop / unevenness, 300) / 3);
    length = 0;
  }
  return evidence >= minEvidence ? evidence : 0;
}

/** The flat top of some samples of one channel, or with a `sign` of -1 their flat bottom. */
export function plateauOf(samples: Float64Array, sign: number): Plateau | null {
  const heights = new Float64Array(samples.length);
  let top = 0;
  for (let index = 0; index < samples.length; index++) {
    heights[index] = sign * samples[index];
    if (heights[index] > top) top = heights[index];
  }
  const { step, isStepped } = textureOf(heights, top);
  if (isStepped || !Number.isFinite(top + step)) return null;
  let best: Plateau | null = null;
  for (const tolerance of [0, DITHER_STEPS * step, MAX_ROUGHNESS * top]) {
    const evidence = tolerance < top / 20 ? evidenceOf(heights, top, tolerance, step) : 0;
    // A wider tolerance takes in sound samples too, so it must explain much more.
    if (evidence > 1.5 * (best?.evidence ?? 0)) best = { level: sign * top, tolerance, evidence };
  }
  return best;
}
