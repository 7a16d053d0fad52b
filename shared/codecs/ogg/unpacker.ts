// An Ogg may be a chain of streams. Each is brought to the track's rate and channels, which are the highest of any.
import { resampled } from '../../dsp/resampler.ts';
import { readPadded, finishReading, type Signal } from '../../dsp/signal.ts';
import { withWorkspace } from '../../dsp/workspace.ts';
import type { Warning } from '../../errors.ts';
import type { ByteSource } from '../../io/source.ts';
import type { AudioFormat, AudioTrack, OggLink, OggPacking } from '../../model/audio.ts';
import { firstIndexWhere } from '../../model/binary-search.ts';
import { DamageLog } from '../damage.ts';
import { runUnpacker, type RunReader } from '../lossy/runs.ts';
import type { Unpacker } from '../packer.ts';
import { LinkRuns } from './link-runs.ts';

const RESAMPLED_RUN_FRAMES = 1 << 16;

function atRate(runAt: RunReader, link: OggLink, format: AudioFormat): RunReader {
  if (link.sampleRate === format.sampleRate) return runAt;
  const { channels } = format;
  const own = runUnpacker({ format }, runAt);
  return (frame) =>
    withWorkspace(async (workspace) => {
      const input: Signal = {
        channels,
        start: 0,
        end: link.frames,
        *read(first, count, target) {
          const floats = new Float32Array(count * channels);
          yield own.read(4 * channels * first, new Uint8Array(floats.buffer)).then(() => {});
          workspace.doubles(target, floats.length).set(floats);
        },
      };
      const signal = resampled(workspace, input, link.sampleRate, format.sampleRate);
      const [start, count] = [frame - (frame % RESAMPLED_RUN_FRAMES), RESAMPLED_RUN_FRAMES * channels];
      const output = workspace.allocate(8 * count);
      await finishReading(readPadded(workspace, signal, start, RESAMPLED_RUN_FRAMES, output));
      return { start, end: start + RESAMPLED_RUN_FRAMES, samples: new Float32Array(workspace.doubles(output, count)) };
    });
}

export function createUnpacker(source: ByteSource, track: AudioTrack, warnings: Warning[]): Unpacker {
  const { format, frames } = track;
  const { links } = track.packing as OggPacking;
  const damage = new DamageLog(track, warnings);
  let current: { link: OggLink; runAt: RunReader } | undefined;

  async function open(link: OggLink): Promise<RunReader> {
    const inTrack = (frame: number): number =>
      link.start + Math.round((Math.min(Math.max(0, frame), link.frames) * format.sampleRate) / link.sampleRate);
    const runs = await LinkRuns.open(source, link, format.channels, (start, end, offset) =>
      damage.silence(inTrack(start), inTrack(end), offset),
    );
    return atRate((frame) => runs.runAt(frame), link, format);
  }

  return runUnpacker(track, async (frame) => {
    const next = firstIndexWhere(links, ({ start }) => start > frame);
    const link = links[next - 1];
    if (current?.link !== link) current = { link, runAt: await open(link) };
    const run = await current.runAt(frame - link.start);
    // A link's delay and padding must not cover its neighbours.
    const skipped = Math.max(0, -run.start);
    return {
      start: link.start + run.start + skipped,
      end: Math.min(link.start + run.end, links.at(next)?.start ?? frames),
      samples: run.samples && (skipped > 0 ? run.samples.slice(skipped * format.channels) : run.samples),
    };
  });
}
