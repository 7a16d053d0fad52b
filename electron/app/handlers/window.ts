import { clipboard, nativeTheme } from 'electron';
import { setTimeout as sleep } from 'node:timers/promises';
import { Menus } from '../menu.ts';
import type { Handlers } from '../requests.ts';
import type { EditorApp } from '../editor-app.ts';

/** The page waits this long for the files of the command line, so that the start screen does not flash before them. */
const START_UP_WAIT_MS = 1500;

type Names = 'connect' | 'setPreferences' | 'setMenuState' | 'showContextMenu' | 'copyText' | 'cancel' | 'closeWindow';

export function windowHandlers(editor: EditorApp, startUp: Promise<void>): Handlers<Names> {
  const { window, settings } = editor;
  const menus = new Menus(editor);
  menus.install();
  return {
    async connect() {
      await Promise.race([startUp, sleep(START_UP_WAIT_MS)]);
      window.connect(() => {
        editor.setRecent(settings.values.recent);
        for (const folder of editor.folders.all) window.send('folderOpened', folder.forPage);
        for (const document of editor.documents.all) {
          window.send('opened', editor.documents.forPage(document));
          document.checkDisk();
        }
        editor.session.showFront();
      });
      return settings.values.preferences;
    },
    setPreferences(preferences) {
      if (preferences.theme !== settings.values.preferences.theme) nativeTheme.themeSource = preferences.theme;
      settings.update({ preferences });
    },
    setMenuState({ enabled, checked, title, document, folder }) {
      menus.update(enabled, checked);
      window.native.setTitle(title);
      const shown = editor.documents.all.find(({ handle }) => handle === document);
      editor.session.front =
        (shown ?? editor.folders.all.find(({ source }) => source.place.handle === folder))?.path ?? null;
      editor.session.noteTabs();
      window.native.setRepresentedFilename(shown && !editor.documents.isUntitled(shown) ? shown.path : '');
      window.native.setDocumentEdited(
        editor.documents.all.some(({ unsaved }) => unsaved) ||
          editor.folders.all.some(({ unsaved }) => unsaved.length > 0),
      );
    },
    showContextMenu: (groups) => menus.popUp(groups),
    copyText: (text) => clipboard.writeText(text),
    cancel: ({ task }) => editor.workers.cancel(task),
    closeWindow({ confirmed }) {
      if (!confirmed) return window.holdOpen();
      editor.session.noteTabs({ isLast: true });
      editor.documents.useSources({ history: [], clipboard: [] });
      // First the edits go, so that no copy is started of a file that they alone need.
      for (const document of editor.documents.all) editor.documents.keepDraft(document, null);
      for (const document of editor.documents.all) editor.documents.close(document);
      for (const folder of editor.folders.all) editor.folders.close(folder);
      window.close();
    },
  };
}
