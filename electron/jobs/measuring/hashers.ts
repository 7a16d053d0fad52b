/// <reference lib="es2024.sharedmemory" />
import { createHash } from 'node:crypto';
import type { Hasher } from '../../../shared/export/audio-md5.ts';
import { builtScript } from '../../package-files.ts';
import { WorkerPool } from '../worker-pool.ts';
import { END, SLOT_BYTES, SLOTS, type Md5Ring, type RING_JOBS } from './md5-ring.ts';

export function hashHere(): Hasher {
  const hash = createHash('md5');
  return { update: (bytes) => void hash.update(bytes), digest: () => hash.digest('hex') };
}

/** An MD5 cannot be split, and takes as long as all the other measuring. So a long file's gets a thread of its own. */
export function hashOnThread(): Hasher {
  const ring: Md5Ring = {
    bytes: new Uint8Array(new SharedArrayBuffer(SLOTS * SLOT_BYTES)),
    lengths: new Int32Array(new SharedArrayBuffer(SLOTS * 4)),
  };
  const ringBuffer = Buffer.from(ring.bytes.buffer);
  const pool = new WorkerPool<typeof RING_JOBS>(builtScript('md5-worker'), 1);
  const digest = pool.run('hashRing', ring);
  const stopped = digest.catch(() => {});
  let [slot, filled] = [0, 0];

  /** Hands the slot over, and waits until the next is free. It fails if the thread has died. */
  async function handOver(length: number): Promise<void> {
    Atomics.store(ring.lengths, slot, length);
    Atomics.notify(ring.lengths, slot);
    [slot, filled] = [(slot + 1) % SLOTS, 0];
    for (let waiting, ended = false; !ended && (waiting = Atomics.load(ring.lengths, slot)) > 0;) {
      const freed = Atomics.waitAsync(ring.lengths, slot, waiting).value;
      ended = (await Promise.race([freed, stopped.then(() => 'ended')])) === 'ended';
      if (ended) await digest;
    }
  }

  return {
    async update(bytes) {
      for (let at = 0; at < bytes.length;) {
        const part = bytes.subarray(at, at + SLOT_BYTES - filled);
        // `set` and `copy` move bytes into shared memory one atomic step at a time, which is several times slower.
        ringBuffer.fill(part, slot * SLOT_BYTES + filled, slot * SLOT_BYTES + filled + part.length);
        at += part.length;
        if ((filled += part.length) === SLOT_BYTES) await handOver(filled);
      }
    },
    async digest() {
      if (filled > 0) await handOver(filled);
      await handOver(END);
      return digest;
    },
    close: () => void pool.close(),
  };
}
