import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { InstrumentResult } from '../../../shared/instruments/map.ts';
import { INSTRUMENT_FORMAT_NAMES, instrumentFormatOf } from '../../../shared/instruments/zone.ts';
import type { instrumentRequests } from '../../../shared/ipc/instruments.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import { checkStepFiles } from '../../jobs/window/step-files.ts';
import type { EditorApp } from '../editor-app.ts';
import { askToOpen, askToSave, siblingPath } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';

export function instrumentHandlers(editor: EditorApp): Handlers<keyof typeof instrumentRequests> {
  const { folders, workers, window } = editor;
  const jobs = workers.documents;
  return {
    examineNotes({ folder, task, files: names }) {
      const files = names.map((file) => folders.get(folder).find(file));
      return workers.watch(task, (control) => jobs.run('examineNotes', files, control));
    },
    async makeInstrument({ folder: handle, task, files, format, options, dryRun }) {
      checkStepFiles(options.steps, editor.documents.stepFiles);
      const folder = folders.get(handle);
      const notes = { input: folder.path, only: files.map((file) => folder.find(file).path), options, dryRun };
      const make = (output: string, force: boolean): Promise<InstrumentResult> =>
        workers.watch(task, (control) => jobs.run('makeInstrument', { ...notes, output, force }, control));
      const suggested = `${folder.path}.${format}`;
      if (dryRun) return make(suggested, true);
      const chosen = await askToSave(window, suggested, [
        { name: INSTRUMENT_FORMAT_NAMES[format], extensions: [format] },
      ]);
      if (chosen === null) return null;
      // Samples are replaced only if the dialog has asked about their instrument.
      const isNamed = instrumentFormatOf(chosen) !== undefined;
      const write = (): Promise<InstrumentResult> =>
        make(isNamed ? chosen : `${chosen}.${format}`, isNamed && existsSync(chosen));
      return editor.session.whileWriting(dirname(chosen), write);
    },
    async unpackInstrument({ task }) {
      const filters = [{ name: 'SFZ or SoundFont', extensions: ['sfz', 'sf2'] }];
      const input = (await askToOpen(window, { title: 'Unpack an instrument', filters, properties: ['openFile'] })).at(
        0,
      );
      const outputFolder = input && (await askToSave(window, siblingPath(input, ' unpacked'), []));
      if (!input || !outputFolder) return null;
      const unpack = (): Promise<ExportResult[]> =>
        workers.watch(task, (control) => jobs.run('unpackInstrument', { input, outputFolder }, control));
      const results = await editor.session.whileWriting(outputFolder, unpack, { isDeep: true });
      if (results.some(({ status }) => status === 'written')) await editor.openFolder(outputFolder);
      return results;
    },
  };
}
