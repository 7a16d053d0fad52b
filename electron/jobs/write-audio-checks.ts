// Verifies the sources of a file that several threads write. An MD5 cannot be split, so it is the main thread's first duty.
import type { Recipe } from '../../shared/audio/recipe.ts';
import { bytesForFrames } from '../../shared/codecs/table.ts';
import type { Warning } from '../../shared/errors.ts';
import { AudioMd5 } from '../../shared/export/audio-md5.ts';
import type { Md5Check } from '../../shared/export/damage.ts';
import { finishCheck, verifySources } from '../../shared/export/verify.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { untouchedFrames } from '../../shared/model/edit-list.ts';
import { hashHere } from './measuring/hashers.ts';
import { framesWritten, type SharedWork } from './write-audio-share.ts';

export interface SharedChecks {
  /** Hashes what is ready. It runs before each part that the main thread takes. */
  catchUp(): Promise<void>;
  /** Once all parts are written. Gives the damage found. */
  finish(): Promise<Warning[]>;
}

/** Whether the output holds the very samples that a FLAC's MD5 is of. */
function onlyUnpacks({ list, target, resample, gain }: Recipe, { number, document: { track } }: Md5Check): boolean {
  const { encoding, bitsPerSample, channels } = track.format;
  const whole =
    list.clips.length === 1 && list.clips[0].frames === track.frames && untouchedFrames(list, list.clips[0]);
  const isSameFormat =
    target.encoding === encoding && target.bitsPerSample === bitsPerSample && target.channels === channels;
  const isWhole = whole && whole.source === number && whole.start === 0 && list.channels === channels;
  return (
    Boolean(isWhole) &&
    isSameFormat &&
    !resample &&
    gain === 1 &&
    track.packing?.codec === 'flac' &&
    [16, 24, 32].includes(bitsPerSample)
  );
}

export function sharedChecks(
  checks: readonly Md5Check[],
  sink: ByteSink,
  work: SharedWork,
  control: JobControl,
): SharedChecks {
  const [check] = checks;
  const read = sink.read?.bind(sink);
  if (checks.length > 1 || !read || !onlyUnpacks(work.recipe, check)) {
    let found: Promise<Warning[]> | undefined;
    const finish = (): Promise<Warning[]> => (found ??= verifySources(checks, hashHere, control));
    return { catchUp: async () => void (await finish()), finish };
  }
  // Reading the output back costs far less than unpacking the source a second time.
  const { target: format } = work.recipe;
  const { frames } = check.document.track;
  const track = { format, frames, offset: work.sinkOffset, byteLength: bytesForFrames(format, frames) };
  const source = { seekable: true, size: track.offset + track.byteLength, read };
  const md5 = new AudioMd5({ ...check.document, source, track }, hashHere());
  let hashed = 0;
  return {
    async catchUp() {
      for (let ready; (ready = framesWritten(work, hashed)) > hashed; hashed = ready)
        await md5.hashUpTo(bytesForFrames(format, ready), { signal: control.signal });
    },
    finish: () => finishCheck(check, md5, control),
  };
}
