import { analyseList } from '../audio/analysis/lists.ts';
import { conform } from '../audio/edits/channels.ts';
import { allChannels, changeLayers, sliceClips, wholeSpan } from '../audio/edits/clips.ts';
import { copyAudio, describeConversion, mixedFor, withCopiedMarkers } from '../audio/edits/copies.ts';
import { withEnvelope, type EnvelopePoint } from '../audio/edits/envelope.ts';
import { amplify } from '../audio/edits/levels.ts';
import { mixIn } from '../audio/edits/timing.ts';
import { demand } from '../errors.ts';
import { counted } from '../model/describe.ts';
import { listFrames, type EditList } from '../model/edit-list.ts';
import { factorOf } from '../model/measurements.ts';
import { emptyMetadata } from '../model/metadata.ts';
import { frameBeyond } from '../model/time-map.ts';
import { parsePosition } from '../model/position.ts';
import { defineStep, type StepContext } from './kind.ts';
import { file, number, position, toggle, type Param } from './params.ts';

/** The level falls before a sound, stays down through a pause shorter than `hold`, and rises after it. */
const DUCKING_SECONDS = { fall: 0.15, hold: 1, rise: 0.5 };

/** The gain of what makes way for `leader`, whose first frame lies at `offset`. */
async function duckingFor(
  { sources, sampleRate, control }: StepContext,
  leader: EditList,
  offset: number,
  factor: number,
): Promise<EnvelopePoint[]> {
  const audio = { ...wholeSpan(leader), sampleRate };
  const [fall, hold, rise] = Object.values(DUCKING_SECONDS).map((seconds) => Math.ceil(seconds * sampleRate));
  const { silenceThreshold: thresholdDb } = await analyseList(
    sources,
    leader,
    audio,
    { silenceThreshold: {} },
    control,
  );
  const { sounds } = await analyseList(sources, leader, audio, { sounds: { thresholdDb, gapFrames: hold } }, control);
  return sounds.flatMap(({ position: start, length }) => [
    { frame: offset + start - fall, factor: 1 },
    { frame: offset + start, factor },
    { frame: offset + start + length, factor },
    { frame: offset + start + length + rise, factor: 1 },
  ]);
}

/** The same frames, at a rate that is `factor` times as high. A list keeps its file's rate when an export states another. */
const relabelled = (list: EditList, factor: number): EditList => ({
  ...list,
  sampleRate: list.sampleRate * factor,
  clips: changeLayers(list.clips, (layer) => ({ ...layer, sampleRate: layer.sampleRate * factor })),
});

const POSITION = position({ label: 'At', otherwise: 'the start' });

/** A place that is cut off the start is negative, as the rest of the overlay may still lie in the result. */
const place: Param<number | null | undefined> = {
  ...POSITION,
  resolve(given, scope) {
    const frame = POSITION.resolve(given, scope);
    if (frame !== null) return frame;
    const beyond = frameBeyond(scope.timeMap, parsePosition(given, scope.timeline.sampleRate));
    return beyond !== null && beyond < 0 ? beyond : null;
  },
};

export const overlayStep = defineStep({
  label: 'Overlay a file',
  help: 'mix another file in, with its markers',
  group: 'Edit',
  params: {
    value: file({ label: 'File', required: true }),
    at: place,
    gain: number({ label: 'Gain', unit: 'dB', min: -100, max: 40, default: 0 }),
    duck: number({ label: 'Duck the audio by', unit: 'dB', min: -60, max: 60, default: 0 }),
    under: toggle({ label: 'Duck the file instead', default: false }),
    grow: toggle({ label: 'Lengthen the audio to hold it', default: true }),
  },
  range: 'no',
  reshapes: true,
  async apply(context, { value, at: given = 0, gain, duck, under, grow }) {
    const { list, frames, sampleRate, span, quick, say } = context;
    demand(given !== null, 'overlay at: that position is not in the result');
    const opened = await context.open(value);
    const channels = span.channels ?? allChannels(list.channels);
    demand(listFrames(opened.list) > 0, `${value} has no audio to overlay`);
    demand(list.sampleRate > 0 && opened.list.sampleRate > 0, `${value} cannot be overlaid, as a sample rate is 0`);
    const at = Math.max(0, given);
    const part = { ...wholeSpan(opened.list), start: Math.round(((at - given) * opened.list.sampleRate) / sampleRate) };
    if (!grow)
      part.end = Math.min(part.end, part.start + Math.ceil(((frames - at) * opened.list.sampleRate) / sampleRate));
    if (part.start >= part.end) {
      say('nothing is overlaid, as its place is not in the result');
      return null;
    }
    const copy = { ...copyAudio(opened.list, opened.metadata, part), loops: [] };
    const remixed = mixedFor(copy, context.metadata, channels.length);
    let added = conform(relabelled(remixed, list.sampleRate / sampleRate), { ...list, channels: channels.length });
    if (!grow) added = { ...added, clips: sliceClips(added.clips, 0, frames - at) };
    let own = list;
    if (duck !== 0 && !quick) {
      const factor = factorOf(-Math.abs(duck));
      if (under) added = withEnvelope(added, await duckingFor(context, list, -at, factor));
      else own = withEnvelope(own, await duckingFor(context, added, at, factor), span.channels);
    }
    const end = at + listFrames(added);

    for (const phrase of describeConversion(opened.list, { channels: channels.length, sampleRate }))
      say(`the overlay is ${phrase}`);
    if (end > frames) say(`the audio grows by ${counted(end - frames, 'frame')}, to the end of the overlay`);
    const { markers, comments } = withCopiedMarkers(emptyMetadata(), copy, at, sampleRate).metadata;
    return {
      ...mixIn(own, at, channels, amplify(added, wholeSpan(added), factorOf(gain)).list),
      markers: markers.map(({ id, position: start, length, name }) => ({
        position: start,
        length,
        name,
        comments: comments.filter(({ markerId }) => markerId === id),
      })),
    };
  },
});
