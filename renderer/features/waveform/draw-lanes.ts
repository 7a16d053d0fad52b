import { speakersOf } from '../../../shared/model/parts/channel-layout.ts';
import { factorOf } from '../../../shared/model/measurements.ts';
import { PEAK_SCALE } from '../../../shared/dsp/peaks.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { fill, type Surface } from '../../ui/canvas.ts';
import { palette } from '../../ui/palette.ts';
import { textWidth } from './text-width.ts';

const MIN_LANE_PIXELS = 8;
/** From this spacing on, samples are drawn as points. */
const POINT_PIXELS = 5;
/** WAV's speakers, in the order of their bits. */
const MAX_TRACK_LETTERS = 32;
const SPEAKERS = 'L R C LFE Lb Rb Lc Rc Cb Ls Rs T Tfl Tfc Tfr Tbl Tbc Tbr'.split(' ');

export interface Lane {
  channel: number;
  top: number;
  height: number;
}

/** A lane for each channel, as far as there is room. */
export function layOutLanes(channels: number, top: number, bottom: number): Lane[] {
  const count = Math.max(1, Math.min(channels, Math.floor((bottom - top) / MIN_LANE_PIXELS)));
  const edge = (lane: number): number => Math.round(top + ((bottom - top) * lane) / count);
  return Array.from({ length: count }, (_, channel) => ({
    channel,
    top: edge(channel),
    height: edge(channel + 1) - edge(channel),
  }));
}

/** The height of a sample in its lane. What lies outside stands at the edge, and NaN in the middle. */
const yOf = ({ top, height }: Lane, sample: number): number =>
  top + height / 2 - Math.max(-1, Math.min(1, sample || 0)) * (height / 2 - 2);

export function drawGrid(surface: Surface, lanes: Lane[]): void {
  for (const lane of lanes) {
    for (const level of lane.height > 60 ? [-0.5, 0, 0.5] : [0]) {
      fill(
        surface,
        level === 0 ? palette.value.line : palette.value.grid,
        0,
        Math.floor(yOf(lane, level)),
        surface.width,
        1,
      );
    }
    if (lane.channel > 0) fill(surface, palette.value.line, 0, lane.top, surface.width, 1);
  }
}

/** A line on either side of each lane's middle, with its level in the first lane. `gain` is the view's. */
export function drawThreshold(surface: Surface, lanes: Lane[], decibels: number, gain: number): void {
  const { proposal, canvas, text } = palette.value;
  const level = factorOf(decibels) * gain;
  for (const lane of lanes) {
    for (const side of [level, -level]) fill(surface, proposal, 0, Math.floor(yOf(lane, side)), surface.width, 1);
  }
  if (lanes.length === 0) return;
  const [label, y] = [`Threshold −${-decibels} dB`, Math.max(lanes[0].top + 8, yOf(lanes[0], level) - 9)];
  fill(surface, canvas, 28, y - 8, textWidth(surface.context, label) + 8, 15);
  surface.context.fillStyle = text;
  surface.context.fillText(label, 32, y);
}

interface SampleRun {
  samples: Float32Array;
  channels: number;
  firstX: number;
  pixelsPerFrame: number;
  gain: number;
  color: string;
}

export function drawSamples({ context }: Surface, lane: Lane, run: SampleRun): void {
  const { samples, channels, firstX, pixelsPerFrame, gain } = run;
  const [line, points] = [new Path2D(), new Path2D()];
  for (let index = lane.channel, x = firstX; index < samples.length; index += channels, x += pixelsPerFrame) {
    const y = yOf(lane, samples[index] * gain);
    line.lineTo(x, y);
    if (pixelsPerFrame < POINT_PIXELS) continue;
    points.moveTo(x + 2.5, y);
    points.arc(x, y, 2.5, 0, 2 * Math.PI);
  }
  Object.assign(context, { strokeStyle: run.color, fillStyle: run.color, lineWidth: 1, lineJoin: 'bevel' });
  context.stroke(line);
  context.fill(points);
}

function drawPeaks(
  { context, pixelRatio }: Surface,
  lane: Lane,
  peaks: Int16Array,
  channels: number,
  gain: number,
): void {
  const stride = channels * 2;
  // Rectangles on whole device pixels need no blending.
  context.save();
  context.resetTransform();
  context.fillStyle = palette.value.wave;
  for (let at = lane.channel * 2, column = 0; at < peaks.length; at += stride, column++) {
    if (peaks[at] > peaks[at + 1]) continue;
    // Each column reaches to its neighbour, so that a steep line has no gaps.
    const low = Math.min(peaks[at], column > 0 ? peaks[at - stride + 1] : Infinity);
    const high = Math.max(peaks[at + 1], column > 0 ? peaks[at - stride] : -Infinity);
    const top = Math.floor(yOf(lane, (high * gain) / PEAK_SCALE) * pixelRatio);
    const bottom = Math.floor(yOf(lane, (low * gain) / PEAK_SCALE) * pixelRatio);
    context.fillRect(column, top, 1, bottom - top + 1);
  }
  context.restore();
}

export function drawWaveform(
  surface: Surface,
  lanes: Lane[],
  { view, waveform, channels, frames }: EditorDocument,
): void {
  if (waveform.whole.state.revision + waveform.tileRevision.value === 0) return;
  const framesPerColumn = view.framesPerPixel / surface.pixelRatio;
  if (framesPerColumn >= 2) {
    // Columns are fixed to the file, so that the picture does not shimmer as it scrolls.
    const startFrame = Math.round(view.startFrame / framesPerColumn) * framesPerColumn;
    const peaks = waveform.peaks(
      { startFrame, framesPerColumn, count: Math.ceil(surface.width * surface.pixelRatio) },
      true,
    );
    for (const lane of lanes) drawPeaks(surface, lane, peaks, channels, view.gain);
    return;
  }
  const first = Math.floor(view.startFrame);
  const samples = waveform.samples(first, Math.min(frames, Math.ceil(view.endFrame) + 1));
  if (!samples) return;
  const run = {
    samples,
    channels,
    firstX: view.xOf(first) + 0.5,
    pixelsPerFrame: 1 / view.framesPerPixel,
    gain: view.gain,
  };
  for (const lane of lanes) drawSamples(surface, lane, { ...run, color: palette.value.wave });
}

/** Names the channels, and gives the level of the grid lines. */
export function drawLaneLabels(
  surface: Surface,
  { lanes, waveLanes }: Record<'lanes' | 'waveLanes', Lane[]>,
  { channels, metadata, view }: EditorDocument,
): void {
  const { context } = surface;
  const speakers = (speakersOf(metadata, channels) ?? (channels === 2 ? [1, 2] : [])).map(
    (bit) => SPEAKERS[Math.log2(bit)],
  );
  const nameOf = (channel: number): string => {
    const track = metadata.production?.tracks[channel]?.slice(0, MAX_TRACK_LETTERS) ?? '';
    return `${channels > 1 ? (speakers[channel] ?? channel + 1) : ''}  ${track}`.trim();
  };
  const label = (text: string, x: number, y: number): void => {
    const width = textWidth(context, text);
    const left = x < 0 ? surface.width + x - width : x;
    context.globalAlpha = 0.8;
    fill(surface, palette.value.canvas, left - 3, y - 7, width + 6, 14);
    Object.assign(context, { globalAlpha: 1, fillStyle: palette.value.muted });
    context.fillText(text, left, y + 0.5);
  };
  for (const lane of lanes) {
    if (nameOf(lane.channel) !== '' && lane.height >= 14)
      label(nameOf(lane.channel), 7, lane.top + Math.min(12, lane.height / 2));
    if (lane.height > 60 && waveLanes.includes(lane))
      label(`−${Math.round(20 * Math.log10(2 * view.gain))} dB`, -7, yOf(lane, 0.5));
  }
  const shown = (lanes.at(-1)?.channel ?? Infinity) + 1;
  if (shown < channels) label(`${shown} of ${channels} channels shown`, -7, surface.height - 10);
}
