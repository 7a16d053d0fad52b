// Writes what steps render to a file, over several threads where that pays.
import fs from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { AudioSources } from '../../shared/audio/sources.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { MEBIBYTE } from '../../shared/limits.ts';
import { renderedTrack, type Rendering } from '../../shared/processing/rendering.ts';
import { outcomeOf, renderInMemory, type RenderOutcome, type RenderStore } from '../../shared/processing/stores.ts';
import { openRenderer } from '../../shared/steps/runner/renderers.ts';
import type { Descriptor } from '../files/descriptor.ts';
import { FileSource } from '../files/file-source.ts';
import { clearLeftovers, removeQuietly, temporaryBeside } from '../files/leftovers.ts';
import { onFile } from '../files/system-errors.ts';
import { builtScript } from '../package-files.ts';
import { renderShare } from './render-share.ts';
import { shareSources } from './shared-sources.ts';
import { WorkerPool } from './worker-pool.ts';
import type { SHARE_JOBS } from './write-audio-share.ts';

export interface RenderControl extends JobControl {
  /** The most threads to use, this one included. By default, one a core. */
  threads?: number;
}

/** A thread takes about as long to start as it takes to render this much, or a costly rendering's share of it. */
const BYTES_WORTH_A_THREAD = 16 * MEBIBYTE;
const COSTLY_SHARE = 1 / 64;
/** Each takes about 20 MB. */
const MAX_THREADS = 4;

const threadsWorth = (bytes: number, { costly }: Rendering): number =>
  1 + Math.floor(bytes / (BYTES_WORTH_A_THREAD * (costly ? COSTLY_SHARE : 1)));

/** Writes the samples of `renderedTrack` into a file from `offset` on. Once it settles, no thread is still writing. */
export async function renderToFile(
  sources: AudioSources,
  rendering: Rendering,
  { fd, name }: Descriptor,
  offset: number,
  control: RenderControl,
): Promise<RenderOutcome> {
  const track = renderedTrack(sources, rendering, offset);
  const shared = shareSources(sources);
  const wanted = Math.min(
    control.threads ?? availableParallelism(),
    threadsWorth(track.byteLength, rendering),
    MAX_THREADS,
  );
  const helperCount = shared ? wanted - 1 : 0;
  const [nextPart, begunParts] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const work = { rendering, track, file: { fd, name }, threads: helperCount + 1, nextPart, begunParts };
  const pool = new WorkerPool<typeof SHARE_JOBS>(builtScript('write-audio-worker'), helperCount);
  const helpers = Array.from({ length: helperCount }, () =>
    pool.run('renderShare', { sources: shared ?? [], work }, { signal: control.signal }),
  );
  const outcomes = await Promise.allSettled([renderShare(sources, work, control), ...helpers]);
  void pool.close();
  const shares = outcomes.map((outcome) => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  });
  control.onProgress?.(1);
  return outcomeOf(rendering, shares);
}

/** Keeps short renderings in memory and long ones in nameless temporary files, which `opened` gains, to be closed. */
export const temporaryStore =
  (opened: FileSource[], threads: number | undefined): RenderStore =>
  async (sources, rendering, control) => {
    const track = renderedTrack(sources, rendering);
    if (threadsWorth(track.byteLength, rendering) < 2)
      return renderInMemory(await openRenderer(rendering), sources, rendering, control);
    clearLeftovers(tmpdir());
    const [path, name] = [temporaryBeside(join(tmpdir(), 'render')), `the processed audio in ${tmpdir()}`];
    const fd = onFile(name, () => fs.openSync(path, 'wx', 0o600));
    try {
      const outcome = await renderToFile(sources, rendering, { fd, name }, 0, { ...control, threads });
      opened.push(new FileSource(path, name));
      return { source: { track, bytes: opened[opened.length - 1] }, outcome };
    } finally {
      fs.closeSync(fd);
      removeQuietly(path);
    }
  };
