import { EarmarkError } from './errors.ts';

/** How long work is watched and stopped. */
export interface JobControl<Progress = number> {
  /** An `AbortSignal` will do. It is polled, so that a flag in shared memory can stop a busy thread. */
  signal?: { readonly aborted: boolean };
  /** Unless the job says otherwise, this gets the part that is done, from 0 to 1. */
  onProgress?: (progress: Progress) => void;
}

export function throwIfCancelled({ signal }: Pick<JobControl, 'signal'>): void {
  if (signal?.aborted) throw new EarmarkError('cancelled', 'cancelled');
}
