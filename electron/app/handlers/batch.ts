import { join } from 'node:path';
import { app } from 'electron';
import { EarmarkError } from '../../../shared/errors.ts';
import type { Json, Reply } from '../../../shared/ipc.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import { checkStepFiles } from '../../jobs/window/step-files.ts';
import { askToOpen, askToSave } from '../file-dialogs.ts';
import type { Handlers } from '../requests.ts';
import type { EditorApp } from '../editor-app.ts';

export function batchHandlers(editor: EditorApp): Handlers<'chooseFolder' | 'batch' | 'saveBatchReport'> {
  const { workers, places, window } = editor;
  // The latest run. It is kept here so that the paths to try again never come from the page.
  let last: { input: string; outputFolder: string; files: Json<ExportResult[]> } | null = null;
  return {
    async chooseFolder({ purpose }) {
      const title = purpose === 'target' ? 'Choose a folder to export to' : 'Choose a folder of audio files';
      const path = (await askToOpen(window, { title, properties: ['openDirectory', 'createDirectory'] })).at(0);
      if (path === undefined) return null;
      return purpose === 'source'
        ? editor.grantSource(path)
        : { place: places.grant(path, purpose), suggestedTarget: null };
    },
    async batch({ task, source, target, selected, ...settings }) {
      checkStepFiles(settings.options.steps, editor.documents.stepFiles);
      const folders = { input: places.find(source, 'source').path, outputFolder: places.find(target, 'target').path };
      const earlier = last?.input === folders.input && last.outputFolder === folders.outputFolder ? last.files : '[]';
      // These only narrow down the files that the batch finds by itself.
      const only = selected?.map((file) => join(folders.input, file));
      const input = { ...folders, ...settings, only, earlier, dataFolder: app.getPath('userData') };
      const run = (): Promise<Reply<'batch'>> =>
        workers.watch(task, (control) => workers.documents.run('batch', input, control));
      const reply = await editor.session.whileWriting(folders.outputFolder, run, { isDeep: true });
      if (settings.run !== 'preview') last = { ...folders, files: reply.files };
      return reply;
    },
    async saveBatchReport() {
      if (!last) throw new EarmarkError('usage', 'no batch has run yet');
      const { files, outputFolder } = last;
      const path = await askToSave(window, join(outputFolder, 'report.csv'), [
        { name: 'CSV', extensions: ['csv'] },
        { name: 'JSON', extensions: ['json'] },
      ]);
      if (path !== null) await workers.documents.run('saveReport', { path, files });
      return path;
    },
  };
}
