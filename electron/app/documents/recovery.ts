import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readStoredJson, type StoredFiles } from '../stored-file.ts';

const VERSION = 3;
const BASELINE_VERSION = 1;

const file = { path: z.string(), stamp: z.string(), textEncoding: z.string().optional() };
const sourceSchema = z.object({ id: z.int().positive(), ...file });
export type StoredSource = z.infer<typeof sourceSchema>;

/**
 * Version 1 had no edits of the audio, and so none of the fields that may be missing here. Version 2 had no baseline
 * and no `apart`, and its edit lists were not packed.
 */
const schema = z.object({
  version: z.literal([1, 2, VERSION]),
  /** Milliseconds since 1970. */
  time: z.number(),
  /** The file that the edits were made on. */
  ...file,
  timing: z.object({ frames: z.number(), sampleRate: z.number() }).optional(),
  /** The id by which the draft names that file. */
  source: z.int().positive().optional(),
  /** Those whose audio the draft depends on. A copy of one lies in the folder of sources, under its id. */
  sources: z.array(sourceSchema).default([]),
  /** The path now leads to another recording, whose own edits get a record of their own. */
  apart: z.boolean().optional(),
  draft: z.string(),
});
export type UnsavedEdits = z.infer<typeof schema>;
type RecordName = Pick<UnsavedEdits, 'path' | 'stamp' | 'apart'>;

/**
 * What the file held when the edits were made. If it changes, this tells what the user did from what the other program
 * did. It lies beside the record, as it is written once and may be long.
 */
const baselineSchema = z.object({
  version: z.literal(BASELINE_VERSION),
  stamp: z.string(),
  metadata: z.string(),
  chunks: z.array(z.object({ key: z.string(), id: z.string(), size: z.number() })),
  fingerprint: z.array(z.number()).nullable(),
});
export type Baseline = Omit<z.infer<typeof baselineSchema>, 'version'>;

/** Unsaved edits, a file for each document, written as they are made. Records that cannot be read are left alone. */
export class Recovery {
  readonly #folder: string;
  readonly #files: StoredFiles;
  /** The records that `all` has read or `keep` has written, by their files. */
  readonly #known = new Map<string, Pick<UnsavedEdits, 'path' | 'apart' | 'source' | 'sources'>>();

  constructor(folder: string, files: StoredFiles) {
    this.#folder = folder;
    this.#files = files;
  }

  /** The sources whose audio the records need. */
  sourceIds(exceptFor?: string): number[] {
    const records = [...this.#known.values()].filter(({ path, apart }) => apart || path !== exceptFor);
    return records.flatMap(({ sources }) => sources.map(({ id }) => id));
  }

  /** Those of them that are not the edited file itself. */
  get borrowedIds(): number[] {
    return [...this.#known.values()].flatMap(({ source, sources }) =>
      sources.flatMap(({ id }) => (id === source ? [] : id)),
    );
  }

  /** The files that the edits were made on. */
  get editedIds(): number[] {
    return [...this.#known.values()].flatMap(({ source }) => source ?? []);
  }

  hasApart(path: string): boolean {
    return [...this.#known.values()].some((record) => record.apart && record.path === path);
  }

  /** Oldest first. */
  async all(): Promise<UnsavedEdits[]> {
    await this.#files.flush();
    const names = existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    const records = names
      .filter((name) => name.endsWith('.json'))
      .flatMap((name) => readStoredJson(join(this.#folder, name), schema) ?? []);
    for (const record of records) this.#note(record);
    return records.sort((a, b) => a.time - b.time);
  }

  async find(path: string): Promise<UnsavedEdits | null> {
    await this.#files.flush();
    return readStoredJson(this.#fileOf({ path, stamp: '' }), schema);
  }

  baselineOf(record: RecordName): Baseline | null {
    const baseline = readStoredJson(this.#fileOf(record, 'baseline'), baselineSchema);
    return baseline?.stamp === record.stamp ? baseline : null;
  }

  keep(edits: Omit<UnsavedEdits, 'version' | 'time'> & { time?: number }): void {
    this.#note(edits);
    this.#files.put(this.#fileOf(edits), JSON.stringify({ time: Date.now(), ...edits, version: VERSION }));
  }

  keepBaseline(record: RecordName, baseline: Baseline): void {
    this.#files.put(this.#fileOf(record, 'baseline'), JSON.stringify({ version: BASELINE_VERSION, ...baseline }));
  }

  /** Stores a record for another path, or apart. The new one is written before the old one goes. */
  move(record: UnsavedEdits, change: Partial<RecordName>): UnsavedEdits {
    const [moved, baseline] = [{ ...record, ...change }, this.baselineOf(record)];
    if (baseline) this.keepBaseline(moved, baseline);
    this.keep(moved);
    if (this.#fileOf(moved) !== this.#fileOf(record)) this.forget(record);
    return moved;
  }

  forget(record: RecordName): void {
    this.#known.delete(this.#fileOf(record));
    for (const kind of ['json', 'baseline']) this.#files.put(this.#fileOf(record, kind), null);
  }

  #note({ path, stamp, apart, source, sources }: Omit<UnsavedEdits, 'version' | 'time'>): void {
    this.#known.set(this.#fileOf({ path, stamp, apart }), { path, apart, source, sources });
  }

  #fileOf({ path, stamp, apart }: RecordName, kind = 'json'): string {
    const name = createHash('sha256').update(apart ? `${path}\n${stamp}` : path);
    return join(this.#folder, `${name.digest('hex')}.${kind}`);
  }
}
