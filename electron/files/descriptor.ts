import fs from 'node:fs';
import { promisify } from 'node:util';
import { fileError } from './system-errors.ts';

const YIELD_EVERY_MS = 20;
let blocking = false;
let lastYield = 0;

/**
 * Makes this thread read and write with blocking calls, which cost far less than a trip through Node's thread pool.
 * For threads that serve nothing else: the command line and the workers.
 */
export function useBlockingCalls(): void {
  blocking = true;
}

async function call<T>(name: string, now: () => T, later: () => Promise<T>): Promise<T> {
  try {
    if (!blocking) return await later();
    // Signals and messages arrive only through the event loop.
    if (Date.now() - lastYield > YIELD_EVERY_MS) {
      await new Promise(setImmediate);
      lastYield = Date.now();
    }
    return now();
  } catch (error) {
    throw fileError(error, name);
  }
}

/** An open file: its descriptor, which all threads share, and its name for messages. */
export interface Descriptor {
  readonly fd: number;
  readonly name: string;
}

/** Fills `target` unless the file ends first, and gives the count of bytes. */
export async function readAt({ fd, name }: Descriptor, offset: number, target: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < target.length) {
    const args = [fd, target, filled, target.length - filled, offset + filled] as const;
    const count = await call(
      name,
      () => fs.readSync(...args),
      async () => (await promisify(fs.read)(...args)).bytesRead,
    );
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

export async function writeAt({ fd, name }: Descriptor, offset: number, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    const args = [fd, bytes, done, bytes.length - done, offset + done] as const;
    done += await call(
      name,
      () => fs.writeSync(...args),
      async () => (await promisify(fs.write)(...args)).bytesWritten,
    );
  }
}

export function flush({ fd, name }: Descriptor): Promise<void> {
  return call(
    name,
    () => fs.fsyncSync(fd),
    () => promisify(fs.fsync)(fd),
  );
}
