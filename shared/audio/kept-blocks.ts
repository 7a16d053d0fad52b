// A lossy codec changes audio each time that it codes it. Blocks that no edit has touched therefore keep their bytes.
import { bytesForFrames, codecOf } from '../codecs/table.ts';
import type { AudioFormat } from '../model/audio.ts';
import { listFrames, untouchedFrames } from '../model/edit-list.ts';
import { sameValue } from '../model/same-value.ts';
import type { Recipe } from './recipe.ts';
import type { AudioSources } from './sources.ts';

/** Whole blocks of the output, as bytes, that a source has as they are from its byte `from` on. */
export interface KeptBlocks {
  start: number;
  end: number;
  source: number;
  from: number;
}

const sharesBlocks = (a: AudioFormat, b: AudioFormat): boolean =>
  a.encoding === b.encoding &&
  a.channels === b.channels &&
  sameValue(codecOf(a).block(a), codecOf(b).block(b)) &&
  sameValue(a.coefficients ?? null, b.coefficients ?? null);

/** In order. Audio that has moved keeps its blocks only if it has moved by whole ones. */
export function keptBlocks(sources: AudioSources, { list, target, resample, gain }: Recipe): KeptBlocks[] {
  const codec = codecOf(target);
  if (!codec.hasBlockHeaders || resample || gain !== 1 || list.channels !== target.channels) return [];
  const block = codec.block(target);
  const total = listFrames(list);
  let end = 0;
  return list.clips.flatMap((clip) => {
    const start = (end += clip.frames) - clip.frames;
    const untouched = untouchedFrames(list, clip);
    const track = untouched && sources[untouched.source]?.track;
    if (!track || !sharesBlocks(track.format, target)) return [];
    const shift = (untouched.start - start) / block.frames;
    // The last block is kept with the rest that fills it up.
    const endsBoth = end === total && untouched.start + clip.frames === track.frames;
    const first = Math.ceil(start / block.frames);
    const last = Math.min(
      (endsBoth ? Math.ceil : Math.floor)(end / block.frames),
      Math.floor(track.byteLength / block.bytes) - shift,
    );
    if (!Number.isInteger(shift) || last <= first) return [];
    const from = track.offset + (first + shift) * block.bytes;
    return { start: first * block.bytes, end: last * block.bytes, source: untouched.source, from };
  });
}

/** The start of a sentence that says what is coded. Null if every block is kept. */
export function describeRecoded(sources: AudioSources, recipe: Recipe): string | null {
  const keptBytes = keptBlocks(sources, recipe).reduce((sum, { start, end }) => sum + end - start, 0);
  if (keptBytes === 0) return 'the audio is';
  return keptBytes < bytesForFrames(recipe.target, listFrames(recipe.list))
    ? 'the blocks that were edited or moved are'
    : null;
}
