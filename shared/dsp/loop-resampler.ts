// Resampling that keeps loops clean. Besides the bend in time (loop-warp.ts), the filter must not mix audio from outside
// a loop into it. So the frames near each end come from the loop played round, and are blended in on both sides:
//
//              ___________                   ___________
//   __________/     |     \_________________/     |     \__________   weight of the loop played round
//                 start                          end
import { createInterpolator, type Interpolator, type Spacing } from './interpolating-stage.ts';
import type { Address } from './kernels.ts';
import { warpFor, type Knot, type ResampledLoop } from './loop-warp.ts';
import { bandLimited, resampled } from './resampler.ts';
import { readPadded, type Signal, type Reading } from './signal.ts';
import type { Workspace } from './workspace.ts';

/** In frames at the lower rate: the blend outside the loop, the full weight inside it, and the blend after that. */
const ZONE = { outside: 64, full: 64, inside: 64 };
/** The audio that is kept to each side of a seam, in the same unit. It holds a zone and the filters' reach. */
const SEAM_REACH = 400;
const BLEND_SAMPLES = 1 << 11;
/** A shift in these steps can be added exactly to any frame's number. */
const SHIFT_STEP = 2 ** -18;
/** A knot that is this near its plain position bends nothing. */
const PLAIN_TOLERANCE = 1e-6;

/** Output frames that are read at one spacing. */
interface Run extends Spacing {
  start: number;
  end: number;
}

interface Zone extends Run {
  weight(frame: number): number;
}

/** Frames `start` to `end` of the line through a knot, with `step` input frames for each. `scale` oversamples. */
function runThrough(start: number, end: number, { frame, position }: Knot, step: number, scale: number): Run {
  return { start, end, step: step * scale, shift: Math.round((position / step - frame) / SHIFT_STEP) * SHIFT_STEP };
}

function bentRuns(knots: readonly Knot[], step: number, scale: number): Run[] {
  const isPlain = ({ frame, position }: Knot): boolean => Math.abs(frame * step - position) < PLAIN_TOLERANCE;
  return knots.slice(1).flatMap((last, index) => {
    const first = knots[index];
    if (isPlain(first) && isPlain(last)) return [];
    return runThrough(
      first.frame,
      last.frame,
      first,
      (last.position - first.position) / (last.frame - first.frame),
      scale,
    );
  });
}

/** Each loop played round, `reach` frames to either side of its seam, one after another. */
function seamsSignal(workspace: Workspace, input: Signal, loops: readonly ResampledLoop[], reach: number): Signal {
  return {
    channels: input.channels,
    start: 0,
    end: 2 * reach * loops.length,
    *read(start, count, target) {
      for (let frame = start; frame < start + count;) {
        const index = Math.floor(frame / (2 * reach));
        const { from } = loops[index];
        const length = from.end - from.start;
        const sinceSeam = frame - (2 * index + 1) * reach;
        const offset = sinceSeam - length * Math.floor(sinceSeam / length);
        const frames = Math.min(start + count - frame, reach - sinceSeam, length - offset);
        yield* readPadded(workspace, input, from.start + offset, frames, target + (frame - start) * input.channels * 8);
        frame += frames;
      }
    },
  };
}

/** From 1 at 0 to 0 at 1, with no kink. */
const fall = (part: number): number => (1 + Math.cos(Math.PI * Math.max(0, Math.min(1, part)))) / 2;

/** `seam` is where the loop's start lies in the seams' signal, and `unit` the output frames for one at the lower rate. */
function zonesOf(
  { from, to }: ResampledLoop,
  seam: number,
  unit: number,
  scale: number,
): Record<'outer' | 'inner', Zone[]> {
  const [outside, full, inside] = [ZONE.outside, ZONE.full, ZONE.inside].map((frames) => Math.ceil(frames * unit));
  const step = (from.end - from.start) / (to.end - to.start);
  const zone = (start: number, end: number, edge: number, weight: Zone['weight']): Zone => ({
    ...runThrough(start, end, { frame: edge, position: seam }, step, scale),
    weight,
  });
  // A short loop is wholly the loop played round, so that it repeats exactly.
  const isShort = to.end - to.start <= 2 * (full + inside);
  const depth = isShort ? (to.end - to.start) / 2 : full + inside;
  const weightAt = (distance: number): number => (isShort ? 1 : fall((distance - full) / inside));
  // The audio begins as it did, however soon the loop does.
  const wayIn = Math.min(outside, to.start);
  return {
    outer: [
      zone(to.start - wayIn, to.start, to.start, (frame) => fall((to.start - frame) / wayIn)),
      zone(to.end, to.end + outside, to.end, (frame) => fall((frame - to.end) / outside)),
    ],
    inner: [
      zone(to.start, to.start + Math.ceil(depth), to.start, (frame) => weightAt(frame - to.start)),
      zone(to.end - Math.floor(depth), to.end, to.end, (frame) => weightAt(to.end - frame)),
    ],
  };
}

/** Gives a function that blends the zones, in their order, into frames that have been read. */
function zoneBlender(
  workspace: Workspace,
  channels: number,
  zones: readonly Zone[],
  read: Interpolator,
): Signal['read'] {
  const blockFrames = Math.ceil(BLEND_SAMPLES / channels);
  const block = workspace.allocate(blockFrames * channels * 8);
  return function* (start, count, target) {
    for (const zone of zones) {
      const end = Math.min(zone.end, start + count);
      for (let first = Math.max(zone.start, start); first < end; first += blockFrames) {
        const frames = Math.min(blockFrames, end - first);
        yield* read(zone, first, frames, block);
        const looped = workspace.doubles(block, frames * channels);
        const samples = workspace.doubles(target + (first - start) * channels * 8, frames * channels);
        for (let frame = 0, index = 0; frame < frames; frame++) {
          const weight = zone.weight(first + frame);
          for (let channel = 0; channel < channels; channel++, index++) {
            samples[index] = (1 - weight) * samples[index] + weight * looped[index];
          }
        }
      }
    }
  };
}

/** As `resampled`, and the same far from any loop. Where loops contend, the earlier in the list wins. */
export function resampledWithLoops(
  workspace: Workspace,
  input: Signal,
  { fromRate, toRate }: { fromRate: number; toRate: number },
  loops: readonly ResampledLoop[],
): Signal {
  const plain = resampled(workspace, input, fromRate, toRate);
  if (loops.length === 0 || fromRate === toRate) return plain;
  const { channels } = input;
  const lowerRate = Math.min(fromRate, toRate);
  const limited = bandLimited(workspace, input, fromRate, lowerRate);
  const scale = limited.rate / fromRate;
  const { knots, slips } = warpFor(loops, fromRate / toRate);
  const runs = bentRuns(knots, fromRate / toRate, scale);
  const readBent = createInterpolator(workspace, limited.signal);

  const wrapping = loops.filter(({ seam }) => seam === 'wraps');
  const reach = Math.ceil((SEAM_REACH * fromRate) / lowerRate);
  const seams = bandLimited(workspace, seamsSignal(workspace, input, wrapping, reach), fromRate, lowerRate);
  const byLoop = wrapping
    .map((loop, index) =>
      zonesOf(loop, (2 * index + 1) * reach + slips[loops.indexOf(loop)], toRate / lowerRate, scale),
    )
    .reverse();
  // What lies inside a loop is heard again and again, so it goes over what lies outside another.
  const zones = [...byLoop.flatMap(({ outer }) => outer), ...byLoop.flatMap(({ inner }) => inner)];
  const blendZones = zoneBlender(workspace, channels, zones, createInterpolator(workspace, seams.signal));

  function* readWarped(start: number, count: number, target: Address): Reading {
    for (let frame = start; frame < start + count;) {
      const run = runs.find(({ end }) => end > frame);
      const isBent = run !== undefined && run.start <= frame;
      const frames = Math.min(start + count, isBent ? run.end : (run?.start ?? Infinity)) - frame;
      const address = target + (frame - start) * channels * 8;
      yield* isBent ? readBent(run, frame, frames, address) : readPadded(workspace, plain, frame, frames, address);
      frame += frames;
    }
  }

  return {
    ...plain,
    *read(start, count, target) {
      yield* readWarped(start, count, target);
      yield* blendZones(start, count, target);
    },
  };
}
