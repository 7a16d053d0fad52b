import { join } from 'node:path';
import { ALL_FILES, askToOpen, askToSave, LIST_EXTENSIONS, siblingPath } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';
import type { Workspace } from '../workspace.ts';

type Names = 'chooseList' | 'importList' | 'previewList' | 'exportList' | 'importFolderList' | 'exportFolderList';

const EXTENSIONS = { audacity: 'txt', reaper: 'csv', audition: 'csv', cue: 'cue', csv: 'csv', json: 'json' };

export function markerListHandlers(workspace: Workspace): Handlers<Names> {
  const { workers, places, window } = workspace;
  const jobs = workers.documents;
  const askWhere = (path: string, extension: string): Promise<string | null> =>
    askToSave(window, `${path}.${extension}`, [{ name: 'Marker list', extensions: [extension] }, ALL_FILES]);
  return {
    async chooseList() {
      const filters = [{ name: 'Marker lists', extensions: LIST_EXTENSIONS }, ALL_FILES];
      const path = (await askToOpen(window, { title: 'Import a marker list', filters, properties: ['openFile'] })).at(
        0,
      );
      return path === undefined ? null : places.grant(path, 'list');
    },
    importList: ({ document, list, ...input }) =>
      jobs.run('applyList', { ...workspace.document(document).file, ...input, list: places.find(list, 'list').path }),
    previewList: ({ document, ...input }) =>
      jobs.run('previewList', { ...workspace.document(document).file, ...input }),
    async exportList({ document, ...input }) {
      const { file } = workspace.document(document);
      const output = await askWhere(siblingPath(file.path, ''), EXTENSIONS[input.format]);
      if (output !== null) await jobs.run('saveList', { ...file, ...input, output });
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
