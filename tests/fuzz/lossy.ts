// MP3 and Ogg for the fuzzer.
import { pageSize, parsePage, restamp } from '../../shared/codecs/ogg/page.ts';
import { converted, sine, written } from '../support/audio.ts';
import { bytes } from '../support/spec-bytes.ts';

/** `rich` is a file with all kinds of metadata, and `id3` a tag. */
export async function lossySeeds(rich, id3) {
  const coded = (container, sampleRate, channels, frames) =>
    written({ container, sampleRate, channels, bitrate: 24 }, sine(frames, channels));
  const [mp3, low, vorbis, opus] = await Promise.all([
    coded('mp3', 44100, 2, 6000),
    coded('mp3', 8000, 1, 3000),
    coded('ogg', 8000, 1, 3000),
    coded('opus', 48000, 2, 3000),
  ]);
  const id3v1 = bytes('TAGTitle', Buffer.alloc(118), [3, 17]);
  const tagged = (to) => converted(rich, { to });
  return {
    mp3: [mp3, low, bytes(id3, mp3.subarray(300), id3v1), bytes(low, id3v1, id3, low), await tagged('mp3')],
    ogg: [vorbis, opus, bytes(vorbis, opus), bytes(id3, opus, id3v1), await tagged('ogg'), await tagged('opus')],
  };
}

/** With right checksums, so that mutations reach what lies behind them. */
export function withSoundPages(file) {
  const mended = Buffer.from(file);
  for (let at = mended.indexOf('OggS'); at >= 0; at = mended.indexOf('OggS', at + 1)) {
    const size = pageSize(mended, at);
    if (size === 0 || at + size > mended.length) continue;
    const { bytes: page, serial, sequence } = parsePage(mended.subarray(at, at + size));
    restamp(page, serial, sequence);
  }
  return mended;
}
