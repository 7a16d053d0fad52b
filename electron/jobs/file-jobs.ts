import { runBatch } from './batch.ts';
import { listChunks } from './chunks.ts';
import { exportFile } from './export.ts';
import { importMarkers, listMarkers } from './marker-lists.ts';
import { describeFile } from './open.ts';
import { saveFile } from './save.ts';
import { splitFile } from './split.ts';
import { writeReport, writeTextFile } from './text-files.ts';

/** The jobs that the command line and the window share. */
export const fileJobs = {
  describeFile,
  saveFile,
  exportFile,
  splitFile,
  runBatch,
  writeReport,
  listMarkers,
  importMarkers,
  writeTextFile,
  listChunks,
};
