import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readStoredJson, type StoredFiles } from './stored-file.ts';

const VERSION = 1;

const schema = z.object({
  version: z.literal(VERSION),
  path: z.string(),
  /** Of the file that the edits were made on. */
  stamp: z.string(),
  textEncoding: z.string().optional(),
  /** Milliseconds since 1970. */
  time: z.number(),
  draft: z.string(),
});
type UnsavedEdits = z.infer<typeof schema>;

/** Unsaved edits, a file for each document, written as they are made. Records that cannot be read are left alone. */
export class Recovery {
  readonly #folder: string;
  readonly #files: StoredFiles;

  constructor(folder: string, files: StoredFiles) {
    this.#folder = folder;
    this.#files = files;
  }

  /** Oldest first. */
  all(): UnsavedEdits[] {
    const names = existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    return names
      .filter((name) => name.endsWith('.json'))
      .flatMap((name) => readStoredJson(join(this.#folder, name), schema) ?? [])
      .sort((a, b) => a.time - b.time);
  }

  async find(path: string): Promise<UnsavedEdits | null> {
    await this.#files.flush();
    return readStoredJson(this.#recordOf(path), schema);
  }

  keep(edits: Omit<UnsavedEdits, 'version' | 'time'>): void {
    this.#files.put(this.#recordOf(edits.path), JSON.stringify({ version: VERSION, time: Date.now(), ...edits }));
  }

  forget(path: string): void {
    this.#files.put(this.#recordOf(path), null);
  }

  #recordOf(path: string): string {
    return join(this.#folder, `${createHash('sha256').update(path).digest('hex')}.json`);
  }
}
