import { parentPort } from 'node:worker_threads';
import { EarmarkError } from '../../shared/errors.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { useBlockingCalls } from '../files/descriptor.ts';
import type { JobReply, JobRequest, JobTable, PartControl } from './worker-protocol.ts';

const PROGRESS_EVERY_MS = 40;

/** Makes this worker thread answer a `WorkerPool`. */
export function serveJobs(jobs: JobTable): void {
  useBlockingCalls();
  const reply = (message: JobReply): void => parentPort?.postMessage(message);
  parentPort?.on('message', ({ job, input, cancelled, wantsProgress }: JobRequest) => {
    let lastProgress = 0;
    const control: JobControl<unknown> & PartControl<unknown> = {
      onPart: (part) => reply({ part }),
      signal: {
        get aborted() {
          return Atomics.load(cancelled, 0) !== 0;
        },
      },
      onProgress(progress) {
        if (!wantsProgress || Date.now() - lastProgress < PROGRESS_EVERY_MS) return;
        lastProgress = Date.now();
        reply({ progress });
      },
    };
    // A job that throws at once must not end the thread.
    new Promise((resolve) => resolve(jobs[job](input as never, control as never))).then(
      (result) => reply({ result }),
      (error: unknown) => reply({ error: EarmarkError.from(error).toJSON() }),
    );
  });
}
