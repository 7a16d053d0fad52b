import { EarmarkError } from '../../../shared/errors.ts';
import { MAX_VALUES_PER_READ } from '../../../shared/ipc.ts';
import type { measuringRequests } from '../../../shared/ipc/measuring.ts';
import { TILE_COLUMNS } from '../../../shared/model/spectrum.ts';
import type { EditorApp } from '../editor-app.ts';
import type { Handlers } from '../requests.ts';

export function measuringHandlers(editor: EditorApp): Handlers<keyof typeof measuringRequests> {
  const { workers } = editor;
  return {
    readSpectrum({ document, list, ...layout }) {
      if (layout.channels * layout.rows * TILE_COLUMNS > MAX_VALUES_PER_READ)
        throw new EarmarkError('limit', 'refused a request: it asks for too large a picture');
      return editor.documents.readAudio(
        document,
        (audio) => workers.scans.run('readSpectrum', { audio, layout }),
        list,
      );
    },
    measure: ({ document, task, ...span }) =>
      workers.watch(task, (control) =>
        editor.readAudio(document, (audio) => workers.scans.run('measure', { audio, ...span }, control)),
      ),
    readMd5: ({ document, task }) =>
      workers.watch(task, (control) =>
        workers.documents.run('readMd5', { path: editor.document(document).path }, control),
      ),
  };
}
