import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

/** Waits for a child that we stand in for, and gives its exit status as a shell would. */
export async function childStatus(child: ChildProcess): Promise<number> {
  // The terminal sends Ctrl+C to the child too, and a second one could cut its cleaning up short.
  const keepWaiting = (): void => undefined;
  const terminate = (): void => void child.kill('SIGTERM');
  process.on('SIGINT', keepWaiting).on('SIGTERM', terminate);
  try {
    await once(child, 'close');
    return child.signalCode ? 128 + constants.signals[child.signalCode] : (child.exitCode ?? 1);
  } finally {
    process.off('SIGINT', keepWaiting).off('SIGTERM', terminate);
  }
}
