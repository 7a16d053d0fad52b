// The samples of an edit list. Playback, drawing, analysis and saving all get theirs from here.
import type { Address } from '../dsp/kernels.ts';
import { resampled } from '../dsp/resampler.ts';
import { readPadded, type Signal, type Reading } from '../dsp/signal.ts';
import { demand } from '../errors.ts';
import { firstIndexWhere } from '../model/binary-search.ts';
import {
  fadeGain,
  listFrames,
  placeClips,
  untouchedFrames,
  type Clip,
  type EditList,
  type Layer,
  type PlacedClip,
} from '../model/edit-list.ts';
import { BLOCK_BYTES, sourceSignal, type SignalTools } from './source-signal.ts';

const MIX_BLOCK_SAMPLES = 1 << 12;
const MIN_PAGE_BYTES = 1 << 15;
/** As many layers as this each read whole blocks; more have smaller pages. */
const FULL_PAGE_LAYERS = 4;

/** The clip that holds a frame of the list. */
export function clipAt({ clips }: EditList, frame: number): PlacedClip {
  const placed = placeClips(clips);
  return placed[
    Math.min(
      placed.length - 1,
      firstIndexWhere(placed, ({ end }) => end > frame),
    )
  ];
}

/** The lowest frame of a layer's source among `count` frames of its clip from `offset` on. */
export const lowestSourceFrame = (clip: Clip, layer: Layer, offset: number, count: number): number =>
  layer.start + (layer.reversed ? clip.frames - offset - count : offset);

/** Reads `count` frames of a clip from `offset` on. */
type ClipReader = (offset: number, count: number, target: Address) => Reading;

/** A layer's source at the list's rate. Null for the constant 1. */
function layerInput(tools: SignalTools, list: EditList, clip: Clip, layer: Layer): Signal | null {
  const { source, start, sampleRate, routes } = layer;
  if (source === null) return null;
  const { channels } = tools.sources.track(source).format;
  demand(
    routes.every(({ from }) => from < channels),
    `the edits use a channel that source ${source} does not have`,
  );
  const shrinking = 2 ** Math.ceil(Math.log2(Math.max(1, clip.layers.length / FULL_PAGE_LAYERS)));
  const pageBytes = Math.max(MIN_PAGE_BYTES, BLOCK_BYTES / shrinking);
  if (sampleRate === list.sampleRate)
    return sourceSignal(tools, source, { start, end: start + clip.frames }, pageBytes);
  // The filter sees the whole source, so that cutting the clip in two changes no sample.
  const whole = sourceSignal(
    { ...tools, mostPageFrames: Infinity },
    source,
    { start: 0, end: Infinity },
    pageBytes / 4,
  );
  return resampled(tools.workspace, whole, sampleRate, list.sampleRate);
}

function mixingReader(tools: SignalTools, list: EditList, clip: Clip, inputs: (Signal | null)[]): ClipReader {
  const { workspace } = tools;
  const frameBytes = list.channels * 8;
  const mostChannels = inputs.reduce((most, input) => Math.max(most, input?.channels ?? 1), 1);
  const blockFrames = Math.ceil(MIX_BLOCK_SAMPLES / mostChannels);
  const block = workspace.allocate(blockFrames * mostChannels * 8);
  const factors = workspace.allocate(blockFrames * 8);
  const one = workspace.store(Float64Array.of(1));
  // A channel's first route sets its samples, and later ones add to them.
  const fed = new Set<number>();
  const adds = clip.layers.map(({ routes }) => routes.map(({ to }) => fed.size === fed.add(to).size));

  function workOutFades({ fades }: Layer, offset: number, count: number): Address {
    if (fades.length === 0) return 0;
    const gains = workspace.doubles(factors, count).fill(1);
    for (const fade of fades)
      for (let frame = 0; frame < count; frame++) gains[frame] *= fadeGain(fade, offset + frame);
    return factors;
  }

  function* mix(offset: number, count: number, target: Address): Reading {
    if (fed.size < list.channels) workspace.view.fill(0, target, target + count * frameBytes);
    for (const [index, layer] of clip.layers.entries()) {
      const input = inputs[index];
      if (input) yield* readPadded(workspace, input, lowestSourceFrame(clip, layer, offset, count), count, block);
      const inputBytes = (input?.channels ?? 0) * 8;
      const [first, step] = layer.reversed ? [block + (count - 1) * inputBytes, -inputBytes] : [block, inputBytes];
      const fading = workOutFades(layer, offset, count);
      layer.routes.forEach(({ from, to, gain }, route) => {
        const samples = input ? first + from * 8 : one;
        workspace.kernels.routeChannel(
          samples,
          step,
          target + to * 8,
          frameBytes,
          count,
          gain,
          fading,
          adds[index][route],
        );
      });
    }
  }

  return function* (offset, count, target) {
    for (let done = 0; done < count; done += blockFrames)
      yield* mix(offset + done, Math.min(blockFrames, count - done), target + done * frameBytes);
  };
}

function clipReader(tools: SignalTools, list: EditList, clip: Clip): ClipReader {
  const inputs = clip.layers.map((layer) => layerInput(tools, list, clip, layer));
  const untouched = untouchedFrames(list, clip);
  const [input] = inputs;
  if (!untouched || input?.channels !== list.channels) return mixingReader(tools, list, clip, inputs);
  return (offset, count, target) => readPadded(tools.workspace, input, untouched.start + offset, count, target);
}

/** Only the clip that is being read has buffers, so memory does not grow with the list. */
export function listSignal(tools: SignalTools, list: EditList): Signal {
  let current: { placed: PlacedClip; built: ClipReader; giveBack(): void } | undefined;
  return {
    channels: list.channels,
    start: 0,
    end: listFrames(list),
    *read(start, count, target) {
      for (let frame = start; frame < start + count;) {
        if (!current || frame < current.placed.start || frame >= current.placed.end) {
          const placed = clipAt(list, frame);
          current?.giveBack();
          current = { placed, ...tools.workspace.borrow(() => clipReader(tools, list, placed.clip)) };
        }
        const frames = Math.min(start + count, current.placed.end) - frame;
        yield* current.built(frame - current.placed.start, frames, target + (frame - start) * list.channels * 8);
        frame += frames;
      }
    },
  };
}
