// The entry of the threads that help `forEachFile`.
import type { JobControl } from '../../shared/job-control.ts';
import { takeFiles, type FileTask, type SharedList } from './file-task.ts';
import { serveJobs } from './serve-jobs.ts';

/** Every task, by its name. A thread loads only the one that it runs. */
const TASKS: Record<string, () => Promise<FileTask<never, never, unknown>>> = {
  convert: async () => (await import('./batch-task.ts')).CONVERT_TASK,
  measureOutput: async () => (await import('./batch-gain.ts')).MEASURE_OUTPUT_TASK,
  listMarkers: async () => (await import('./marker-lists.ts')).LIST_MARKERS_TASK,
  importMarkers: async () => (await import('./marker-lists.ts')).IMPORT_MARKERS_TASK,
  analyze: async () => (await import('./measuring/analyze.ts')).ANALYZE_TASK,
  check: async () => (await import('./measuring/check.ts')).CHECK_TASK,
  findLoops: async () => (await import('./loops.ts')).FIND_LOOPS_TASK,
  checkLoops: async () => (await import('./loops.ts')).CHECK_LOOPS_TASK,
  storeChecksum: async () => (await import('./measuring/checksums.ts')).STORE_CHECKSUM_TASK,
  verifyChecksum: async () => (await import('./measuring/checksums.ts')).VERIFY_CHECKSUM_TASK,
  hashFile: async () => (await import('./measuring/manifest.ts')).HASH_FILE_TASK,
  examineNote: async () => (await import('./instruments/examine.ts')).EXAMINE_NOTE_TASK,
  readRow: async () => (await import('./table/read.ts')).READ_ROW_TASK,
  proposeCells: async () => (await import('./table/propose.ts')).PROPOSE_CELLS_TASK,
  saveCells: async () => (await import('./table/save.ts')).SAVE_CELLS_TASK,
};

serveJobs({
  takeFiles: async (list: SharedList<never, never>, control: JobControl) =>
    takeFiles(await TASKS[list.taskName](), list, control),
});
