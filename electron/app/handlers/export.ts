import { extname } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import { CONTAINER_TABLE, containerOfPath, familyOf } from '../../../shared/formats/capabilities.ts';
import type { Reply } from '../../../shared/ipc.ts';
import type { Written } from '../../jobs/window/writing.ts';
import { askToSave, siblingPath } from '../file-dialogs.ts';
import type { OpenDocument } from '../open-document.ts';
import type { Handlers } from '../requests.ts';
import { resolveLinks, type Workspace } from '../workspace.ts';

type Names = 'save' | 'planExport' | 'chooseOutput' | 'exportFile' | 'exportSlices';

const NAME_ENDINGS = { save: '', copy: ' copy', repair: ' repaired' };

export function exportHandlers(workspace: Workspace): Handlers<Names> {
  const { workers, places } = workspace;

  /** Writes the document, which from then on is the file that was written. */
  async function becomeWritten(document: OpenDocument, write: () => Promise<Written>): Promise<Reply<'save'>> {
    let written!: Written;
    await document.change(async () => {
      const before = document.file;
      written = await write();
      const reading = await workspace.read(await resolveLinks(written.result.output), before.textEncoding);
      if (written.sameAudio && reading.path === before.path) {
        await workspace.peakCache.move(before, { ...reading, track: reading.facts.track });
      }
      workspace.keepDraft(document, null);
      return reading;
    });
    workspace.remember(document.reading.path);
    return { result: written.result, file: document.forPage };
  }

  return {
    save({ document: handle, task, draft }) {
      const document = workspace.document(handle);
      return workers.watch(task, (control) =>
        becomeWritten(document, () => workers.documents.run('save', { ...document.file, draft }, control)),
      );
    },
    planExport: ({ document, task, ...plan }) =>
      workers.watch(task, (control) =>
        workspace.document(document).read((file) => workers.documents.run('plan', { ...file, ...plan }, control)),
      ),
    async chooseOutput({ document, container, purpose }) {
      const { path, facts } = workspace.document(document).reading;
      const { name, extensions } = CONTAINER_TABLE[container];
      const sameFormat = container === facts.container;
      const extension = sameFormat && containerOfPath(path) ? extname(path) : `.${extensions[0]}`;
      const ending = purpose === 'copy' && !sameFormat ? '' : NAME_ENDINGS[purpose];
      const chosen = await askToSave(workspace.window, siblingPath(path, ending + extension), [
        { name, extensions: [...extensions] },
      ]);
      if (chosen === null) return null;
      const named = containerOfPath(chosen);
      // The dialog has not asked about replacing a file under a name that we complete.
      if (!named) return { place: places.grant(chosen + extension, 'newOutput'), container };
      return {
        place: places.grant(chosen, 'output'),
        container: familyOf(named) === familyOf(container) ? container : named,
      };
    },
    async exportFile({ document: handle, task, draft, output: place, adopt }) {
      const document = workspace.document(handle);
      const { path: output, purpose } = places.find(place, 'output', 'newOutput');
      const occupant = workspace.documentAt(await resolveLinks(output));
      if (occupant && occupant !== document) {
        throw new EarmarkError(
          'conflict',
          `${output}: it is open in another tab; close it first, or choose another name`,
        );
      }
      return workers.watch(task, async (control) => {
        const write = (): Promise<Written> =>
          workers.documents.run('exportAs', { ...document.file, draft, output, force: purpose === 'output' }, control);
        return adopt || occupant ? becomeWritten(document, write) : { result: (await write()).result, file: null };
      });
    },
    exportSlices({ document, task, draft, folder, force }) {
      const input = {
        ...workspace.document(document).file,
        draft,
        force,
        outputFolder: places.find(folder, 'target').path,
      };
      return workers.watch(task, (control) => workers.documents.run('exportSlices', input, control));
    },
  };
}
