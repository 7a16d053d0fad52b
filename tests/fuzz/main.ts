// npm run fuzz -- [MINUTES] [FIRST_CASE]
import { mkdirSync, writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { fuzzCase, fuzzTargets } from './cases.ts';

const MAX_SECONDS = 2;
const MAX_MEGABYTES = 400;
const [minutes = 20, firstCase = Date.now() % 1e9] = process.argv.slice(2).map(Number);

// A case that never returns cannot report itself.
const current = new Int32Array(new SharedArrayBuffer(4));
const watchdog = `const { workerData } = require('node:worker_threads');
  let last;
  setInterval(() => {
    if (last !== (last = workerData[0])) return;
    require('node:fs').writeSync(2, 'case ' + last + ' hangs\\n');
    process.kill(process.pid, 'SIGKILL');
  }, 30000);`;
new Worker(watchdog, { eval: true, workerData: current, execArgv: [] }).unref();

const targets = Object.entries(await fuzzTargets());
const finds = new Set();
const end = Date.now() + minutes * 60_000;
let [number, slowest, isOverMemory] = [firstCase, 0, false];
for (; Date.now() < end; current[0] = ++number) {
  for (const [name, target] of targets) {
    const { input, run } = fuzzCase(target, number);
    const start = process.cpuUsage();
    let find = await run().then(
      () => null,
      (error) => String(error.stack).split('\n', 2).join(' '),
    );
    // The processor's time, so that other work on the machine is no find.
    const { user, system } = process.cpuUsage(start);
    const seconds = (user + system) / 1e6;
    slowest = Math.max(slowest, seconds);
    if (seconds > MAX_SECONDS) find ??= `took ${seconds.toFixed(1)} s`;
    if (!isOverMemory && (isOverMemory = process.resourceUsage().maxRSS > MAX_MEGABYTES * 1024))
      find ??= `passed ${MAX_MEGABYTES} MB`;
    if (find === null || finds.has(find)) continue;
    finds.add(find);
    mkdirSync('test-results/fuzz', { recursive: true });
    writeFileSync(`test-results/fuzz/${number}-${name.replaceAll(' ', '-')}`, input);
    console.log(`case ${number}, ${name}: ${find}`);
  }
}
const peak = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(
  `${(number - firstCase) * targets.length} inputs from case ${firstCase} on: ${finds.size} finds, slowest ${slowest.toFixed(2)} s, peak memory ${peak} MB`,
);
process.exitCode = Number(finds.size > 0);
