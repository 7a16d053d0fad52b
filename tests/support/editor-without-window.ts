// The page's documents joined to the main process's, with real files and jobs, but no Electron and no threads.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { nextTick, watch } from 'vue';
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
import { question } from '../../renderer/services/dialogs.ts';
import { notices, reportProblem } from '../../renderer/services/notices.ts';
import { TaskSlot } from '../../renderer/services/tasks.ts';
import { EarmarkError } from '../../shared/errors.ts';
import { REQUESTS } from '../../shared/ipc/requests.ts';

// A thread runs one job at a time, and the jobs count on that.
let lastJob = Promise.resolve();
function inTurn(job) {
  const result = lastJob.then(job);
  lastJob = result.catch(() => {});
  return result;
}
const jobs = { run: (name, input, control?) => inTurn(() => documentJobs[name](input, control)) };

/** Starts the editor on a data folder. Starting it again on the same one is what follows a crash. */
export async function startEditor(dataFolder) {
  const files = new StoredFiles((message) => {
    throw new Error(message);
  });
  const main = new OpenDocuments(dataFolder, { jobs, files, onDiskChange() {}, onProblem: reportProblem });
  const saver = new DocumentSaver(main, new PeakCache(join(dataFolder, 'peaks')));
  const reading = (job) => (input) =>
    main.readAudio(input.document, (audio) => inTurn(() => audioJobs[job]({ audio, ...input })), input.list);
  const steps = new StepRunner(main, { run: (name, input, control) => inTurn(() => audioJobs[name](input, control)) });
  const handlers = {
    ...Object.fromEntries(['readFrames', 'countOutside'].map((job) => [job, reading(job)])),
    runSteps: (input) => steps.run(input, {}),
    showAudio: ({ document, ...shown }) => main.showAudio(main.get(document), shown),
    keepDraft: ({ document, draft, sources }) => main.keepDraft(main.get(document), draft, sources),
    useSources: (used) => main.useSources(used),
    close: ({ document }) => main.close(main.get(document)),
    newDocument: async (wanted) => main.forPage(await main.openUntitled(wanted)),
    cancel() {},
    readAgain: ({ document, textEncoding }) => main.readAgain(main.get(document), textEncoding),
    reload: async ({ document, source }) => (
      await main.reload(main.get(document), source),
      main.forPage(main.get(document))
    ),
    canKeepFile: ({ document }) => saver.canKeep(main.get(document)),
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
    for (const document of [await main.open(path), ...(await main.unsavedWork.openApartFrom(path))])
      showFile(structuredClone(main.forPage(document)));
    await nextTick();
    return activeDocument.value;
  }
  async function settled() {
    await nextTick();
    await Promise.all([main.sources.settled(), lastJob]);
    await files.flush();
  }
  /** Ends it with no tab closed. */
  async function crash() {
    await settled();
    for (const document of main.all) document.close();
  }
  onTestFinished(crash);
  for (const { path } of await main.clearAway()) if (existsSync(path)) await open(path);
  return {
    main,
    saver,
    open,
    settled,
    save: (document) => writeInPlace(document, document.options, new TaskSlot()),
    crash,
  };
}

/** Answers each question from now on, by default with its main button. Gives the list that their texts go to. */
export function answerQuestions(answer = ({ answers }) => answers.at(-1)) {
  const asked = [];
  const stop = watch(question, (each) => {
    if (!each) return;
    asked.push(`${each.title} ${each.text}`);
    each.reply(answer(each));
  });
  onTestFinished(() => stop());
  return asked;
}

/** The frames that a document plays. */
export async function heardFrames({ handle, frames, channels }) {
  return framesOf(await request('readFrames', { document: handle, startFrame: 0, frames }), channels);
}

export const framesOf = (samples, channels) =>
  Array.from({ length: samples.length / channels }, (_, at) =>
    Array.from(samples.subarray(at * channels, (at + 1) * channels)),
  );
