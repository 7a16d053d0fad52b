import { app } from 'electron';
import type { presetRequests } from '../../../shared/ipc/presets.ts';
import { checkStepFiles, filesOf } from '../../jobs/window/step-files.ts';
import type { EditorApp } from '../editor-app.ts';
import type { Handlers } from '../requests.ts';

export function presetHandlers({ workers, documents }: EditorApp): Handlers<keyof typeof presetRequests> {
  const dataFolder = app.getPath('userData');
  return {
    async listPresets() {
      const presets = await workers.documents.run('listPresets', { dataFolder });
      for (const path of presets.flatMap(({ options }) => filesOf(options.steps))) documents.stepFiles.add(path);
      return presets;
    },
    savePreset(preset) {
      checkStepFiles(preset.options.steps, documents.stepFiles);
      return workers.documents.run('savePreset', { preset, dataFolder });
    },
    removePreset: ({ name }) => workers.documents.run('removePreset', { name, dataFolder }),
  };
}
