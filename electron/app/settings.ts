import { z } from 'zod';
import { preferencesSchema } from '../../shared/ipc/preferences.ts';
import { readStoredJson, type StoredFiles } from './stored-file.ts';

const VERSION = 1;

const schema = z.object({
  version: z.literal(VERSION),
  window: z
    .object({ x: z.int(), y: z.int(), width: z.int(), height: z.int(), maximized: z.boolean() })
    .nullable()
    .catch(null),
  recent: z.array(z.string()).catch([]),
  /** The paths of the folders and files that are open, and of the one in front. */
  tabs: z.object({ open: z.array(z.string()), front: z.string().nullable() }).catch({ open: [], front: null }),
  /** The folders that saves are writing to, and the process that runs them. */
  writing: z
    .object({ owner: z.string(), folders: z.array(z.object({ path: z.string(), isDeep: z.boolean() })) })
    .nullable()
    .catch(null),
  /** The program to import other formats with. The page cannot set it, as it could then run anything. */
  ffmpeg: z.string().optional().catch(undefined),
  preferences: preferencesSchema.catch(() => preferencesSchema.parse({})),
});
type Values = z.infer<typeof schema>;

/** What is remembered from run to run. A file that is broken, or of another version, gives the defaults. */
export class Settings {
  readonly #path: string;
  readonly #files: StoredFiles;
  #values: Values;

  constructor(path: string, files: StoredFiles) {
    this.#path = path;
    this.#files = files;
    this.#values = readStoredJson(path, schema) ?? schema.parse({ version: VERSION });
  }

  get values(): Readonly<Values> {
    return this.#values;
  }

  update(change: Partial<Omit<Values, 'version'>>): void {
    this.#values = { ...this.#values, ...change };
    this.#files.put(this.#path, `${JSON.stringify(this.#values, null, 2)}\n`);
  }
}
