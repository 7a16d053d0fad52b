import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { renumberSources } from '../../shared/audio/edits/channels.ts';
import { toJson, type Input, type Reply } from '../../shared/ipc.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import { listSources } from '../../shared/model/edit-list.ts';
import { realPath } from '../files/identity.ts';
import type { EditedAudio } from '../jobs/window/open-audio.ts';
import { checkStepFiles, filesOf } from '../jobs/window/step-files.ts';
import type { stepJobs } from '../jobs/window/step-jobs.ts';
import type { WorkerPool } from '../jobs/worker-pool.ts';
import type { OpenDocuments } from './documents/open-documents.ts';
import { isUnchanged, type Source } from './documents/source.ts';

type Jobs = Pick<WorkerPool<typeof stepJobs>, 'run'>;
type Ran = Awaited<ReturnType<typeof stepJobs.runSteps>>;

/** Runs the page's steps on a thread, and makes sources of what they render. It has no need of Electron. */
export class StepRunner {
  readonly #documents: OpenDocuments;
  readonly #jobs: Jobs;
  /** A form asks for a preview at every key, so a file that a step names is described only once. */
  readonly #described = new Map<string, Source>();

  constructor(documents: OpenDocuments, jobs: Jobs) {
    this.#documents = documents;
    this.#jobs = jobs;
  }

  async run(input: Input<'runSteps'>, control: JobControl): Promise<Reply<'runSteps'>> {
    const { sources, previews } = this.#documents;
    if (input.preview) {
      const { outcome, renderings } = await this.#runJob(input, undefined, control);
      // One that the page has given up must not push out the one that it still plays.
      throwIfCancelled(control);
      previews.add(renderings);
      return { outcome: toJson(outcome), sources: [] };
    }
    const folder = sources.scratchFolder();
    try {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      const { outcome, damage, renderings } = await this.#runJob(input, folder, control);
      throwIfCancelled(control);
      const before = new Set(listSources(input.list));
      const added = new Map<number, Source>();
      for (const id of listSources(outcome.list).filter((each) => !before.has(each))) {
        const move = (path: string): Promise<void> => rename(join(folder, String(id)), path);
        added.set(id, id in renderings ? await sources.create('processed audio.wav', move) : sources.get(id));
      }
      const list = renumberSources(outcome.list, (id) => added.get(id)?.id ?? id);
      return { outcome: toJson({ ...outcome, list }), sources: [...added.values()].map(({ info }) => info), damage };
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  async #runJob(
    { document, list, sampleRate, metadata, steps }: Input<'runSteps'>,
    folder: string | undefined,
    control: JobControl,
  ): Promise<Ran> {
    const documents = this.#documents;
    checkStepFiles(steps, documents.stepFiles);
    const named = await Promise.all(filesOf(steps).map(async (path) => [path, await this.#sourceAt(path)] as const));
    const files = Object.fromEntries(
      named.map(([path, { id, file }]) => [path, { id, metadata: file.facts.metadata }]),
    );
    const { format } = documents.sources.get(documents.get(document).shown.base).file.facts.track;
    const run = (own: EditedAudio): Promise<Ran> => {
      const others = Object.fromEntries(named.map(([, { id, location }]) => [id, location]));
      const audio = { ...own, sources: { ...own.sources, ...others } };
      const firstId = documents.previews.reserveIds();
      return this.#jobs.run(
        'runSteps',
        { audio, sampleRate, format, metadata, steps, files, firstId, folder },
        control,
      );
    };
    return documents.readAudio(document, run, list);
  }

  async #sourceAt(path: string): Promise<Source> {
    const { sources } = this.#documents;
    const known = this.#described.get(path);
    if (known && sources.all.includes(known) && isUnchanged(known.file)) return known;
    const source = sources.add(await this.#documents.describe(realPath(path)));
    this.#described.set(path, source);
    return source;
  }
}
