import { app } from 'electron';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { audioHandlers } from './handlers/audio.ts';
import { batchHandlers } from './handlers/batch.ts';
import { documentHandlers } from './handlers/documents.ts';
import { exportHandlers } from './handlers/export.ts';
import { loopHandlers } from './handlers/loops.ts';
import { folderHandlers } from './handlers/folders.ts';
import { instrumentHandlers } from './handlers/instruments.ts';
import { markerListHandlers } from './handlers/marker-lists.ts';
import { measuringHandlers } from './handlers/measuring.ts';
import { presetHandlers } from './handlers/presets.ts';
import { recordingHandlers } from './handlers/recording.ts';
import { stepHandlers } from './handlers/steps.ts';
import { windowHandlers } from './handlers/window.ts';
import { serveRequests } from './requests.ts';
import { lockDown, registerPageScheme, separateMidiFromSysex } from './security.ts';
import { EditorApp } from './editor-app.ts';

/** The files and folders among a process's arguments, which a Linux desktop may give as URLs.
 * Unpackaged, the first is the app's own folder. */
function pathsIn(argv: string[]): string[] {
  const words = argv.slice(1).filter((word, index) => !word.startsWith('-') && argv[index] !== '-r');
  return words
    .slice(process.defaultApp ? 1 : 0)
    .map((word) => (word.startsWith('file://') ? fileURLToPath(word) : resolve(word)));
}

/** Opens the editor, or hands the arguments to the one that is running. Call it before Electron is ready. */
export function startApp(): void {
  const paths = pathsIn(process.argv);
  if (!app.requestSingleInstanceLock({ paths })) return app.quit();
  registerPageScheme();
  separateMidiFromSysex();

  const editor = new EditorApp(app.getPath('userData'));
  const offer = (offered: string[]): void => {
    editor.window.raise();
    void editor.offer(offered);
  };
  // Files are read while the window starts.
  const startUp = editor.session.restore(paths);
  app.on('second-instance', (_event, _argv, _folder, data) => offer((data as { paths: string[] }).paths));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    offer([path]);
  });
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void editor.shutDown().finally(() => app.exit());
  });

  void app.whenReady().then(() => {
    lockDown();
    serveRequests(editor, {
      ...windowHandlers(editor, startUp),
      ...documentHandlers(editor),
      ...audioHandlers(editor),
      ...recordingHandlers(editor, startUp),
      ...stepHandlers(editor),
      ...loopHandlers(editor),
      ...exportHandlers(editor),
      ...batchHandlers(editor),
      ...folderHandlers(editor),
      ...instrumentHandlers(editor),
      ...presetHandlers(editor),
      ...markerListHandlers(editor),
      ...measuringHandlers(editor),
    });
    editor.window.open();
  });
}
