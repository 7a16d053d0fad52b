// Comparing an output with what would be written costs as much as writing it. So a batch remembers each pair of source
// and output that it knows to match, as a line with a digest of their sizes and times, and a resumed batch reads neither.
// This is only a cache: where it is missing, stale or cannot be written, the bytes are compared.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import type { ExportOptions } from '../../shared/model/export.ts';
import { toStep } from '../../shared/model/step.ts';
import { digestOfText } from '../../shared/text/digest.ts';
import { realPath, statQuietly } from '../files/identity.ts';
import { removeQuietly } from '../files/leftovers.ts';
import { attempt } from '../files/system-errors.ts';
import type { BatchItem } from './batch-plan.ts';

const MAX_CACHED_BATCHES = 50;

type Stats = fs.BigIntStats | null;

/** The time of the last status change gives away a program that restores the other time. */
const stateOf = (stats: Stats): string => (stats ? `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}` : '');

const lineOf = ({ relative }: BatchItem, source: Stats, output: Stats): string =>
  digestOfText(`${relative} ${stateOf(source)} ${stateOf(output)}`);

/** Another release, or other options, shared gain or overlay, may write other bytes, and so has a cache of its own. */
export function cachePathOf(
  dataFolder: string,
  folders: readonly string[],
  options: ExportOptions,
  sharedGain?: number,
): string {
  const overlaid = (options.steps ?? []).map(toStep).filter(({ step }) => step === 'overlay');
  const overlays = overlaid.map(({ value }) => stateOf(statQuietly(String(value))));
  return join(
    dataFolder,
    'batches',
    digestOfText(JSON.stringify([manifest.version, folders.map(realPath), options, sharedGain, overlays])),
  );
}

/** The items that are known to be done, each with its line. */
export function readCache(path: string, items: readonly BatchItem[]): Map<BatchItem, string> {
  const lines = new Set(attempt(() => fs.readFileSync(path, 'latin1').split('\n')));
  const occupied = lines.size > 0 ? items.filter(({ occupant }) => occupant) : [];
  const current = occupied.map(
    (item) => [item, lineOf(item, statQuietly(item.path), statQuietly(item.output))] as const,
  );
  return new Map(current.filter(([, line]) => lines.has(line)));
}

function removeOldest(folder: string): void {
  const paths = fs.readdirSync(folder).map((name) => join(folder, name));
  if (paths.length <= MAX_CACHED_BATCHES) return;
  const times = new Map(paths.map((path) => [path, Number(statQuietly(path)?.mtimeMs ?? 0)]));
  const newestFirst = paths.sort((a, b) => times.get(b)! - times.get(a)!);
  for (const path of newestFirst.slice(MAX_CACHED_BATCHES)) removeQuietly(path);
}

/** Starts the cache anew with the lines that still hold. Gives a descriptor, which all threads add to. */
export function openCache(path: string, lines: Iterable<string>): number | undefined {
  return attempt(() => {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, [...lines, ''].join('\n'));
    removeOldest(dirname(path));
    return fs.openSync(path, 'a');
  });
}

/** `source` is as it was before it was read. */
export function addToCache(cache: number | undefined, item: BatchItem, source: Stats, output: Stats): void {
  if (cache !== undefined) attempt(() => fs.writeSync(cache, `${lineOf(item, source, output)}\n`));
}
