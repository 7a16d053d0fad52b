import { z } from 'zod';
import { editListSchema } from '../model/edit-list-schema.ts';
import type { Loss } from '../model/export.ts';
import { STEP_LIST } from '../model/step.ts';
import type { StepResult } from '../steps/kind.ts';
import { document, nothing, takes, task } from './request.ts';
import type { Json, SourceInfo } from './values.ts';

/** A line of a step's report. `asked` says that the step calls for it. */
export type StepLine = Loss & { asked: boolean };

export interface StepsOutcome extends StepResult {
  changesAudio: boolean;
  lines: StepLine[];
  /** Names the loops that were clean, and now click. A preview that would have to render them leaves it empty. */
  spoiltSeams: Loss[];
}

export const stepRequests = {
  /**
   * Runs steps on a document's audio, and gives the new list with the sources that it has gained. The document does not
   * change. With `preview` nothing is rendered: the new sources are computed as they are read, and last only a while.
   */
  runSteps: takes(
    z.strictObject({
      document,
      task,
      list: editListSchema,
      sampleRate: z.number().nonnegative(),
      /** As JSON, which a worker checks. */
      metadata: z.string(),
      steps: STEP_LIST.schema(),
      preview: z.boolean(),
    }),
  ).replies<{
    outcome: Json<StepsOutcome>;
    sources: SourceInfo[];
    /** What was wrong with the audio that was rendered. */
    damage?: string;
  }>(),
  /** Asks for a file that a step reads. Steps may name only the paths that this gave, and those in stored presets. */
  chooseStepFile: takes(nothing).replies<string | null>(),
};
