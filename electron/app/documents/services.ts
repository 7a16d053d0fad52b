import type { DiskState } from '../../../shared/ipc.ts';
import type { documentJobs } from '../../jobs/window/document-jobs.ts';
import type { WorkerPool } from '../../jobs/worker-pool.ts';
import type { StoredFiles } from '../stored-file.ts';

/** What the open documents need of the app. */
export interface DocumentServices {
  jobs: Pick<WorkerPool<typeof documentJobs>, 'run'>;
  files: StoredFiles;
  onDiskChange: (document: number, state: DiskState) => void;
  onProblem: (message: string) => void;
}
