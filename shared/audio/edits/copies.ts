// Audio on its way to another place, with the markers that lie inside it: the clipboard, and files that are joined.
import { checkLimit } from '../../limits.ts';
import { describeLoop } from '../../model/describe.ts';
import { listFrames, type EditList } from '../../model/edit-list.ts';
import type { Loss } from '../../model/export.ts';
import { nextMarkerId, normalizeMetadata, type Metadata } from '../../model/metadata.ts';
import { speakersOf } from '../../model/parts/channel-layout.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { pickChannels, remix } from './channels.ts';
import { checkSpan, sliceClips, type Span } from './clips.ts';

/** Plain data. Its positions count the frames of its own list. */
export interface AudioCopy extends Pick<Metadata, 'markers' | 'comments' | 'loops'> {
  list: EditList;
  /** Where its file states them, and all its channels are taken. */
  speakers?: number[] | null;
}

/** What lies wholly inside a range. A marker on its end belongs to the audio after it, if there is any. */
function inside(
  { markers, comments, loops }: Metadata,
  { start, end }: FrameRange,
  frames: number,
): Omit<AudioCopy, 'list'> {
  const taken = markers.filter(
    ({ position, length }) => position >= start && position + length <= end && (position < end || end === frames),
  );
  const ids = new Set<number | null>(taken.map(({ id }) => id));
  return {
    markers: taken,
    comments: comments.filter(({ markerId }) => ids.has(markerId)),
    loops: loops.filter((loop) => loop.start >= start && loop.end <= end),
  };
}

export function copyAudio(list: EditList, metadata: Metadata, span: Span): AudioCopy {
  checkSpan(list, span);
  const { start, end, channels } = span;
  const part = { ...list, clips: sliceClips(list.clips, start, end) };
  const { markers, comments, loops } = inside(metadata, span, listFrames(list));
  return {
    list: channels ? pickChannels(part, channels).list : part,
    speakers: channels ? null : speakersOf(metadata, list.channels),
    markers: markers.map((marker) => ({ ...marker, position: marker.position - start })),
    comments,
    loops: loops.map((loop) => ({ ...loop, start: loop.start - start, end: loop.end - start })),
  };
}

/** A copy's audio on the channels of the file that it goes into, which has this `metadata`. */
export const mixedFor = ({ list, speakers }: AudioCopy, metadata: Metadata, channels: number): EditList =>
  remix(list, speakers, { channels, speakers: speakersOf(metadata, channels) });

/** Takes out the markers that a cut carries away, so that they are neither reported as lost nor left behind. */
export function withoutCopiedMarkers(metadata: Metadata, copy: AudioCopy): Metadata {
  const ids = new Set<number | null>(copy.markers.map(({ id }) => id));
  return {
    ...metadata,
    markers: metadata.markers.filter(({ id }) => !ids.has(id)),
    comments: metadata.comments.filter(({ markerId }) => !ids.has(markerId)),
  };
}

/**
 * Adds the markers of a copy whose audio now starts at `position` in audio of `sampleRate`. Its loops come too if
 * there are no others, since a file's loops have roles.
 */
export function withCopiedMarkers(
  metadata: Metadata,
  copy: AudioCopy,
  position: number,
  sampleRate: number,
): { metadata: Metadata; losses: Loss[] } {
  checkLimit('markers', metadata.markers.length + copy.markers.length);
  const scaled = (frames: number): number => Math.round((frames * sampleRate) / copy.list.sampleRate);
  const firstId = nextMarkerId(metadata.markers);
  const ids = new Map<number | null, number>(copy.markers.map(({ id }, index) => [id, firstId + index]));
  const markers = copy.markers.map((marker, index) => ({
    ...marker,
    id: firstId + index,
    position: position + scaled(marker.position),
    length: marker.length && Math.max(1, scaled(marker.position + marker.length) - scaled(marker.position)),
  }));
  const comments = copy.comments.map((comment) => ({ ...comment, markerId: ids.get(comment.markerId) ?? null }));
  const loops = copy.loops.map((loop) => {
    const length = Math.max(1, scaled(loop.end - loop.start));
    const start = position + Math.max(0, Math.min(scaled(loop.start), scaled(listFrames(copy.list)) - length));
    return { ...loop, start, end: start + length };
  });
  const hasLoops = metadata.loops.length > 0;
  return {
    metadata: normalizeMetadata({
      ...metadata,
      markers: [...metadata.markers, ...markers],
      comments: [...metadata.comments, ...comments],
      loops: hasLoops ? metadata.loops : loops,
    }),
    losses: (hasLoops ? loops : []).map((loop) => ({
      kind: 'dropped',
      message: `${describeLoop(loop)} of the added audio is left out, as the file has loops of its own`,
    })),
  };
}

const channelCount = (count: number): string => (count === 1 ? 'mono' : count === 2 ? 'stereo' : `${count} channels`);

/** What is done to audio so that it fits `format`, as phrases: "resampled from 48000 Hz to 44100 Hz". */
export function describeConversion(audio: EditList, format: { sampleRate: number; channels: number }): string[] {
  const phrases: string[] = [];
  if (audio.sampleRate !== format.sampleRate)
    phrases.push(`resampled from ${audio.sampleRate} Hz to ${format.sampleRate} Hz`);
  if (audio.channels !== format.channels) {
    const verb = audio.channels > format.channels ? 'mixed' : 'converted';
    phrases.push(`${verb} from ${channelCount(audio.channels)} to ${channelCount(format.channels)}`);
  }
  return phrases;
}
