import type { loopRequests } from '../../../shared/ipc/loops.ts';
import type { EditorApp } from '../editor-app.ts';
import type { Handlers } from '../requests.ts';

export function loopHandlers(editor: EditorApp): Handlers<keyof typeof loopRequests> {
  const { workers } = editor;
  const { scans } = workers;
  return {
    measureSeam: ({ document, ...input }) =>
      editor.readAudio(document, (audio) => scans.run('measureSeam', { audio, ...input })),
    chooseCrossfade: ({ document, ...input }) =>
      editor.readAudio(document, (audio) => scans.run('chooseCrossfade', { audio, ...input })),
    searchLoops: ({ document, task, ...input }) =>
      workers.watch(task, (control) =>
        editor.readAudio(document, (audio) => scans.run('searchLoops', { audio, ...input }, control)),
      ),
    findTempo: ({ document, task, ...input }) =>
      workers.watch(task, (control) =>
        editor.readAudio(document, (audio) => scans.run('findTempo', { audio, ...input }, control)),
      ),
    findPitch: ({ document, task, ...input }) =>
      workers.watch(task, (control) =>
        editor.readAudio(document, (audio) => scans.run('findPitch', { audio, ...input }, control)),
      ),
  };
}
