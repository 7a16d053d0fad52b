import { constants, setPriority } from 'node:os';

/**
 * Lets the window's threads go first where cores are few. Threads that this one starts take its priority. Only Linux
 * sets it for one thread; elsewhere the call would slow the whole process.
 */
export function runInBackground(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The app already runs lower than that, and may not rise.
  }
}
