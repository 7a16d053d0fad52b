// Works out whether writing a list in a format loses bits, and so whether it needs dither.
import { AudioReader } from '../audio/audio-reader.ts';
import type { AudioSources } from '../audio/sources.ts';
import { FLOAT64_EXACT_BITS, holdsAllValues } from '../audio/treatment.ts';
import { codecOf } from '../codecs/table.ts';
import { throwIfCancelled, type JobControl } from '../job-control.ts';
import type { AudioFormat } from '../model/audio.ts';
import { isComputed, listSources, type EditList } from '../model/edit-list.ts';

const FIRST_PROBE_SAMPLES = 1 << 13;
const MAX_PROBE_SAMPLES = 1 << 17;

/** Whether any of a list's samples are new values. With `source`, only those that it has a part in count. */
export const hasComputedSamples = (list: EditList, source?: number): boolean =>
  list.clips.some((clip) =>
    clip.layers.some(
      (layer) =>
        (source ?? layer.source) === layer.source &&
        (layer.rendered || layer.routes.some(({ to }) => isComputed(list, clip, to))),
    ),
  );

/** The samples that a list takes from one source as they are. */
function plainShare(list: EditList, source: number): EditList {
  const clips = list.clips.map((clip) => ({
    ...clip,
    layers: clip.layers
      .filter((layer) => layer.source === source)
      .map((layer) => ({ ...layer, routes: layer.routes.filter(({ to }) => !isComputed(list, clip, to)) }))
      .filter(({ routes }) => routes.length > 0),
  }));
  return { ...list, clips: clips.filter(({ layers }) => layers.length > 0) };
}

/** It stops at the first sample that does not fit, which in most audio is among the first that are not silent. */
async function fits(reader: AudioReader, target: AudioFormat, control: JobControl): Promise<boolean> {
  const isFloat = codecOf(target).kind === 'float';
  const scale = 2 ** (target.bitsPerSample - 1);
  let samples = new Float64Array(FIRST_PROBE_SAMPLES);
  for (let frame = 0; frame < reader.frames;) {
    throwIfCancelled(control);
    const frames = await reader.read(frame, samples);
    for (let index = 0; index < frames * reader.channels; index++) {
      const sample = samples[index];
      if (isFloat ? !Object.is(Math.fround(sample), sample) : Math.floor(sample * scale) !== sample * scale)
        return false;
    }
    frame += frames;
    if (samples.length < MAX_PROBE_SAMPLES) samples = new Float64Array(2 * samples.length);
  }
  return true;
}

/**
 * Packing keeps only the valid bits. Some programs set those below them too, and such audio gets all its stored bits,
 * so that no sample changes.
 */
export async function withUsedBits(
  sources: AudioSources,
  list: EditList,
  target: AudioFormat,
  control: JobControl,
): Promise<AudioFormat> {
  const { bits } = codecOf(target);
  for (const number of target.bitsPerSample < bits ? listSources(list) : []) {
    const track = sources[number]?.track;
    if (!track || track.packing || !holdsAllValues(track.format, target)) continue;
    if (!(await fits(new AudioReader(sources, plainShare(list, number)), target, control)))
      return { ...target, bitsPerSample: bits };
  }
  return target;
}

export interface Narrowing {
  /** Sources that lose bits. */
  reduced: number[];
  /** Sources in a wider format whose untouched samples fit all the same, as a 16-bit recording stored as floats does. */
  fitting: number[];
}

/** Without `probes` it reads no audio, and bits count as lost if they could be. */
export async function findNarrowing(
  sources: AudioSources,
  list: EditList,
  target: AudioFormat,
  probes: boolean,
  control: JobControl,
): Promise<Narrowing> {
  const narrowing: Narrowing = { reduced: [], fitting: [] };
  if (codecOf(target).kind === 'compressed') return narrowing;
  const rendered = new Set(
    list.clips.flatMap(({ layers }) => layers.flatMap((layer) => (layer.rendered ? layer.source : []))),
  );
  // What steps have rendered stands for the document's own audio.
  const own = sources[0]?.track.format;
  if (rendered.size > 0 && own && !holdsAllValues(own, target)) narrowing.reduced.push(0);
  for (const number of listSources(list).filter((each) => !rendered.has(each))) {
    const source = sources[number];
    if (!source || holdsAllValues(source.track.format, target)) continue;
    const { format } = source.track;
    // Decoding has already rounded such integers, so their samples cannot show that nothing is lost.
    const isExact = codecOf(format).kind === 'float' || format.bitsPerSample <= FLOAT64_EXACT_BITS;
    const isFitting =
      probes && isExact && (await fits(new AudioReader(sources, plainShare(list, number)), target, control));
    if (isFitting) narrowing.fitting.push(number);
    if (!isFitting || hasComputedSamples(list, number)) narrowing.reduced.push(number);
  }
  return narrowing;
}
