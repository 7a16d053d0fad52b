// What ffmpeg says of a file: its log describes the streams, and its metadata file has the tags and chapters.
import { loopIn } from '../../../shared/formats/tags/vorbis-fields.ts';
import { applyMarkerList, parseMarkerList } from '../../../shared/marker-lists/index.ts';
import type { AudioTrack } from '../../../shared/model/audio.ts';
import { setComment } from '../../../shared/model/edits.ts';
import { normalizeMetadata, type Metadata } from '../../../shared/model/metadata.ts';
import { LOOP_TAG } from '../../../shared/model/parts/tags.ts';
import { parseClock } from '../../../shared/model/position.ts';
import { utf8Bytes } from '../../../shared/text/decode.ts';

/** For each of ffmpeg's sample formats, the PCM that holds it exactly. */
const PCM_CODECS: Record<string, string> = {
  u8: 'pcm_u8',
  s16: 'pcm_s16le',
  s32: 'pcm_s32le',
  flt: 'pcm_f32le',
  dbl: 'pcm_f64le',
};
const PICTURE_TYPES: Record<string, string> = { mjpeg: 'image/jpeg', png: 'image/png' };
/** They describe the old container, or repeat the cover. */
const BOOKKEEPING =
  /^(encoder|major_brand|minor_version|compatible_brands|handler_name|vendor_id|itunsmpb|id3v2_priv\..*)$/;

export interface Streams {
  audioStreams: number;
  pcmCodec: string;
  seconds: number | null;
  cover: { stream: string; mimeType: string } | null;
}

export function readStreams(log: string): Streams {
  const input = log.split(/^(?:Output #0|Stream mapping:)/m)[0];
  const streams = [...input.matchAll(/^ +Stream #(0:\d+)\S*: (Audio|Video): (\w+)(.*)/gm)];
  const audio = streams.filter(([, , kind]) => kind === 'Audio');
  const [, format = 'flt', bits] = /, (u8|s16|s32|flt|dbl)p?\b(?: \((\d+) bit\))?/.exec(audio[0]?.[4] ?? '') ?? [];
  const cover = streams.find(
    ([, , , codec, rest]) => Object.hasOwn(PICTURE_TYPES, codec) && rest.includes('(attached pic)'),
  );
  return {
    audioStreams: audio.length,
    pcmCodec: format === 's32' && Number(bits) <= 24 ? 'pcm_s24le' : PCM_CODECS[format],
    seconds: parseClock(/^ +Duration: ([\d:.]+)/m.exec(input)?.[1] ?? ''),
    cover: cover ? { stream: cover[1], mimeType: PICTURE_TYPES[cover[3]] } : null,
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

/** Adds the tags and chapters of ffmpeg's metadata file, in which a backslash protects the next character. */
export function withFfmpegMetadata(metadata: Metadata, text: string, track: AudioTrack): Metadata {
  const tags = new Map<string, string>();
  for (const [line] of text.matchAll(/(?:\\.|[^\\\n])+/gs)) {
    if (line.startsWith('[')) break;
    const [key, value] =
      /^((?:\\.|[^\\=;])+)=(.*)/s
        .exec(line)
        ?.slice(1)
        .map((part) => part.replace(/\\(.)/gs, '$1')) ?? [];
    if (key && !BOOKKEEPING.test(key.toLowerCase())) tags.set(key.toLowerCase(), value);
  }
  const { comment = '', ...others } = Object.fromEntries(tags);
  const tagged = setComment(normalizeMetadata({ ...metadata, tags: others }), null, comment, null);
  const chapters = parseMarkerList(utf8Bytes(text), { sampleRate: track.format.sampleRate });
  return applyMarkerList(withLoopOfTags(tagged, track), chapters);
}
