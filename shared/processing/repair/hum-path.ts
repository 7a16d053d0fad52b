// Follows hum of a known shape through cuts, stops and wow, roughly, with Viterbi's algorithm.
import type { Track } from '../../audio/analysis/damage/harmonics.ts';

/** Each state is a phase of the fundamental. One more stands for no hum. */
const PHASES = 128;
const ABSENT = PHASES;
const PHASE_STEP = (2 * Math.PI) / PHASES;
const COSINES = Float64Array.from({ length: PHASES }, (_, state) => Math.cos(state * PHASE_STEP));
const SINES = Float64Array.from({ length: PHASES }, (_, state) => Math.sin(state * PHASE_STEP));

/** As a share of a harmonic's power: no fit is taken to be closer than this. */
const MIN_MISFIT = 0.05;
// What a path pays for each spectrum, in the units of `addMisfits`.
const MOVE_COST = 2;
const JUMP_COST = 40;
const ABSENCE_COST = 0.5;

/** A harmonic of the hum, and what the audio has at its frequency. */
export interface TrackedHarmonic {
  multiple: number;
  real: number;
  imaginary: number;
  track: Track;
}

/** For each spectrum. */
export interface HumPath {
  /** How far the fundamental's phase is ahead. */
  phases: Float64Array;
  /** The share of the hum that is there. */
  gains: Float64Array;
  /** 1 where the phase has nothing to do with the one before. */
  jumps: Uint8Array;
}

/** Adds the logarithm of what each state would leave, so that a harmonic that music covers hardly counts. */
function addMisfits(costs: Float64Array, harmonics: readonly TrackedHarmonic[], index: number): void {
  const products = new Float64Array(PHASES + 1).fill(1);
  for (const { multiple, real, imaginary, track } of harmonics) {
    const power = real ** 2 + imaginary ** 2;
    const along = (track.real[index] * real + track.imaginary[index] * imaginary) / power;
    const across = (track.imaginary[index] * real - track.real[index] * imaginary) / power;
    const found = along ** 2 + across ** 2 + MIN_MISFIT + (multiple * PHASE_STEP) ** 2 / 4;
    products[ABSENT] *= found;
    for (let state = 0; state < PHASES; state++) {
      const turn = (multiple * state) & (PHASES - 1);
      products[state] *= found + 1 - 2 * (along * COSINES[turn] + across * SINES[turn]);
    }
  }
  for (let state = 0; state <= PHASES; state++) costs[state] += Math.log(products[state]);
  costs[ABSENT] += ABSENCE_COST;
}

const cheapestOf = (costs: Float64Array): number => costs.indexOf(costs.reduce((a, b) => Math.min(a, b)));

export function followHum(harmonics: readonly TrackedHarmonic[], usable: Uint8Array): HumPath {
  const count = usable.length;
  const origins = new Uint8Array(count * (PHASES + 1));
  let costs = new Float64Array(PHASES + 1);
  for (let index = 0; index < count; index++) {
    const cheapest = cheapestOf(costs);
    const next = new Float64Array(PHASES + 1).fill(costs[cheapest] + JUMP_COST);
    const from = origins.subarray(index * (PHASES + 1)).fill(cheapest, 0, PHASES + 1);
    for (let state = 0; state <= PHASES; state++) {
      for (let move = -1; move <= 1; move++) {
        const origin = state === ABSENT ? ABSENT : (state + move) & (PHASES - 1);
        const cost = costs[origin] + MOVE_COST * Math.abs(move);
        if (cost >= next[state]) continue;
        next[state] = cost;
        from[state] = origin;
      }
    }
    if (usable[index]) addMisfits(next, harmonics, index);
    costs = next;
  }

  const path = { phases: new Float64Array(count), gains: new Float64Array(count), jumps: new Uint8Array(count) };
  let state = cheapestOf(costs);
  let phase = state;
  for (let index = count - 1; index >= 0; index--) {
    const origin = origins[index * (PHASES + 1) + state];
    const move = ((origin - state + 1.5 * PHASES) % PHASES) - PHASES / 2;
    path.phases[index] = phase * PHASE_STEP;
    path.gains[index] = Number(state !== ABSENT);
    path.jumps[index] = Number(Math.abs(move) > 1 || (origin === ABSENT) !== (state === ABSENT));
    phase += move;
    state = origin;
  }
  return path;
}
