import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';

const ROUNDS = Number(process.env.EARMARK_BENCH_ROUNDS ?? 5);
/** A peer that takes this many times as long as another is not run again. */
const HOPELESS = 2.5;

export const isInstalled = (program) => !spawnSync(program, ['--version']).error;
const hasGnuTime = spawnSync('time', ['-f', '%M', 'true']).status === 0;

/** Runs a command in `folder`, with an empty `out` folder, and gives its wall time and peak resident memory. */
function runOnce(folder, { argv, stdin }) {
  fs.rmSync(join(folder, 'out'), { recursive: true, force: true });
  fs.mkdirSync(join(folder, 'out'));
  const [program, ...args] = hasGnuTime ? ['time', '-f', '%M', '-o', 'memory', ...argv] : argv;
  const start = performance.now();
  const result = spawnSync(program, args, { cwd: folder, input: stdin, stdio: ['pipe', 'ignore', 'pipe'] });
  const seconds = (performance.now() - start) / 1000;
  if (result.status !== 0) throw new Error(`${argv.join(' ')} failed: ${result.error ?? result.stderr}`);
  return { seconds, megabytes: hasGnuTime ? (Number(fs.readFileSync(join(folder, 'memory'))) * 1024) / 1e6 : NaN };
}

/**
 * Runs the commands in turn, round after round, so that a busy spell falls on all alike. Gives each one's best time, as
 * other work can only add to it, and its greatest memory. A command's `check` sees the output of its first run.
 */
export function race(folder, commands, rounds = ROUNDS) {
  const entries = commands.map((command) => ({ ...command, runs: [] }));
  const bestOf = ({ runs }) => Math.min(...runs.map((run) => run.seconds));
  for (let round = 0; round < rounds; round++) {
    const bestPeer = Math.min(...entries.filter((entry) => entry.isPeer).map(bestOf));
    for (const entry of entries) {
      if (round > 0 && entry.isPeer && bestOf(entry) > HOPELESS * bestPeer) continue;
      entry.runs.push(runOnce(folder, entry));
      if (round === 0) entry.check?.();
    }
  }
  return entries.map(({ name, isPeer, runs }) => ({
    name,
    isPeer,
    seconds: bestOf({ runs }),
    megabytes: Math.max(...runs.map((run) => run.megabytes)),
  }));
}
