import type { Command } from 'commander';
import { DEFAULT_LOOP_SEARCH, seamFigures, seamVerdict, type SeamQuality } from '../../../shared/model/seam.ts';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import {
  checkLoopsInFiles,
  findLoopsInFiles,
  type FindLoopsOptions,
  type FoundLoops,
  type JudgedLoops,
} from '../../jobs/loops.ts';
import { parseNumber } from '../flags.ts';
import { addManyFilesFlags, printEachFile, type ManyFilesFlags } from '../many-files.ts';
import type { RunContext } from '../run-context.ts';
import { table } from '../terminal.ts';

function loopCells({ start, end }: FrameRange, seam: SeamQuality | null, sampleRate: number): string[] {
  const length = sampleRate > 0 ? `${((end - start) / sampleRate).toFixed(3)} s` : '';
  return [`${start}..${end}`, length, seam ? seamVerdict(seam) : 'outside the audio', seam ? seamFigures(seam) : ''];
}

const under = (path: string, lines: string[]): string[] => [path, ...lines.map((line) => `  ${line}`)];

function foundLines({ path, sampleRate, candidates, reason, hasBetterLoop, applied, losses }: FoundLoops): string[] {
  if (reason) return [`${path}: no loop, as ${reason.message}`];
  const [best] = candidates;
  return under(path, [
    ...table(candidates.map((candidate, index) => [index + 1, ...loopCells(candidate, candidate, sampleRate)])),
    ...(best.clean ? [] : ['none is clean as it is; a crossfade can mend the seam (convert --crossfade 0.1s)']),
    ...(applied ? [`stored ${best.start}..${best.end} as the first loop`] : []),
    ...(hasBetterLoop && !applied ? ['its own loop is no less clean, and stays (--apply --force replaces it)'] : []),
    ...losses.map(({ kind, message }) => `${kind}: ${message}`),
  ]);
}

function judgedLines({ path, sampleRate, loops }: JudgedLoops): string[] {
  if (loops.length === 0) return [`${path}: it has no loop`];
  return under(path, table(loops.map((loop) => [loop.mode, ...loopCells(loop, loop.seam, sampleRate)])));
}

export function addLoopsCommands(program: Command, run: RunContext): void {
  const loops = program.command('loops').description('find clean loops, or judge the ones that files have');
  const find = loops
    .command('find')
    .description('print the best loops in the sustained part of each file, best first')
    .option(
      '--min-length <length>',
      `the shortest loop: frames or seconds; by default ${DEFAULT_LOOP_SEARCH.minLength}`,
    )
    .option('--count <n>', `the most candidates to print; by default ${DEFAULT_LOOP_SEARCH.count}`, parseNumber)
    .option('--apply', "store the best as the file's first loop, if it is cleaner than that; no sample changes")
    .option('--force', 'with --apply, replace the first loop however clean it is');
  addManyFilesFlags(find).action(async (paths: string[], { json, ...options }: ManyFilesFlags & FindLoopsOptions) => {
    await printEachFile(run, json, foundLines, (control) => findLoopsInFiles({ ...options, paths }, control));
  });
  const check = loops.command('check').description("print how clean each loop's seam is");
  addManyFilesFlags(check).action(async (paths: string[], { json, jobs }: ManyFilesFlags) => {
    await printEachFile(run, json, judgedLines, (control) => checkLoopsInFiles({ paths, jobs }, control));
  });
}
