import { powerSaveBlocker, systemPreferences } from 'electron';
import { EarmarkError } from '../../../shared/errors.ts';
import type { recordingRequests } from '../../../shared/ipc/recording.ts';
import type { EditorApp } from '../editor-app.ts';
import type { Handlers } from '../requests.ts';
import { allowMicrophone } from '../security.ts';

const WHERE_TO_ALLOW: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'System Settings, Privacy & Security, Microphone',
  win32: 'Settings, Privacy & security, Microphone, for desktop apps',
};
const REFUSAL = `the system does not let Earmark use the microphone. Allow it in ${
  WHERE_TO_ALLOW[process.platform] ?? 'your desktop’s privacy or sound settings'
}`;

export function recordingHandlers(editor: EditorApp, startUp: Promise<void>): Handlers<keyof typeof recordingRequests> {
  const { takes } = editor.documents;
  let blocker: number | null = null;

  /** Runs work that starts or ends a take, and keeps the computer awake while there is one. */
  const minding = <T>(work: Promise<T>): Promise<T> =>
    work.finally(() => {
      if (takes.isRunning) blocker ??= powerSaveBlocker.start('prevent-app-suspension');
      else if (blocker !== null) {
        powerSaveBlocker.stop(blocker);
        blocker = null;
      }
    });

  return {
    async allowInput(isAllowed) {
      if (isAllowed && process.platform === 'darwin' && !(await systemPreferences.askForMediaAccess('microphone')))
        throw new EarmarkError('io', REFUSAL);
      allowMicrophone(isAllowed);
      return REFUSAL;
    },
    startTake: (wanted) => minding(takes.start(wanted)),
    endTake: ({ take }) => minding(takes.end(take)),
    async recoverTakes() {
      allowMicrophone(false);
      await minding(takes.interrupt());
      await startUp;
      return takes.recover((message) => editor.window.send('problem', message));
    },
    releaseTake: ({ take }) => takes.release(take),
  };
}
