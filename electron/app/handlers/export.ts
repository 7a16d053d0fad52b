import { dirname, extname } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import { CONTAINER_TABLE, containerOfPath, sharesChunks } from '../../../shared/formats/capabilities.ts';
import { fromJson, toJson, type Reply } from '../../../shared/ipc.ts';
import type { exportRequests } from '../../../shared/ipc/export.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import type { OpenDocument } from '../documents/open-document.ts';
import { DocumentSaver } from '../documents/saving.ts';
import type { EditorApp } from '../editor-app.ts';
import { askToSave, siblingPath } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';

const NAME_ENDINGS = { save: '', copy: ' copy', repair: ' repaired' };

export function exportHandlers(editor: EditorApp): Handlers<keyof typeof exportRequests> {
  const { workers, places, documents } = editor;
  const saver = new DocumentSaver(documents, editor.peakCache);

  const writing = <T>(folder: string, task: number, work: (control: JobControl) => Promise<T>): Promise<T> =>
    editor.session.whileWriting(folder, () => workers.watch(task, work));
  const forUser = (result: ExportResult): ExportResult => fromJson(documents.withoutOwnFolders(toJson(result)));

  function saved(document: OpenDocument, result: ExportResult): Reply<'save'> {
    editor.remember(document);
    return { result: forUser(result), file: documents.forPage(document) };
  }

  return {
    canKeepFile: ({ document }) => saver.canKeep(editor.document(document)),
    save({ document: handle, task, draft, anew }) {
      const document = editor.document(handle);
      return writing(dirname(document.path), task, async (control) =>
        saved(
          document,
          await (anew ? saver.saveAnew(document, draft, control) : saver.saveMetadata(document, draft, control)),
        ),
      );
    },
    planExport: ({ document, task, draft, ...plan }) =>
      workers.watch(task, (control) =>
        documents.whileStable(documents.sources.all, async () =>
          documents.withoutOwnFolders(
            await documents.jobs.run(
              'plan',
              { ...documents.edited(editor.document(document), draft), ...plan },
              control,
            ),
          ),
        ),
      ),
    async chooseOutput({ document, container, purpose }) {
      const [path, { facts }] = [editor.suggestedPath(document), editor.document(document).source.file];
      const { name, extensions } = CONTAINER_TABLE[container];
      const sameFormat = container === facts.container;
      const extension = sameFormat && containerOfPath(path) ? extname(path) : `.${extensions[0]}`;
      const ending = purpose === 'copy' && !sameFormat ? '' : NAME_ENDINGS[purpose];
      const chosen = await askToSave(editor.window, siblingPath(path, ending + extension), [
        { name, extensions: [...extensions] },
      ]);
      if (chosen === null) return null;
      if (purpose === 'repair' && documents.at(chosen) === editor.document(document))
        throw new EarmarkError(
          'conflict',
          `${chosen}: it is the damaged file, which is to be left alone; choose another name`,
        );
      const named = containerOfPath(chosen);
      // The dialog has not asked about replacing a file under a name that we complete.
      if (!named) return { place: places.grant(chosen + extension, 'newOutput'), container };
      return {
        place: places.grant(chosen, 'output'),
        container: sharesChunks(named, container) ? container : named,
      };
    },
    async exportFile({ document: handle, task, draft, output: place, adopt }) {
      const document = editor.document(handle);
      const { path, purpose } = places.find(place, 'output', 'newOutput');
      const output = { path, force: purpose === 'output' };
      return writing(dirname(path), task, async (control) =>
        adopt
          ? saved(document, await saver.saveAnew(document, draft, control, output))
          : { result: forUser(await saver.exportCopy(document, draft, control, output)), file: null },
      );
    },
    exportSlices({ document: handle, task, draft, split, folder, force }) {
      const [document, { path }] = [editor.document(handle), places.find(folder, 'target')];
      return writing(path, task, async (control) =>
        documents.withoutOwnFolders(await saver.exportSlices(document, draft, control, { path, force }, split)),
      );
    },
  };
}
