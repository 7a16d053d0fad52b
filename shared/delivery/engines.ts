// What game engines read of a loop. The checks look at the stored bytes, as the engines do.
import { AudioReader } from '../audio/audio-reader.ts';
import { roughlyClicks } from '../audio/loops/seam.ts';
import type { AudioDocument } from '../formats/document.ts';
import { pcmHeaderOf } from '../formats/wav/format-chunk.ts';
import { chunkTree } from '../iff/chunk-tree.ts';
import { filledUp, latin1, uint32At } from '../io/bytes.ts';
import { readBytes } from '../io/source.ts';
import { describeLoop, describeMarker } from '../model/describe.ts';
import type { ExportOptions } from '../model/export.ts';
import type { LimitCheck } from '../model/targets.ts';
import type { FrameRange } from '../model/time-map.ts';
import type { Timeline } from '../steps/runner/positions.ts';
import { oneOf, within, type DeliveryTarget } from './target.ts';

const CHUNK_HEAD_BYTES = 64;
/** Where `smpl` has its count of loops and the first one's ends, and `cue ` the first point's frame. */
const SMPL = { count: 28, start: 44, end: 48 };
const FIRST_CUE_FRAME = 24;
const RPG_MAKER_BYTES = 245;
/** An Ogg page holds 255 segments of 255 bytes. */
const MAX_PAGE_BYTES = 255 * 255 - 1;
const SOURCE_RATES = [44_100, 22_050, 11_025];

/** The first bytes of a WAV's chunk, as words. All are 0 if it has no such chunk. */
async function chunkHead({ source }: AudioDocument, id: string): Promise<Uint8Array> {
  const chunk = (await chunkTree(source))[0]?.children.find((each) => each.id === id);
  return filledUp(
    await readBytes(source, (chunk?.offset ?? 0) + 8, Math.min(chunk?.size ?? 0, CHUNK_HEAD_BYTES)),
    CHUNK_HEAD_BYTES,
  );
}

/** An Ogg Vorbis file's comment packet, as far as the page on which it starts. */
async function commentPage({ source }: AudioDocument): Promise<{ text: string; isWhole: boolean }> {
  const bytes = await readBytes(source, 0, Math.min(source.size, 2 * MAX_PAGE_BYTES));
  const page = latin1(bytes, 0, 512).indexOf('OggS', 4);
  const segments = bytes.subarray(page + 27, page + 27 + bytes[page + 26]);
  const last = segments.findIndex((length) => length < 255);
  const start = page + 27 + segments.length;
  const length = last < 0 ? 255 * segments.length : 255 * last + segments[last];
  return { text: latin1(bytes, start, Math.min(bytes.length, start + length)), isWhole: last >= 0 };
}

/** A sound with no loop is played once, which is no fault. `heard` is the loop that the engine would play. */
async function checkLoop(
  { metadata, track, source }: AudioDocument,
  heard: FrameRange | null,
  wanted: string,
  slack = 0,
): Promise<LimitCheck[]> {
  const [own] = metadata.loops;
  if (!own && !heard) return [{ name: 'loop', wanted, found: 'none, so it plays once', met: true }];
  const isRight =
    !!heard &&
    heard.start < heard.end &&
    heard.end <= track.frames &&
    (!own || (heard.start === own.start && Math.abs(heard.end - own.end) <= slack));
  const loop = {
    name: 'loop',
    wanted,
    found: heard ? `${heard.start}..${heard.end}` : 'not where it is looked for',
    met: isRight,
  };
  // A lossy codec's own noise makes the measure of a click meaningless.
  if (!isRight || track.packing?.codec === 'vorbis' || track.packing?.codec === 'opus') return [loop];
  const clicks = await roughlyClicks(new AudioReader([{ track, bytes: source }]), { ...heard, mode: 'forward' });
  return [loop, oneOf('seam', clicks ? 'a click' : 'clean', ['clean'])];
}

const atMostStereo = ({ channels }: Timeline): ExportOptions => (channels > 2 ? { channels: 2 } : {});
const checkChannels = ({ track }: AudioDocument): LimitCheck => oneOf('channels', track.format.channels, [1, 2]);

/** For an engine that can only loop to the file's end. */
const endingWithLoop = ({ metadata }: Timeline, { steps = [] }: ExportOptions): ExportOptions =>
  metadata.loops.length > 0 ? { steps: [...steps, { step: 'crop', range: { end: 'loop' } }] } : {};

export const godot: DeliveryTarget = {
  options: (audio, options) => ({
    ...atMostStereo(audio),
    ...(options.to === 'ogg' ? endingWithLoop(audio, options) : { encoding: 'pcm16' }),
  }),
  metadata(metadata, { to }, say) {
    const [loop, ...others] = metadata.loops;
    if (loop && to === 'ogg')
      say('changed', `Godot reads no loop from an Ogg; on import, set the loop to start at frame ${loop.start}`);
    if (loop && to !== 'ogg')
      say('changed', `${describeLoop(loop)} is stored one frame longer, as Godot leaves the last one out`);
    const loops = loop && to !== 'ogg' ? [{ ...loop, end: loop.end + 1 }, ...others] : metadata.loops;
    return { ...metadata, loops, channelMask: null, speakers: null };
  },
  async check({ document }) {
    const { metadata, track, container } = document;
    if (container !== 'wav') {
      const heard = metadata.loops[0] && { start: metadata.loops[0].start, end: track.frames };
      return [checkChannels(document), ...(await checkLoop(document, heard ?? null, 'at the end of the file'))];
    }
    const smpl = await chunkHead(document, 'smpl');
    const [count, start, end] = Object.values(SMPL).map((at) => uint32At(smpl, at, true));
    const { isExtensible } = pcmHeaderOf(await chunkHead(document, 'fmt '), true);
    return [
      checkChannels(document),
      oneOf('header', isExtensible ? 'extensible' : 'plain', ['plain']),
      oneOf('encoding', track.format.encoding, ['pcm8', 'pcm16', 'pcm24', 'pcm32', 'float32']),
      ...(await checkLoop(document, count > 0 ? { start, end } : null, 'in smpl', 1)),
    ];
  },
};

export const rpgMaker: DeliveryTarget = {
  options: atMostStereo,
  async check({ document }) {
    const { text } = document.container === 'ogg' ? await commentPage(document) : { text: '' };
    const [start, length] = ['LOOPSTART', 'LOOPLENGTH'].map((name) => {
      const match = new RegExp(`${name}=(\\d+)`).exec(text);
      return match && match.index < RPG_MAKER_BYTES ? Number(match[1]) : null;
    });
    const heard = start !== null && length !== null ? { start, end: start + length } : null;
    return [
      checkChannels(document),
      ...(await checkLoop(document, heard, `in LOOPSTART and LOOPLENGTH, within the first ${RPG_MAKER_BYTES} bytes`)),
    ];
  },
};

/** A loop that only the carrier holds is not in the tags. */
async function taggedLoop(document: AudioDocument): Promise<FrameRange | null> {
  const [loop = null] = document.metadata.loops;
  const { source, track } = document;
  const head = latin1(await readBytes(source, 0, Math.min(source.size, Math.max(track.offset, 2 * MAX_PAGE_BYTES))));
  return /loop[_-]?(start|length|end)=/i.test(head) ? loop : null;
}

export const gzdoom: DeliveryTarget = {
  options: atMostStereo,
  async check({ document }) {
    const fits = document.container !== 'ogg' || (await commentPage(document)).isWhole;
    return [
      checkChannels(document),
      {
        name: 'size of the comments',
        wanted: 'one Ogg page, so with no large cover',
        found: fits ? 'one page' : 'more than a page',
        met: fits,
      },
      ...(await checkLoop(document, await taggedLoop(document), 'in its loop tags')),
    ];
  },
};

/** It takes no WAV, as SDL_mixer 2.6 does not find the audio behind a chunk of odd size, such as `inst`. */
export const sdl: DeliveryTarget = {
  options: () => ({}),
  check: async ({ document }) => checkLoop(document, await taggedLoop(document), 'in its loop tags'),
};

export const source: DeliveryTarget = {
  options: (audio, options) => ({
    ...atMostStereo(audio),
    ...endingWithLoop(audio, options),
    encoding: 'pcm16',
    rate: SOURCE_RATES.includes(audio.sampleRate) ? undefined : SOURCE_RATES[0],
  }),
  metadata(metadata, _, say) {
    const loops = metadata.loops.slice(0, 1);
    for (const marker of metadata.markers)
      say('dropped', `${describeMarker(marker)} is left out, as Source takes any marker for the start of a loop`);
    const markers = loops.map(({ start }) => ({ id: 1, position: start, length: 0, name: '' }));
    const comments = metadata.comments.map((comment) => ({ ...comment, markerId: null }));
    return { ...metadata, loops, markers, comments, channelMask: null, speakers: null };
  },
  async check({ document }) {
    const { format, frames } = document.track;
    const cue = await chunkHead(document, 'cue ');
    const count = uint32At(cue, 0, true);
    return [
      checkChannels(document),
      oneOf('sample rate', format.sampleRate, SOURCE_RATES, ' Hz'),
      oneOf('encoding', format.encoding, ['pcm8', 'pcm16', 'ms-adpcm']),
      within('count of markers', count, [-Infinity, 1], 'marker'),
      ...(await checkLoop(
        document,
        count > 0 ? { start: uint32At(cue, FIRST_CUE_FRAME, true), end: frames } : null,
        'from a cue point to the end of the file',
      )),
    ];
  },
};
