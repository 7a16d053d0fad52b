// The audio on its way through steps, and the steps that need no samples.
import { wholeSpan, type Span } from '../../audio/edits/clips.ts';
import { demand } from '../../errors.ts';
import { noChange, tempoFactor } from '../../model/audio-change.ts';
import type { AudioFormat } from '../../model/audio.ts';
import { listFrames, type EditList } from '../../model/edit-list.ts';
import type { NewMarker } from '../../model/edits.ts';
import type { Loop } from '../../model/metadata.ts';
import { placeLoop } from '../../model/parts/loops.ts';
import { printStep, type Step } from '../../model/step.ts';
import {
  composeMaps,
  identityMap,
  mergeRanges,
  moveLoop,
  movePoint,
  moveRange,
  type TimeMap,
} from '../../model/time-map.ts';
import { isInstant, type EditContext, type StepReport, type StepResult } from '../kind.ts';
import type { ParamScope } from '../params.ts';
import { kindOf } from '../table.ts';
import { CHANNELS, checkStep, resolveParams } from './check.ts';
import { namedRanges, trackNames, type Timeline } from './positions.ts';

/** What steps start from. Their positions count the frames of `list`. */
export interface StepsInput extends Timeline {
  list: EditList;
  /** How the file stores its audio. */
  format: AudioFormat;
}

/** One step on one of its ranges, or on all of them. */
export interface StepCall {
  context: EditContext;
  params: Record<string, unknown>;
}

export function moveMarkers(markers: readonly NewMarker[], timeMap: TimeMap): NewMarker[] {
  return markers.flatMap((marker) => {
    const { position, length = 0 } = marker;
    const range = length > 0 ? moveRange(timeMap, { start: position, end: position + length }) : null;
    const moved = length > 0 ? range?.start : movePoint(timeMap, position);
    return typeof moved === 'number' ? { ...marker, position: moved, length: range ? range.end - range.start : 0 } : [];
  });
}

/** What a step's result says of a span of `list` whose pitch it has moved. `timeMap` is the step's own. */
export function transposed(
  list: EditList,
  span: Span,
  timeMap: TimeMap,
  semitones = 0,
): Pick<StepResult, 'semitones' | 'transpositions'> {
  if (semitones === 0 || (span.end - span.start === listFrames(list) && !span.channels)) return { semitones };
  return { transpositions: [{ ...span, end: span.end + timeMap.frames - timeMap.oldFrames, semitones }] };
}

/** Checked steps, less those that are off. Neighbours that differ only in their ranges are joined where that is quicker. */
export function activeSteps(given: readonly (Step | string)[]): Step[] {
  const steps: Step[] = [];
  const allButRange = (step: Step): string => printStep({ ...step, range: undefined });
  for (const step of given.map(checkStep).filter(({ off }) => !off)) {
    const last = steps.at(-1);
    const ranges = step.range === undefined ? undefined : [step.range].flat();
    if (
      ranges &&
      Array.isArray(last?.range) &&
      kindOf(step.step).takesAllRanges &&
      allButRange(last) === allButRange(step)
    )
      for (const range of ranges) last.range.push(range);
    else steps.push({ ...step, range: ranges });
  }
  return steps;
}

export class Chain {
  readonly input: StepsInput;
  readonly #report: StepReport;
  /** All the steps so far as one. Its list is the input's own until a step changes something. */
  result: Required<StepResult>;

  constructor(input: StepsInput, report: StepReport) {
    this.input = input;
    this.#report = report;
    this.result = {
      list: input.list,
      timeMap: identityMap(listFrames(input.list)),
      markers: [],
      loop: null,
      bpm: null,
      semitones: 0,
      transpositions: [],
      history: [],
    };
  }

  add(next: StepResult | null): void {
    if (!next) return;
    const { timeMap, markers, loop, bpm, semitones, transpositions, history } = this.result;
    this.result = {
      list: next.semitones ? { ...next.list, semitones: (next.list.semitones ?? 0) + next.semitones } : next.list,
      timeMap: composeMaps(timeMap, next.timeMap),
      markers: [...moveMarkers(markers, next.timeMap), ...(next.markers ?? [])],
      loop: next.loop ?? (loop && moveLoop(next.timeMap, loop)),
      bpm: next.bpm ?? (bpm && bpm * (tempoFactor({ ...noChange(this.input.format, 0), timeMap: next.timeMap }) ?? 1)),
      semitones: semitones + (next.semitones ?? 0),
      transpositions: transpositions
        .flatMap((part) => {
          const moved = moveRange(next.timeMap, part);
          return moved ? { ...part, start: moved.start, end: moved.end } : [];
        })
        .concat(next.transpositions ?? []),
      history: [...new Set([...history, ...(next.history ?? [])])],
    };
  }

  /** The input's loops that are left, where they are now. */
  get loops(): Loop[] {
    const loops = this.input.metadata.loops.flatMap((loop) => {
      const placed = placeLoop(loop, this.result.timeMap);
      return placed ? { ...loop, start: placed.start, end: placed.end } : [];
    });
    const { loop } = this.result;
    return loop ? loops.toSpliced(0, 1, { start: loop.start, end: loop.end, mode: 'forward' }) : loops;
  }

  /** The calls that one of `activeSteps` takes. Each is worked out once the one before it has been added. */
  *calls(step: Step): Generator<StepCall> {
    const kind = kindOf(step.step);
    const { input } = this;
    const given = step.range === undefined ? null : [step.range].flat();
    const action = kind.takesAllRanges ? step.step : `apply ${step.step} to`;
    const named = given?.flatMap((range) => namedRanges(input, range, kind.range === 'kept' ? null : action));
    const ranges =
      named && (named.length > 1 && (kind.takesAllRanges || kind.range === 'kept') ? mergeRanges(named) : named);
    if (kind.range === 'kept') demand(ranges?.length === 1, `${step.step} takes one range, not ${ranges?.length}`);
    if (ranges?.every((range) => !moveRange(this.result.timeMap, range))) {
      demand(kind.range !== 'kept', 'all that the trim keeps is deleted');
      if (!kind.takesAllRanges)
        this.#report.add('changed', `"${printStep(step)}" does nothing, as its audio is not in the result`, true);
    }
    for (const some of !ranges ? [null] : kind.takesAllRanges ? [ranges] : ranges.map((range) => [range])) {
      const { list, timeMap } = this.result;
      const scope = this.#scope();
      const chosen =
        step.channels && [...new Set(CHANNELS.resolve(step.channels as never, scope))].sort((a, b) => a - b);
      const channels = chosen && chosen.length < list.channels ? chosen : undefined;
      const moved = some ? mergeRanges(some.flatMap((range) => moveRange(timeMap, range) ?? [])) : [wholeSpan(list)];
      const spans = moved.map((range): Span => ({ ...range, channels }));
      if (spans.length === 0) continue;
      const context: EditContext = {
        list,
        timeMap,
        spans,
        span: spans[0],
        hasRange: ranges !== undefined,
        frames: listFrames(list),
        channels: list.channels,
        sampleRate: input.sampleRate,
        format: input.format,
        metadata: input.metadata,
        loops: this.loops,
        report: this.#report,
        say: (message) => this.#report.add('changed', message, true),
      };
      yield { context, params: resolveParams(step, scope) };
    }
  }

  /** Applies one of `activeSteps`, which must be instant. */
  edit(step: Step): void {
    const kind = kindOf(step.step);
    demand(isInstant(kind), `the step ${step.step} must read the audio`);
    for (const { context, params } of this.calls(step)) this.add(kind.edit(context, params));
  }

  /** Channels are counted and named as the steps so far have left them. */
  #scope(): ParamScope {
    const { input, result } = this;
    const { metadata } = input;
    const names = trackNames(metadata);
    const before = input.list.channelOrigins;
    const after = result.list.channelOrigins;
    const tracks =
      after === before
        ? [...names]
        : after.map((origin) => (origin === null ? '' : (names[before.indexOf(origin)] ?? '')));
    const production = metadata.production && { ...metadata.production, tracks };
    return {
      timeMap: result.timeMap,
      timeline: { ...input, channels: after.length, metadata: { ...metadata, production } },
    };
  }
}

/** As `runSteps`, for steps that are all instant. */
export function runInstantSteps(
  input: StepsInput,
  steps: readonly (Step | string)[],
  report: StepReport,
): Required<StepResult> {
  const chain = new Chain(input, report);
  for (const step of activeSteps(steps)) chain.edit(step);
  return chain.result;
}
