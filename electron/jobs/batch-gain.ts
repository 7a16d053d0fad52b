// Finds the one gain that the files of a batch share.
import type { SharedGain } from '../../shared/export/audio-plan.ts';
import { planExport } from '../../shared/export/plan.ts';
import { findSharedGain, measureOutput, type Answer, type Question } from '../../shared/export/together.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import type { BatchProgress, ExportOptions } from '../../shared/model/export.ts';
import type { FileTask } from './file-task.ts';
import { forEachFile } from './for-each-file.ts';
import { withDocument } from './open.ts';

export const MEASURE_OUTPUT_TASK: FileTask<{ path: string }, Question, Answer> = {
  name: 'measureOutput',
  readsAudio: true,
  run: ({ path }, question, { signal, threads }) =>
    withDocument(
      path,
      { textEncoding: question.options.textEncoding, threads, imports: question.options.to && { signal } },
      (open) => {
        const to = question.options.to ?? open.document.container;
        return measureOutput(
          (options, control) => planExport(open.document, {}, { ...options, to }, open, control),
          question,
          { signal },
        );
      },
    ),
};

/** Undefined if it is cancelled. */
export function findBatchGain(
  paths: readonly string[],
  options: ExportOptions,
  { signal, onProgress, jobs }: JobControl<BatchProgress> & { jobs?: number },
): Promise<SharedGain | undefined> {
  // No file is done while they are measured.
  const idle = { filesDone: 0, filesTotal: paths.length, bytesDone: 0, bytesPerSecond: 0, secondsLeft: null };
  const control = {
    signal,
    jobs,
    onProgress: onProgress && ((step: BatchProgress) => onProgress({ ...step, ...idle })),
  };
  return findSharedGain(paths, options, async (some, question) => {
    const { outcomes } = await forEachFile(
      MEASURE_OUTPUT_TASK,
      some.map((path) => ({ path })),
      question,
      control,
    );
    throwIfCancelled({ signal });
    return outcomes.map(({ value }) => value);
  }).catch((error: unknown) => (signal?.aborted ? undefined : Promise.reject(error)));
}
