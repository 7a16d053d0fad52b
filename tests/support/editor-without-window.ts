// The page's documents joined to the main process's, with real files and jobs, but no Electron and no threads.
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { nextTick } from 'vue';
import { OpenDocuments } from '../../electron/app/documents/open-documents.ts';
import { DocumentSaver } from '../../electron/app/documents/saving.ts';
import { PeakCache } from '../../electron/app/peak-cache.ts';
import { StepRunner } from '../../electron/app/step-runner.ts';
import { StoredFiles } from '../../electron/app/stored-file.ts';
import { audioJobs } from '../../electron/jobs/window/audio-jobs.ts';
import { documentJobs } from '../../electron/jobs/window/document-jobs.ts';
import { activeDocument, clipboard, documents, showFile } from '../../renderer/document/documents.ts';
import { forgetSourcesExcept } from '../../renderer/document/sources.ts';
import { writeInPlace } from '../../renderer/features/export/writing.ts';
import { request } from '../../renderer/services/bridge.ts';
import { notices } from '../../renderer/services/notices.ts';
import { TaskSlot } from '../../renderer/services/tasks.ts';
import { EarmarkError } from '../../shared/errors.ts';
import { draftSources } from '../../shared/ipc.ts';
import { REQUESTS } from '../../shared/ipc/requests.ts';

const jobs = { run: (name, input, control?) => documentJobs[name](input, control) };

/** Starts the editor on a data folder. Starting it again on the same one is what follows a crash. */
export async function startEditor(dataFolder) {
  const files = new StoredFiles((message) => {
    throw new Error(message);
  });
  const main = new OpenDocuments(dataFolder, { jobs, files, onDiskChange() {} });
  const saver = new DocumentSaver(main, new PeakCache(join(dataFolder, 'peaks')));
  const reading = (job) => (input) =>
    main.readAudio(input.document, (audio) => audioJobs[job]({ audio, ...input }), input.list);
  const steps = new StepRunner(main, { run: (name, input, control) => audioJobs[name](input, control) });
  const handlers = {
    ...Object.fromEntries(['readFrames', 'countOutside'].map((job) => [job, reading(job)])),
    runSteps: (input) => steps.run(input, {}),
    showAudio: ({ document, ...shown }) =>
      void (draftSources(shown).map((id) => main.sources.get(id)), (main.get(document).shown = shown)),
    keepDraft: ({ document, draft, sources }) => main.keepDraft(main.get(document), draft, sources),
    useSources: (used) => main.useSources(used),
    close: ({ document }) => main.close(main.get(document)),
    newDocument: async (wanted) => main.forPage(await main.openUntitled(wanted)),
    reload: async ({ document }) => (await main.reload(main.get(document)), main.forPage(main.get(document))),
    async save({ document, draft, anew }) {
      const result = await saver[anew ? 'saveAnew' : 'saveMetadata'](main.get(document), draft, {});
      return { result, file: main.forPage(main.get(document)) };
    },
  };
  async function answer(name, input) {
    try {
      // Nothing draws here, so peaks never come.
      if (!handlers[name]) return await new Promise(() => {});
      return { value: structuredClone(await handlers[name](REQUESTS[name].schema.parse(structuredClone(input)))) };
    } catch (error) {
      return { error: EarmarkError.from(error).toJSON() };
    }
  }

  // What the page before this one still sends is lost with it.
  vi.stubGlobal('window', { earmark: { request: async () => ({}) } });
  for (const document of documents.value) document.waveform.dispose();
  [documents.value, activeDocument.value, clipboard.value, notices.value] = [[], null, null, []];
  await nextTick();
  forgetSourcesExcept([]);
  vi.stubGlobal('window', { earmark: { request: answer } });

  async function open(path) {
    showFile(structuredClone(main.forPage(await main.open(path))));
    await nextTick();
    return activeDocument.value;
  }
  async function settled() {
    await nextTick();
    await Promise.all([main.sources.settled(), files.flush()]);
  }
  /** Ends it with no tab closed. */
  async function crash() {
    await settled();
    for (const document of main.all) document.close();
  }
  onTestFinished(crash);
  for (const { path } of await main.clearAway()) await open(path);
  return {
    open,
    settled,
    save: (document) => writeInPlace(document, document.options, new TaskSlot()),
    crash,
  };
}

/** The frames that a document plays. */
export async function heardFrames({ handle, frames, channels }) {
  return framesOf(await request('readFrames', { document: handle, startFrame: 0, frames }), channels);
}

export const framesOf = (samples, channels) =>
  Array.from({ length: samples.length / channels }, (_, at) =>
    Array.from(samples.subarray(at * channels, (at + 1) * channels)),
  );
