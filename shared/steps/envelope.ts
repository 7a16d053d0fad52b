import { withEnvelope } from '../audio/edits/envelope.ts';
import { demand } from '../errors.ts';
import { factorOf } from '../model/measurements.ts';
import { parsePosition } from '../model/position.ts';
import { frameAfter, frameBeyond, identityMap } from '../model/time-map.ts';
import { defineStep } from './kind.ts';
import { number, paramType } from './params.ts';

const GAIN = number({ label: 'Gain', unit: 'dB', min: -200, max: 200 });

/** Reads `1s:0, 1:02.500:-12`: each point is a position, a colon and a gain. */
export function parsePoints(text: string): { position: string; decibels: number }[] {
  const points = text.split(/[\s,;]+/).filter(Boolean);
  demand(points.length > 0, 'give a point at least, such as 1.5s:-6');
  return points.map((point) => {
    const colon = point.lastIndexOf(':');
    demand(colon > 0, `"${point}" is not POSITION:DB, such as 1.5s:-6`);
    const position = point.slice(0, colon);
    parsePosition(position, 1);
    return { position, decibels: GAIN.read(point.slice(colon + 1)) as number };
  });
}

export const printPoints = (points: ReturnType<typeof parsePoints>): string =>
  points.map(({ position, decibels }) => `${position}:${decibels}`).join(',');

/** A point whose audio has been removed stands on the cut, or beyond the end that was cut off, so that a trim bends no ramp. */
const points = paramType(
  'points',
  (given) => printPoints(parsePoints(String(given))),
  (given, { timeline, timeMap }) =>
    parsePoints(given)
      .map(({ position, decibels }) => {
        const frame = parsePosition(position, timeline.sampleRate);
        demand(frame <= timeline.frames, `${position} is outside the audio, which has ${timeline.frames} frames`);
        return { frame: frameBeyond(timeMap, frame) ?? frameAfter(timeMap, frame), factor: factorOf(decibels) };
      })
      .sort((a, b) => a.frame - b.frame),
);

export const envelopeStep = defineStep({
  label: 'Gain envelope',
  help: 'ramp the gain between points, each a position and decibels: 1s:0,1.5s:-12',
  group: 'Level',
  params: { value: points({ label: 'Points', default: '0:0', required: true }) },
  range: 'no',
  edit: ({ list, span, frames }, { value }) =>
    value.every(({ factor }) => factor === 1)
      ? null
      : { list: withEnvelope(list, value, span.channels), timeMap: identityMap(frames) },
});
