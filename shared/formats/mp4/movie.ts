// What the `moov` box says of the tracks, and how it takes new tags.
import { EarmarkError } from '../../errors.ts';
import { latin1, viewOf } from '../../io/bytes.ts';
import type { Piece } from '../../io/pieces.ts';
import type { ByteSource } from '../../io/source.ts';
import { bodyAt, box, boxesIn, findMovie, numberAt, type Box } from './boxes.ts';

const tracksIn = (movie: Uint8Array): Uint8Array[] =>
  boxesIn(movie).flatMap(({ type, body }) => (type === 'trak' ? [body] : []));
const trackOf = (movie: Uint8Array, handler: string): Uint8Array | undefined =>
  tracksIn(movie).find((track) => latin1(bodyAt(track, 'mdia', 'hdlr').subarray(8, 12)) === handler);
const tableOf = (track: Uint8Array, type: string): Uint8Array => bodyAt(track, 'mdia', 'minf', 'stbl', type);

/** Of `mvhd` or `mdhd`. Version 1 has times of 64 bits. */
function clockIn(header: Uint8Array): { scale: number; duration: number } {
  const at = header[0] === 1 ? 20 : 12;
  return { scale: numberAt(header, at), duration: numberAt(header, at + 4, header[0] === 1) };
}

/** The stretches of the media that are played, without those that only delay it. */
function editsIn(track: Uint8Array): { duration: number; start: number }[] {
  const list = bodyAt(track, 'edts', 'elst');
  const [isWide, width] = list[0] === 1 ? [true, 8] : [false, 4];
  const edits = [];
  for (let at = 8; at + 2 * width < list.length && edits.length < 2; at += 2 * width + 4)
    if (list[at + width] !== 0xff)
      edits.push({ duration: numberAt(list, at, isWide), start: numberAt(list, at + width, isWide) });
  return edits;
}

/** How long the first sound track is without its codec's delay and padding. `gapless` is iTunes' statement of that. */
export function statedSeconds(movie: Uint8Array, gapless = ''): number | null {
  const track = trackOf(movie, 'soun');
  // Fragments add to the length that is stated here.
  if (!track || bodyAt(movie, 'mvex').length > 0) return null;
  const [whole, media] = [bodyAt(movie, 'mvhd'), bodyAt(track, 'mdia', 'mdhd')].map(clockIn);
  const edits = editsIn(track);
  const toEnd = (media.duration - (edits.at(0)?.start ?? 0)) / media.scale;
  const edited = edits.length > 0 ? edits[0].duration / whole.scale : toEnd;
  // The movie's clock is often coarse. Within one of its ticks, the media's own is the exact one.
  const played = Math.abs(edited - toEnd) <= 1 / whole.scale ? toEnd : edited;
  const byITunes = parseInt(gapless.trim().split(/\s+/)[3], 16) / media.scale;
  const seconds = byITunes > 0 ? Math.min(byITunes, played) : played;
  return edits.length < 2 && seconds > 0 && seconds < Infinity ? seconds : null;
}

/** That of the timecode track, as a fraction. */
export function timecodeFraction(movie: Uint8Array): string | undefined {
  const track = trackOf(movie, 'tmcd');
  const entry = track && bodyAt(tableOf(track, 'stsd').subarray(8), 'tmcd');
  return entry && `${numberAt(entry, 16)}/${numberAt(entry, 20)}`;
}

/** Adds to the offsets in a track's table of where its samples lie. */
function moveSamples(track: Uint8Array, from: number, distance: number): void {
  for (const [type, width] of [
    ['stco', 4],
    ['co64', 8],
  ] as const) {
    const table = tableOf(track, type);
    for (let at = 8; at + width <= table.length; at += width) {
      const old = numberAt(table, at, width === 8);
      const offset = old >= from ? old + distance : old;
      if (offset >= 256 ** width)
        throw new EarmarkError('limit', 'its tags would move its audio past 4 GiB; use a lower bitrate');
      if (width === 8) viewOf(table).setBigUint64(at, BigInt(offset));
      else viewOf(table).setUint32(at, offset);
    }
  }
}

/** The file with `meta` in place of its own tags. */
export async function withMeta(source: ByteSource, meta: Box): Promise<Piece[]> {
  const old = await findMovie(source);
  if (!old) throw new EarmarkError('io', 'ffmpeg wrote no whole MP4');
  const laidOut = (boxes: Box[]): Uint8Array[] => boxes.map(({ type, body }) => box(type, body));
  const others = (body: Uint8Array, replaced: string): Box[] => boxesIn(body).filter(({ type }) => type !== replaced);
  const userData = box('udta', ...laidOut([...others(bodyAt(old.body, 'udta'), 'meta'), meta]));
  const movie = box('moov', ...laidOut(others(old.body, 'udta')), userData);
  for (const track of tracksIn(bodyAt(movie, 'moov'))) moveSamples(track, old.offset, movie.length - old.length);
  const end = old.offset + old.length;
  return [{ offset: 0, length: old.offset }, movie, { offset: end, length: source.size - end }];
}
