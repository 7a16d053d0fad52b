import { formatClock } from '../../../shared/model/position.ts';
import { frameAtLabel, labelling, picturesPerSecond } from '../../../shared/model/timecode.ts';
import { beatsSpanning, lineBeats, type BeatGrid } from '../../document/beat-grid.ts';
import { timecodeOf, type TimecodeScale } from '../../document/positions.ts';
import type { Viewport } from '../../document/viewport.ts';
import { formatCount } from '../../ui/format.ts';

const MIN_LABEL_PIXELS = 96;
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];

interface Tick {
  x: number;
  /** Null for the small ticks in between. */
  label: string | null;
}

/** The least of 1, 2 or 5 times a power of ten that reaches `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/** Ticks at round times, or at round frames if `sampleRate` is 0. */
export function rulerTicks(view: Viewport, sampleRate: number): Tick[] {
  const unitFrames = sampleRate || 1;
  const least = (MIN_LABEL_PIXELS * view.framesPerPixel) / unitFrames;
  const clockStep = CLOCK_STEPS.find((step) => step >= least) ?? 3600 * roundStep(least / 3600);
  const step = sampleRate === 0 ? Math.max(1, roundStep(least)) : least < 1 ? roundStep(least) : clockStep;
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const parts = sampleRate === 0 && step < 5 ? step : /^[0.]*2/.test(step.toFixed(9)) || step === 120 ? 4 : 5;
  const tickFrames = (step * unitFrames) / parts;
  const ticks: Tick[] = [];
  for (
    let tick = Math.floor(view.startFrame / tickFrames / parts) * parts;
    tick * tickFrames <= view.endFrame;
    tick++
  ) {
    const value = (tick / parts) * step;
    const label = tick % parts !== 0 ? null : sampleRate === 0 ? formatCount(value) : formatClock(value, decimals);
    ticks.push({ x: view.xOf(tick * tickFrames), label });
  }
  return ticks;
}

/** Ticks at round timecodes, and no closer than one picture. */
export function timecodeTicks(view: Viewport, scale: TimecodeScale): Tick[] {
  const { rate, sampleRate, start } = scale;
  const { perSecond, skipped } = labelling(rate);
  const pictureFrames = sampleRate / picturesPerSecond(rate.rate);
  const least = (MIN_LABEL_PIXELS * view.framesPerPixel) / pictureFrames;
  const steps = [
    ...[1, 2, 3, 5, 6, 10, 12, 15].filter((step) => perSecond % step === 0),
    ...CLOCK_STEPS.map((seconds) => seconds * perSecond),
  ];
  const step = steps.find((pictures) => pictures >= least) ?? 3600 * perSecond * roundStep(least / 3600 / perSecond);
  const small = step / ([5, 4, 3, 2].find((parts) => step % parts === 0) ?? 1);
  const pictures = (start + view.startFrame) / pictureFrames;
  // Skipped labels put a label ahead of the count of pictures, by this much or a few more.
  const ahead = 0.9 * skipped * Math.max(0, pictures / perSecond / 60 - 10);
  const ticks: Tick[] = [];
  for (let label = Math.floor((pictures + ahead) / step) * step; ; label += small) {
    const frame = frameAtLabel(label, sampleRate, rate) - start;
    if (frame > view.endFrame) return ticks;
    ticks.push({ x: view.xOf(frame), label: label % step === 0 ? timecodeOf(frame, scale) : null });
  }
}

/** Ticks at bars, beats or their parts. The labels count from 1, as `5` or `5.3`. */
export function barTicks(view: Viewport, grid: BeatGrid): Tick[] {
  const { origin, beatFrames, beatsInBar } = grid;
  const step = lineBeats(grid, view.framesPerPixel);
  const labelled = Math.max(1, beatsSpanning(grid, (MIN_LABEL_PIXELS / 2) * view.framesPerPixel));
  const ticks: Tick[] = [];
  let beat = Math.floor((view.startFrame - origin) / beatFrames / labelled) * labelled;
  for (; origin + beat * beatFrames <= view.endFrame; beat += step) {
    const bar = Math.floor(beat / beatsInBar);
    const label = labelled < beatsInBar ? `${bar + 1}.${beat - bar * beatsInBar + 1}` : String(bar + 1);
    ticks.push({ x: view.xOf(origin + Math.round(beat * beatFrames)), label: beat % labelled === 0 ? label : null });
  }
  return ticks;
}
