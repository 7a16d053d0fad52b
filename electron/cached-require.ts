// Loads the parts of the built command line from V8's code cache, since compiling them takes longer than most commands.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

type Require = (id: string) => unknown;
type PartFunction = (exports: object, require: Require, module: object, filename: string, folder: string) => void;

export const cachePathOf = (path: string): string => `${path}.cache`;

/** A cache starts with all that it was made from, because V8 checks little more than the source's length. */
export const cacheHeadOf = (source: Buffer): Buffer =>
  Buffer.concat([Buffer.from(`${process.version} ${process.versions.v8} ${process.arch} ${source.length}\n`), source]);

export function compilePart(path: string, source: Buffer, cachedData?: Buffer): Script {
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`;
  return new Script(wrapped, { filename: path, cachedData });
}

/** Undefined where there is none for this source and this version of Node. */
export function readCache(path: string, source: Buffer): Buffer | undefined {
  try {
    const [cache, head] = [readFileSync(cachePathOf(path)), cacheHeadOf(source)];
    return head.equals(cache.subarray(0, head.length)) ? cache.subarray(head.length) : undefined;
  } catch {
    return undefined;
  }
}

/** A part whose name starts so is loaded only when one of its exports is first used. */
export const DEFERRED_PREFIX = 'deferred-';

function deferred(load: () => unknown): object {
  let exports: Record<PropertyKey, unknown> | undefined;
  return new Proxy({}, { get: (_, key) => (exports ??= load() as NonNullable<typeof exports>)[key] });
}

/** By their paths. */
const loadedParts = new Map<string, { exports: object }>();

/** Like `require`, for a part that needs only the parts beside it and Node's own modules. */
export function requirePart(path: string, requireBuiltIn: Require): unknown {
  let module = loadedParts.get(path);
  if (!module) {
    const [source, folder] = [readFileSync(path), dirname(path)];
    const script = compilePart(path, source, readCache(path, source));
    loadedParts.set(path, (module = { exports: {} }));
    const run = script.runInThisContext() as PartFunction;
    const require: Require = (id) => {
      if (!id.startsWith('./')) return requireBuiltIn(id);
      const load = (): unknown => requirePart(join(folder, id), requireBuiltIn);
      return id.startsWith(`./part-${DEFERRED_PREFIX}`) ? deferred(load) : load();
    };
    run(module.exports, require, module, path, folder);
  }
  return module.exports;
}
