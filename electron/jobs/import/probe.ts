// What ffmpeg says of a file: its log describes the streams, and its metadata file has the tags and chapters.
import { loopIn } from '../../../shared/formats/tags/vorbis-fields.ts';
import { applyMarkerList, parseMarkerList } from '../../../shared/marker-lists/index.ts';
import type { AudioTrack } from '../../../shared/model/audio.ts';
import { counted } from '../../../shared/model/describe.ts';
import { setComment } from '../../../shared/model/edits.ts';
import { normalizeMetadata, type Metadata } from '../../../shared/model/metadata.ts';
import { taggedWith } from '../../../shared/model/parts/tag-lists.ts';
import { LOOP_TAG } from '../../../shared/model/parts/tags.ts';
import { parseClock } from '../../../shared/model/position.ts';
import { tagKey } from '../../../shared/model/tag-table.ts';
import { utf8Bytes } from '../../../shared/text/decode.ts';

/** For each of ffmpeg's sample formats, the PCM that holds it exactly. */
const PCM_CODECS: Record<string, string> = {
  u8: 'pcm_u8',
  s16: 'pcm_s16le',
  s32: 'pcm_s32le',
  flt: 'pcm_f32le',
  dbl: 'pcm_f64le',
};
/** By ID3's numbers, as ffmpeg names them. Any other picture after the first has type 0. */
const PICTURE_TYPES = new Map([
  ['Cover (front)', 3],
  ['Cover (back)', 4],
]);
/** They describe the old container, or repeat the cover. */
const BOOKKEEPING =
  /^(encoder|software|major_brand|minor_version|compatible_brands|handler_name|vendor_id|itunsmpb|id3v2_priv\..*)$/;

/** What Matroska's writers note of each track. */
const STATISTICS = /^(duration|bps|number_of_|_statistics_|creation_time|source_id)/i;

export interface Streams {
  audioStreams: number;
  pcmCodec: string;
  seconds: number | null;
  /** The container's time at which its first stream starts. */
  start: number;
  pictures: { stream: string; type?: number }[];
  timecode?: string;
  pictureRate?: string;
  /** In words: the streams that an import leaves out, other than sound and video. */
  others: string[];
  /** The names of the tags that belong to the sound track, and not to the file. */
  trackTags: string[];
}

export function readStreams(log: string): Streams {
  const input = log.split(/^(?:Output #0|Stream mapping:)/m)[0];
  const streams = [...input.matchAll(/^ +Stream #(0:\d+)\S*: (\w+): (\w+)(.*(?:\r?\n {4}(?! *Stream #).*)*)/gm)];
  const audio = streams.filter(([, , kind]) => kind === 'Audio');
  const [, format = 'flt', bits] = /, (u8|s16|s32|flt|dbl)p?\b(?: \((\d+) bit\))?/.exec(audio[0]?.[4] ?? '') ?? [];
  const pictures = streams.filter(([, , , , rest]) => rest.includes('(attached pic)'));
  const others = Object.entries({ Subtitle: 'subtitle track', Attachment: 'attachment' }).flatMap(([wanted, noun]) => {
    const count = streams.filter(([, , kind]) => kind === wanted).length;
    return count > 0 ? counted(count, noun) : [];
  });
  return {
    audioStreams: audio.length,
    pcmCodec: format === 's32' && Number(bits) <= 24 ? 'pcm_s24le' : PCM_CODECS[format],
    seconds: parseClock(/^ +Duration: ([\d:.]+)/m.exec(input)?.[1] ?? ''),
    start: Number(/^ +Duration: .*, start: (-?[\d.]+)/m.exec(input)?.[1] ?? 0),
    pictures: pictures.map(([, stream, , , rest]) => ({
      stream,
      type: PICTURE_TYPES.get(/^ +comment +: (.*\))/m.exec(rest)?.[1] ?? ''),
    })),
    timecode: /^ +timecode +: ([\d:;.]+)/im.exec(input)?.[1],
    pictureRate: /^ +Stream #.*: Video: .* ([\d.]+) fps/m.exec(input)?.[1],
    others,
    trackTags: [...(audio[0]?.[4] ?? '').matchAll(/^ {6}(\S[^:\r\n]*?) *: /gm)]
      .map(([, name]) => name)
      .filter((name) => !BOOKKEEPING.test(name.toLowerCase()) && !STATISTICS.test(name)),
  };
}

/** Music for games states its loop in tags. As a loop, it follows edits. */
function withLoopOfTags(metadata: Metadata, track: AudioTrack): Metadata {
  const tags = Object.entries(metadata.tags);
  const fields = tags
    .map(([name, value]) => ({ name: name.toUpperCase(), value }))
    .filter(({ name }) => LOOP_TAG.test(name));
  const loop = loopIn(fields, track);
  if (!loop || !(loop.start < loop.end && Number.isSafeInteger(loop.end))) return metadata;
  const others = tags.filter(([name]) => !LOOP_TAG.test(name));
  return normalizeMetadata({ ...metadata, tags: Object.fromEntries(others), loops: [{ ...loop, mode: 'forward' }] });
}

/** Those of ffmpeg's metadata file, in which a backslash protects the next character. */
export function ffmpegTags(text: string): [key: string, values: string[]][] {
  const tags: [string, string[]][] = [];
  for (const [line] of text.matchAll(/(?:\\.|[^\\\n])+/gs)) {
    if (line.startsWith('[')) break;
    const [key, value] =
      /^((?:\\.|[^\\=;])+)=(.*)/s
        .exec(line)
        ?.slice(1)
        .map((part) => part.replace(/\\(.)/gs, '$1')) ?? [];
    if (key) tags.push([tagKey(key) ?? key.toLowerCase(), [value]]);
  }
  return tags;
}

/** Of two entries for one key, the later counts. */
export function withTags(metadata: Metadata, entries: [key: string, values: string[]][], track: AudioTrack): Metadata {
  const comment = new Map(entries).get('comment')?.join('\n') ?? '';
  const tagged = taggedWith(entries.filter(([key]) => key !== 'comment' && !BOOKKEEPING.test(key)));
  return withLoopOfTags(setComment({ ...metadata, ...tagged }, null, comment, null), track);
}

/** `heardAt` gives the seconds of sound before a time of the container's. */
export function withFfmpegChapters(
  metadata: Metadata,
  text: string,
  sampleRate: number,
  heardAt: (time: number) => number,
): Metadata {
  const listed = applyMarkerList(metadata, parseMarkerList(utf8Bytes(text), { sampleRate }));
  const markers = listed.markers.map((marker) => ({
    ...marker,
    position: Math.round(heardAt(marker.position / sampleRate) * sampleRate),
  }));
  return { ...listed, markers };
}
