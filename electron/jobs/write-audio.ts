import { renderAudio } from '../../shared/dsp/render.ts';
import type { Rendering, RenderResult } from '../../shared/dsp/rendering.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { ByteRange } from '../../shared/io/source.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { AudioFormat } from '../../shared/model/audio.ts';
import type { Descriptor } from '../files/descriptor.ts';
import type { FileSource } from '../files/file-source.ts';

export function writeAudio(
  source: FileSource,
  rendering: Rendering,
  sink: ByteSink & Partial<Descriptor>,
  sinkOffset: number,
  control: JobControl & { threads?: number },
): Promise<RenderResult> {
  return renderAudio(source, rendering, sink, sinkOffset, control);
}

/** Any bytes, seen as audio that needs no change. */
const BYTES: AudioFormat = {
  encoding: 'pcm8',
  sampleRate: 1,
  channels: 1,
  bitsPerSample: 8,
  littleEndian: false,
  unsigned: false,
};

/** Copies audio that stays as it is. */
export async function copyAudio(
  source: FileSource,
  { offset, length }: ByteRange,
  sink: ByteSink & Partial<Descriptor>,
  sinkOffset: number,
  control: JobControl & { threads?: number },
): Promise<void> {
  const track = { format: BYTES, frames: length, offset, byteLength: length };
  const rendering = { track, target: BYTES, startFrame: 0, endFrame: length, resample: null, gain: 1, dither: false };
  await writeAudio(source, rendering, sink, sinkOffset, control);
}
