import type { stepRequests } from '../../../shared/ipc/steps.ts';
import type { EditorApp } from '../editor-app.ts';
import { askToOpen } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';
import { StepRunner } from '../step-runner.ts';

export function stepHandlers({ workers, documents, window }: EditorApp): Handlers<keyof typeof stepRequests> {
  const runner = new StepRunner(documents, workers.steps);
  return {
    runSteps(input) {
      // The thread that will play a preview starts meanwhile. If it cannot, the first read reports that.
      if (input.preview) workers.playback.run('wake', undefined).catch(() => {});
      return workers.watch(input.task, (control) => runner.run(input, control));
    },
    async chooseStepFile() {
      const path = (await askToOpen(window, { title: 'Choose an audio file', properties: ['openFile'] })).at(0);
      if (path !== undefined) documents.stepFiles.add(path);
      return path ?? null;
    },
  };
}
