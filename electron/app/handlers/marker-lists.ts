import { join } from 'node:path';
import type { EditedFile } from '../../jobs/window/drafts.ts';
import { ALL_FILES, askToOpen, askToSave, LIST_EXTENSIONS, siblingPath } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';
import type { EditorApp } from '../editor-app.ts';

type Names = 'chooseList' | 'importList' | 'previewList' | 'exportList' | 'importFolderList' | 'exportFolderList';

const EXTENSIONS = {
  audacity: 'txt',
  reaper: 'csv',
  audition: 'csv',
  cue: 'cue',
  chapters: 'txt',
  podcast: 'json',
  raven: 'selections.txt',
  csv: 'csv',
  json: 'json',
};

export function markerListHandlers(editor: EditorApp): Handlers<Names> {
  const { workers, places, window } = editor;
  const jobs = workers.documents;
  const askWhere = (path: string, extension: string): Promise<string | null> =>
    askToSave(window, `${path}.${extension}`, [
      { name: 'Marker list', extensions: extension.split('.').slice(-1) },
      ALL_FILES,
    ]);
  const edited = (document: number, draft: string): EditedFile =>
    editor.documents.edited(editor.document(document), draft);
  return {
    async chooseList() {
      const filters = [{ name: 'Marker lists', extensions: LIST_EXTENSIONS }, ALL_FILES];
      const path = (await askToOpen(window, { title: 'Import a marker list', filters, properties: ['openFile'] })).at(
        0,
      );
      return path === undefined ? null : places.grant(path, 'list');
    },
    importList: ({ document, draft, list, replace }) =>
      jobs.run('applyList', {
        ...edited(document, draft),
        replace,
        list: typeof list === 'object' ? list : { path: places.find(list, 'list').path },
      }),
    previewList: ({ document, draft, format }) => jobs.run('previewList', { ...edited(document, draft), format }),
    async exportList({ document, draft, format }) {
      const file = edited(document, draft);
      const output = await askWhere(siblingPath(editor.suggestedPath(document), ''), EXTENSIONS[format]);
      if (output !== null) await jobs.run('saveList', { ...file, format, output });
      return output;
    },
    importFolderList({ task, folder, list, replace }) {
      const input = { path: places.find(folder, 'markers').path, list: places.find(list, 'list').path, replace };
      return workers.watch(task, (control) => jobs.run('importFolderList', input, control));
    },
    async exportFolderList({ task, folder, format }) {
      const { path } = places.find(folder, 'markers');
      const output = await askWhere(join(path, 'markers'), format);
      if (output === null) return null;
      const failures = await workers.watch(task, (control) =>
        jobs.run('saveFolderList', { path, format, output }, control),
      );
      return { path: output, failures };
    },
  };
}
