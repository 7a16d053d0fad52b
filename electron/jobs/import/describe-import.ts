// Gathers what a foreign file says besides its audio.
import { EarmarkError } from '../../../shared/errors.ts';
import type { AudioDocument } from '../../../shared/formats/document.ts';
import { findMovie } from '../../../shared/formats/mp4/boxes.ts';
import { readItems } from '../../../shared/formats/mp4/items.ts';
import { statedSeconds, timecodeFraction } from '../../../shared/formats/mp4/movie.ts';
import { withBpmInId3 } from '../../../shared/formats/tags/fitting.ts';
import { picturesOf } from '../../../shared/formats/tags/id3/parts.ts';
import { asPicture, withPictures, type Picture } from '../../../shared/formats/tags/id3/pictures.ts';
import { NO_BYTES } from '../../../shared/io/bytes.ts';
import type { ByteSource } from '../../../shared/io/source.ts';
import type { AudioTrack } from '../../../shared/model/audio.ts';
import { counted, quoted } from '../../../shared/model/describe.ts';
import { setTag } from '../../../shared/model/edits.ts';
import { emptyBroadcast, type Metadata } from '../../../shared/model/metadata.ts';
import { parseTimecode, rateFraction } from '../../../shared/model/timecode.ts';
import { readOwn } from './own-readers.ts';
import { ffmpegTags, withFfmpegChapters, withTags, type Streams } from './probe.ts';
import type { SoundClock } from './sound-clock.ts';

/** A codec pads by less than this. A stated length that is shorter by more is not to be trusted. */
const MAX_PADDING_FRAMES = 8192;
/** Their chapters count the sound itself, whatever time ffmpeg gives its first frame. */
const UNTIMED_DEMUXERS = ['mp3', 'aac', 'ogg'];

export interface Probed {
  source: ByteSource;
  demuxer: string;
  streams: Streams;
  /** ffmpeg's metadata file. */
  text: string;
  clock: SoundClock;
  readPictures(): Promise<Picture[]>;
}

function withoutPadding(track: AudioTrack, seconds: number | null): AudioTrack {
  const frames = Math.round((seconds ?? 0) * track.format.sampleRate);
  if (frames <= 0 || frames >= track.frames || track.frames - frames > MAX_PADDING_FRAMES) return track;
  return { ...track, frames, byteLength: (track.byteLength / track.frames) * frames };
}

/** Null if the label is none at that rate. `lateSeconds` pass between the labelled picture and the first sound. */
function withTimecode(
  metadata: Metadata,
  label: string,
  fraction: string,
  lateSeconds: number,
  sampleRate: number,
): Metadata | null {
  const rate = rateFraction(fraction);
  if (!rate) return null;
  const timecode = { rate, dropFrame: /[;.]\d+$/.test(label), timeReference: null };
  try {
    const timeReference = Math.max(
      0,
      parseTimecode(label, sampleRate, timecode) + Math.round(lateSeconds * sampleRate),
    );
    return { ...setTag(metadata, 'timecode', ''), timecode, broadcast: { ...emptyBroadcast(), timeReference } };
  } catch (error) {
    if (error instanceof EarmarkError) return null;
    throw error;
  }
}

/** Gives `decoded` with its true length and embedded data, the metadata for it, and notes on what is left out. */
export async function describeImport(
  decoded: AudioDocument,
  { source, demuxer, streams, text, clock, readPictures }: Probed,
): Promise<{ described: AudioDocument; metadata: Metadata; notes: string[] }> {
  const movie = (demuxer === 'mov' && (await findMovie(source))?.body) || NO_BYTES;
  const items = readItems(movie);
  const track = withoutPadding(decoded.track, statedSeconds(movie, items.values.get('itunsmpb')?.[0]));
  const { sampleRate } = track.format;
  const own = await readOwn(demuxer, source, decoded);
  const described = own ?? decoded;
  const left = [
    ...items.unread.map((name) => `its ${quoted(name)} tag`),
    ...(demuxer.startsWith('matroska') ? streams.trackTags : []).map((name) => `its sound track's ${quoted(name)} tag`),
    ...streams.others,
  ];

  let { id3 } = described;
  // It names the encoder of the old audio.
  let metadata = demuxer === 'ogg' ? setTag(described.metadata, 'software', '') : described.metadata;
  // ffmpeg would repeat those that we have read, under other names.
  if (Object.keys(metadata.tags).length + metadata.comments.length === 0 && !(own && demuxer === 'ogg'))
    metadata = withTags(metadata, [...(own && demuxer === 'w64' ? [] : ffmpegTags(text)), ...items.values], track);
  const heardAt = (time: number): number => (UNTIMED_DEMUXERS.includes(demuxer) ? time : clock.heardAt(time));
  if (metadata.markers.length === 0) metadata = withFfmpegChapters(metadata, text, sampleRate, heardAt);
  if (streams.timecode) {
    const fraction = timecodeFraction(movie) ?? streams.pictureRate ?? '';
    const timed = withTimecode(metadata, streams.timecode, fraction, clock.start - streams.start, sampleRate);
    metadata = timed ?? setTag(metadata, 'timecode', streams.timecode);
  }
  // MP4 has no types of picture, and players show the first.
  const images = items.images.map((data, index) => asPicture(data, index === 0 ? undefined : 0));
  if (picturesOf(id3).length === 0) id3 = withPictures(id3, images.length > 0 ? images : await readPictures());
  const notes = [
    ...(left.length > 0 ? [`left out of the import: ${left.slice(0, 20).join(', ')}`] : []),
    ...(clock.gapCount > 0
      ? [`its sound has ${counted(clock.gapCount, 'gap')}, which the import closes; the chapters move along`]
      : []),
  ];
  const fitted = withBpmInId3({ metadata, id3 });
  return { described: { ...described, track, id3: fitted.id3 }, metadata: fitted.metadata, notes };
}
