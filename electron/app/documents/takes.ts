// A recording is in no draft until it has ended, so it has a record of its own until then.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/ipc.ts';
import { takeMarkerSchema, takePlaceSchema, type EndedTake, type TakePart } from '../../../shared/ipc/recording.ts';
import { statQuietly } from '../../files/identity.ts';
import { fileError } from '../../files/system-errors.ts';
import { readStoredJson, type StoredFiles } from '../stored-file.ts';
import type { OpenDocuments } from './open-documents.ts';
import { newSourceId } from './sources.ts';
import { TakeFile } from './take-file.ts';

const VERSION = 1;
const FILE_NAME = 'Recording.wav';
/** A file that cannot be read and is no longer than this was cut off within its header. */
const MAX_HEADER_BYTES = 512;

/** Its name is the id of the source whose folder holds the audio. */
const schema = z.object({
  version: z.literal(VERSION),
  time: z.number(),
  markers: z.array(takeMarkerSchema),
  target: z.object({ path: z.string(), stamp: z.string(), place: takePlaceSchema }).nullable(),
});
type TakeRecord = z.infer<typeof schema>;

export class Takes {
  readonly #folder: string;
  readonly #files: StoredFiles;
  readonly #documents: OpenDocuments;
  readonly #running = new Map<number, { file: TakeFile; record: TakeRecord }>();

  constructor(folder: string, files: StoredFiles, documents: OpenDocuments) {
    this.#folder = folder;
    this.#files = files;
    this.#documents = documents;
  }

  get isRunning(): boolean {
    return this.#running.size > 0;
  }

  /** The sources that hold takes, also those whose record has a later version. */
  get sourceIds(): number[] {
    const names = existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    const stored = names.flatMap((name) => (/^\d+\.json$/.test(name) ? parseInt(name) : []));
    return [...new Set([...stored, ...this.#running.keys()])];
  }

  async start({ target, ...format }: Input<'startTake'>): Promise<number> {
    const { path, stamp } = target ? this.#documents.get(target.document).source.file : { path: '', stamp: '' };
    const record: TakeRecord = {
      version: VERSION,
      time: Date.now(),
      markers: [],
      target: target && { path, stamp, place: target.place },
    };
    const id = newSourceId();
    this.#store(id, record);
    await this.#files.flush();
    const file = await TakeFile.create(this.#audioPath(id), format).catch((error: unknown) => {
      this.#store(id, null);
      throw fileError(error, this.#audioPath(id));
    });
    this.#running.set(id, { file, record });
    return id;
  }

  append({ take, samples, time, markers }: TakePart & { take: number }): Promise<void> {
    const running = this.#running.get(take);
    demand(running !== undefined, 'refused a request: it names a take that is not running');
    if (markers) this.#store(take, (running.record = { ...running.record, time, markers }));
    return running.file.append(samples);
  }

  async end(id: number): Promise<EndedTake | null> {
    const running = this.#running.get(id);
    demand(running !== undefined, 'refused a request: it names a take that is not running');
    this.#running.delete(id);
    await running.file.close();
    return this.#describe(id, running.record);
  }

  /** Closes the files of a page that is gone. Their records stay. */
  async interrupt(): Promise<void> {
    const files = [...this.#running.values()].map(({ file }) => file);
    this.#running.clear();
    await Promise.all(files.map((file) => file.close()));
  }

  /** The takes that no edit holds, oldest first. One that cannot be read stays for the next start. */
  async recover(onProblem: (message: string) => void): Promise<EndedTake[]> {
    const [held, found] = [await this.#heldIds(), [] as EndedTake[]];
    for (const id of this.sourceIds) {
      const record = !this.#running.has(id) && readStoredJson(this.#recordPath(id), schema);
      try {
        const take = record && !held.includes(id) && (await this.#describe(id, record));
        if (take) found.push(take);
        else if (record) this.#store(id, null);
      } catch (error) {
        onProblem(`A recording could not be brought back. ${EarmarkError.from(error).message}`);
      }
    }
    return found.sort((a, b) => a.time - b.time);
  }

  /** The record stays unless the edit has reached the disk, which may be full. */
  async release(id: number): Promise<void> {
    if ((await this.#heldIds()).includes(id)) this.#store(id, null);
  }

  async #heldIds(): Promise<number[]> {
    return (await this.#documents.recovery.all()).flatMap(({ sources }) => sources.map(({ id }) => id));
  }

  async #describe(id: number, { time, markers, target }: TakeRecord): Promise<EndedTake | null> {
    const path = this.#audioPath(id);
    const file = await this.#documents.describe(path).catch((error: unknown) => {
      if ((statQuietly(path)?.size ?? 0) > MAX_HEADER_BYTES) throw error;
    });
    if (!file || file.facts.track.frames === 0) {
      this.#store(id, null);
      return null;
    }
    const document = target && this.#documents.at(target.path);
    const isSame = target && document && document.source.file.stamp === target.stamp;
    return {
      source: this.#documents.sources.add(file, id, true).info,
      time,
      markers,
      target: isSame ? { document: document.handle, place: target.place } : null,
    };
  }

  #store(id: number, record: TakeRecord | null): void {
    this.#files.put(this.#recordPath(id), record && JSON.stringify(record));
  }

  #recordPath(id: number): string {
    return join(this.#folder, `${id}.json`);
  }

  #audioPath(id: number): string {
    return this.#documents.sources.ownPath(id, FILE_NAME);
  }
}
