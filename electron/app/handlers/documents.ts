import { app } from 'electron';
import { basename, dirname, join } from 'node:path';
import { AUDIO_EXTENSIONS } from '../../../shared/formats/capabilities.ts';
import { FOREIGN_EXTENSIONS } from '../../../shared/formats/foreign.ts';
import type { documentRequests } from '../../../shared/ipc/documents.ts';
import { realPath } from '../../files/identity.ts';
import type { DescribedFile } from '../documents/source.ts';
import { ALL_FILES, askToOpen } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';
import type { EditorApp } from '../editor-app.ts';

export function documentHandlers(editor: EditorApp): Handlers<keyof typeof documentRequests> {
  const { documents } = editor;
  const { jobs } = documents;

  function askForAudio(title?: string): Promise<string[]> {
    // GTK matches extensions by letter case, and recorders write them in capitals.
    const extensions = [...new Set([...AUDIO_EXTENSIONS, ...FOREIGN_EXTENSIONS])].flatMap((extension) => [
      extension,
      extension.toUpperCase(),
    ]);
    return askToOpen(editor.window, {
      title,
      filters: [{ name: 'Audio and video', extensions }, ALL_FILES],
      properties: ['openFile', 'multiSelections'],
    });
  }

  async function askWhereIs(path: string): Promise<string | null> {
    const options = { title: `Locate ${basename(path)}`, defaultPath: dirname(path) };
    const chosen = (await askToOpen(editor.window, { ...options, properties: ['openFile'] })).at(0);
    return chosen === undefined ? null : realPath(chosen);
  }

  async function describeToAppend(path: string): Promise<DescribedFile> {
    const isForeign = await jobs.run('isForeign', path);
    return documents.describe(isForeign ? (await documents.import(path, {})).output : realPath(path));
  }

  return {
    chooseFiles: async () => editor.offer(await askForAudio()),
    async chooseSources() {
      const paths = await askForAudio('Append audio');
      const files = await Promise.all(paths.map(describeToAppend));
      return files.map((file) => documents.sources.add(file).info);
    },
    newDocument: async (wanted) => documents.forPage(await documents.openUntitled(wanted)),
    openRecent: ({ place }) => editor.open(editor.places.find(place, 'recent').path),
    async importFile({ task, file }) {
      const { path } = 'place' in file ? editor.places.find(file.place, 'import') : editor.document(file.document);
      const { output, warnings } = await editor.workers.watch(task, (control) => documents.import(path, control));
      editor.window.lastFolder = dirname(path);
      editor.remember({ path });
      await editor.open(output);
      return warnings;
    },
    async locateFfmpeg() {
      const path = (await askToOpen(editor.window, { title: 'Locate ffmpeg', properties: ['openFile'] })).at(0);
      if (path !== undefined) editor.settings.update({ ffmpeg: path });
      await editor.settled();
      return path ?? null;
    },
    async openSample() {
      const path = join(app.getPath('userData'), 'sample', 'Music box.aiff');
      await jobs.run('writeSample', path);
      await editor.open(path);
    },
    async readAgain({ document: handle, task, textEncoding, locate }) {
      const document = editor.document(handle);
      const path = locate ? await askWhereIs(document.path) : document.path;
      return path === null
        ? null
        : editor.workers.watch(task, (control) => documents.readAgain(document, textEncoding, path, control));
    },
    async reload({ document: handle, source }) {
      const document = editor.document(handle);
      await documents.reload(document, source);
      return documents.forPage(document);
    },
    listWaitingEdits: () => editor.session.waitingEdits(),
    openWaitingEdits: ({ place, time }) => editor.session.openWaiting(place, time, askWhereIs),
    discardWaitingEdits: ({ place, time }) => editor.session.discardWaiting(place, time),
    close({ document }) {
      documents.close(editor.document(document));
      editor.session.noteTabs();
    },
    keepDraft: ({ document, draft, sources }) => documents.keepDraft(editor.document(document), draft, sources),
    useSources: (used) => documents.useSources(used),
    listChunks: ({ document }) =>
      documents.read(editor.document(document).shown.base, (file) => jobs.run('chunkTree', file)),
    async inspectFile() {
      const path = (await askToOpen(editor.window, { title: 'Inspect a file’s chunks', properties: ['openFile'] })).at(
        0,
      );
      if (path === undefined) return null;
      return { place: editor.places.grant(path, 'inspection'), tree: await jobs.run('chunkTree', { path }) };
    },
    readChunk: ({ file, ...chunk }) =>
      'place' in file
        ? jobs.run('readChunk', { path: editor.places.find(file.place, 'inspection').path, ...chunk })
        : documents.read(editor.document(file.document).shown.base, (open) =>
            jobs.run('readChunk', { ...open, ...chunk }),
          ),
  };
}
