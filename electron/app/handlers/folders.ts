import { app } from 'electron';
import { basename, dirname, extname, join } from 'node:path';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import { CONTAINER_TABLE, containerOfPath } from '../../../shared/formats/capabilities.ts';
import { MAX_VALUES_PER_READ, type Events } from '../../../shared/ipc.ts';
import type { Reply } from '../../../shared/ipc.ts';
import type { folderRequests } from '../../../shared/ipc/folders.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import { realPath } from '../../files/identity.ts';
import { stampFits } from '../../files/stamp.ts';
import type { rowJobs, RowsPart } from '../../jobs/window/row-jobs.ts';
import type { TrackInFile } from '../../jobs/window/open-audio.ts';
import { WorkerPool } from '../../jobs/worker-pool.ts';
import { packageRoot } from '../../package-files.ts';
import type { EditorApp } from '../editor-app.ts';
import { askToOpen, askToSave } from '../file-dialogs.ts';
import type { OpenFolder } from '../open-folders.ts';
import { pdfOf, printPage } from '../printing.ts';
import type { Handlers } from '../requests.ts';

const BOOK_CONTAINERS = ['m4b', 'mp3', 'opus', 'flac'] as const;

/** Notes the files of a part, and gives its rows for the page. */
function noted(folder: OpenFolder, { rows, stamps }: RowsPart): Events['folderRows']['rows'] {
  for (const [file, stamp] of stamps) folder.stamps.set(file, stamp);
  return rows;
}

export function folderHandlers(editor: EditorApp): Handlers<keyof typeof folderRequests> {
  const { folders, documents, workers, window } = editor;
  const jobs = workers.documents;
  /** Unlike `jobs`, these threads do not give way to other programs: someone is waiting to see the rows. */
  const readers = new WorkerPool<typeof rowJobs>(join(packageRoot(), 'dist', 'main', 'row-worker.cjs'), 3);
  /** The file that was played last. Playback reads it many times a second. */
  let played: TrackInFile | null = null;

  return {
    async openFolder() {
      await editor.offer(await askToOpen(window, { title: 'Open a folder', properties: ['openDirectory'] }));
    },
    closeFolder({ folder }) {
      folders.close(folders.get(folder));
      editor.session.noteTabs();
    },
    async readFolder({ folder: handle, task }) {
      const folder = folders.get(handle);
      const send = (part: RowsPart, isLast = false): void =>
        window.send('folderRows', { folder: handle, task, rows: noted(folder, part), isLast });
      const last = await workers.watch(task, (control) => {
        const withParts = { ...control, onPart: send };
        return readers.run('readFolder', { folder: folder.path }, withParts);
      });
      send(last, true);
    },
    async readRows({ folder: handle, files }) {
      const folder = folders.get(handle);
      return noted(folder, await readers.run('readRows', { files: files.map((file) => folder.find(file)) }));
    },
    measureRows({ folder, task, measure, rows }) {
      const files = rows.map(({ file, loop }) => ({ path: folders.get(folder).find(file).path, loop }));
      return workers.watch(task, ({ signal }) =>
        workers.rowMeasures.run('measureRows', { measure, files }, { signal }),
      );
    },
    async readRowFrames({ folder, file, stamp, ...range }) {
      const { path } = folders.get(folder).find(file);
      const source =
        played?.path === path && played.stamp === stamp ? played : await readers.run('locateTrack', { path });
      played = source;
      if (source.stamp !== stamp) throw new EarmarkError('conflict', `${path}: it has changed on disk; play it again`);
      const isSmall = range.frames * source.track.format.channels <= MAX_VALUES_PER_READ;
      demand(isSmall, 'refused a request: it asks for too much audio at once');
      const audio = { list: wholeSource(source.track), sources: { 0: source } };
      return workers.playback.run('readFrames', { audio, ...range });
    },
    openRow: ({ folder, file }) => editor.open(folders.get(folder).find(file).path),
    findRowTabs: ({ folder }) =>
      documents.all.flatMap(({ handle, source }) =>
        folders
          .get(folder)
          .namesOf(source.file)
          .map((file) => ({ file, document: handle })),
      ),
    keepRows: ({ folder, rows }) => folders.keep(folders.get(folder), rows),
    saveRows({ folder: handle, task, rows }) {
      const folder = folders.get(handle);
      for (const { file } of rows) folder.find(file);
      const save = (): Promise<Reply<'saveRows'>> =>
        workers.watch(task, (control) => jobs.run('saveRows', { folder: folder.path, rows }, control));
      return editor.session.whileWriting(folder.path, save, { isDeep: true });
    },
    async renameRows({ folder: handle, renames: wanted }) {
      const folder = folders.get(handle);
      for (const { file, to } of wanted)
        demand(extname(folder.find(file).path) === extname(to), 'refused a request: a rename keeps the extension');
      const planned = wanted.map((rename) => ({ ...rename, problem: null }));
      const renames = await jobs.run('renameFiles', { folder: folder.path, renames: planned });
      const done = renames.filter(({ file, to }) => file !== to);
      const stamps = done.map(({ file }) => folder.stamps.get(file) ?? null);
      done.forEach(({ to }, index) => folder.stamps.set(to, stamps[index]));
      // Only the folders are resolved: a tab that was opened through a link goes on with the file that it leads to.
      const pathOf = (file: string): string => join(realPath(dirname(join(folder.path, file))), basename(file));
      const moved = await documents.followRenames(new Map(done.map(({ file, to }) => [pathOf(file), pathOf(to)])));
      return {
        renames,
        moved: moved.map(({ handle, path, source }) => ({
          handle,
          path,
          name: basename(path),
          hasChanged: !stampFits(path, source.file.stamp),
        })),
      };
    },
    proposeCells({ folder, task, wanted, files: names }) {
      const files = names.map((file) => folders.get(folder).find(file));
      return workers.watch(task, (control) => jobs.run('proposeCells', { files, wanted }, control));
    },
    async exportTable({ folder, csv }) {
      const path = await askToSave(window, `${folders.get(folder).path}.csv`, [{ name: 'CSV', extensions: ['csv'] }]);
      if (path !== null) await jobs.run('writeTextFile', { path, text: csv });
      return path;
    },
    async saveSoundReport({ folder, html }) {
      const filters = ['pdf', 'html'].map((extension) => ({ name: extension.toUpperCase(), extensions: [extension] }));
      const path = await askToSave(window, `${folders.get(folder).path}.pdf`, filters);
      if (path === null) return null;
      const text = /\.html?$/i.test(path) ? html : await pdfOf(window.native, html, app.getLocaleCountryCode());
      await jobs.run('writeTextFile', { path, text });
      return path;
    },
    printSoundReport: ({ html }) => printPage(window.native, html),
    async saveManifest({ folder: handle, task }) {
      const folder = folders.get(handle).path;
      const path = await askToSave(window, join(folder, 'checksums.md5'), [{ name: 'MD5', extensions: ['md5'] }]);
      return path === null
        ? null
        : workers.watch(task, (control) => jobs.run('saveManifest', { folder, path }, control));
    },
    async joinBook({ folder: handle, task, files }) {
      const folder = folders.get(handle);
      const inputs = files.map((file) => folder.find(file).path);
      const filters = BOOK_CONTAINERS.map((id) => ({
        name: CONTAINER_TABLE[id].name,
        extensions: [...CONTAINER_TABLE[id].extensions],
      }));
      const chosen = await askToSave(window, `${folder.path}.m4b`, filters);
      if (chosen === null) return null;
      // The dialog has not asked about replacing a file under a name that we complete.
      const isNamed = containerOfPath(chosen) !== undefined;
      const request = { inputs, output: isNamed ? chosen : `${chosen}.m4b`, force: isNamed, chapters: true };
      return editor.session.whileWriting(dirname(chosen), () =>
        workers.watch(task, (control) => jobs.run('joinFiles', request, control)),
      );
    },
    importTable({ folder, task, list }) {
      const input = { folder: folders.get(folder).path, list: editor.places.find(list, 'list').path };
      return workers.watch(task, (control) => jobs.run('importTable', input, control));
    },
  };
}
