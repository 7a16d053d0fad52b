// Times whole commands beside other programs, checks Earmark's output, and prints the tables of docs/performance.md.
// Arguments, if any, pick the rows whose names contain one of them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { ANALYSIS_ROW, raceAnalysis } from './analysis.ts';
import { canRaceFlac, FLAC_ROWS, raceFlac } from './flac.ts';
import { GROWING_JOBS, raceGrowingJob } from './growing-jobs.ts';
import { makeInputs } from './inputs.ts';
import { LOOP_SEARCH_ROW, raceLoopSearch } from './loops.ts';
import { LOSSY_ROWS, raceLossy } from './lossy.ts';
import { MANY_MARKERS_ROWS, raceManyMarkers } from './many-markers.ts';
import { isInstalled, race } from './measure.ts';
import { EDITS, GROWTH, ROWS } from './rows.ts';
import { CHAIN_ROW, STEP_ROWS } from './step-rows.ts';
import { raceStep, stepRowName } from './steps.ts';
import { TABLE, tableCommands } from './table.ts';
import { createVerifier } from './verify.ts';

const CLI = resolve(import.meta.dirname, '../../dist/node/cli.cjs');
const CORES = os.availableParallelism();
const GROWTH_ROUNDS = 3;
/** How soon a peer starts differs much between machines, so a batch also has a limit that needs none. */
const COPIES_A_BATCH = 1.8;
const TABLE_ROUNDS = 2;
const EDIT_ROUNDS = 15;

const parent = process.env.EARMARK_BENCH_FOLDER ?? (fs.existsSync('/dev/shm') ? '/dev/shm' : os.tmpdir());
const folder = fs.mkdtempSync(join(parent, 'earmark-bench-'));
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
// With a listener, an interrupt fails the running command and so ends this process by way of the line above.
process.on('SIGINT', () => process.exit(130));

// Where this is set, Node reads the certificates before it runs any script, which more than doubles its start.
delete process.env.NODE_EXTRA_CA_CERTS;

const words = process.argv.slice(2);
const isPicked = ({ name }) => words.length === 0 || words.some((word) => name.includes(word));
const time = (seconds) => `${seconds.toFixed(2)} s`;
const memory = (megabytes) => (Number.isNaN(megabytes) ? 'needs GNU time' : `${Math.round(megabytes)} MB`);
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function printHeading(...cells) {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

function prepare(input) {
  for (const name of ['in', 'out']) fs.rmSync(join(folder, name), { recursive: true, force: true });
  return makeInputs(join(folder, 'in'), input);
}

function earmark({ input, output, options = [] }, names) {
  const args = names.length > 1 ? ['batch', 'in', 'out', '--to', 'wav'] : ['convert', 'in/0.aiff', 'out/0.wav'];
  const verify = createVerifier(input, { ...input, ...output });
  const check = () => names.forEach((name, index) => verify(join(folder, 'out', `${name}.wav`), index));
  return { name: 'Earmark', argv: [process.execPath, CLI, ...args, ...options], check };
}

function peer(command, names) {
  const stem = names.length > 1 ? '{}' : names[0];
  const argv = command.replace('IN', `in/${stem}.aiff`).replace('OUT', `out/${stem}.wav`).split(' ');
  const check = () => names.forEach((name) => fs.accessSync(join(folder, 'out', `${name}.wav`)));
  const single = { name: argv[0], isPeer: true, argv, check };
  return names.length > 1
    ? { ...single, argv: ['xargs', `-P${CORES}`, '-I{}', ...argv], stdin: names.join('\n') }
    : single;
}

function compare(row) {
  const names = prepare(row.input);
  const peers = row.peers
    .filter((command) => isInstalled(command.split(' ')[0]))
    .map((command) => peer(command, names));
  const [ours, copy, ...others] = race(folder, [earmark(row, names), { argv: ['cp', '-R', 'in', 'out'] }, ...peers]);
  others.sort((a, b) => a.seconds - b.seconds);
  const ratio = others.length > 0 ? (ours.seconds / others[0].seconds).toFixed(2) : 'no peer is installed';
  const peerTimes = others.map(({ name, seconds }) => `${name} ${time(seconds)}`).join(', ');
  const limit = time(COPIES_A_BATCH * (copy.seconds + bare.seconds));
  const goal =
    names.length > 1 ? `${row.goal}, or ${limit}: ${COPIES_A_BATCH} times \`cp\` and Node's start` : row.goal;
  printRow(row.name, time(ours.seconds), ratio, goal, memory(ours.megabytes), time(copy.seconds), peerTimes);
}

function compareFlac(row) {
  if (!canRaceFlac()) return printRow(row.name, 'needs the corpus, flac, ffmpeg and sox');
  const { writing, reading, size } = raceFlac(folder, CLI, row);
  for (const [work, goal, [ours, ...others]] of [
    ['writing', 0.8, writing],
    ['reading', 1, reading],
  ]) {
    const ratio = (ours.seconds / Math.min(...others.map(({ seconds }) => seconds))).toFixed(2);
    const peerTimes = others.map(({ name, seconds }) => `${name} ${time(seconds)}`).join(', ');
    const sizeRatio = work === 'writing' ? size.toFixed(4) : '';
    printRow(`${work} ${row.name}`, time(ours.seconds), ratio, goal, memory(ours.megabytes), sizeRatio, peerTimes);
  }
}

function compareAnalysis({ name, goal }) {
  const [ours, ffmpeg] = raceAnalysis(folder, CLI);
  const ratio = ffmpeg ? (ours.seconds / ffmpeg.seconds).toFixed(2) : 'it is not installed';
  printRow(name, time(ours.seconds), ratio, goal, memory(ours.megabytes), ffmpeg ? time(ffmpeg.seconds) : '');
}

function compareLossy(row) {
  if (!isInstalled('ffmpeg')) return printRow(row.name, 'needs ffmpeg');
  const [ours, ffmpeg] = raceLossy(folder, CLI, row);
  const ratio = (ours.seconds / ffmpeg.seconds).toFixed(2);
  printRow(row.name, time(ours.seconds), ratio, row.goal ?? '', memory(ours.megabytes), time(ffmpeg.seconds));
}

function compareStep(row) {
  for (const { length, ours, peers } of raceStep(folder, CLI, row)) {
    const ratio = peers.length > 0 ? (ours.seconds / peers[0].seconds).toFixed(2) : 'no peer';
    const peerTimes = peers.map(({ name, seconds }) => `${name} ${time(seconds)}`).join(', ');
    printRow(stepRowName(row), `${length} s`, time(ours.seconds), ratio, memory(ours.megabytes), peerTimes);
  }
}

function growChain({ name }) {
  fs.rmSync(join(folder, 'in'), { recursive: true, force: true });
  const [small, large] = raceStep(folder, CLI, { ...CHAIN_ROW, peers: [], seconds: [720, 7200] }, 1);
  printGrowth(name, small.ours, large.ours);
}

function listTable({ name, input, goal }) {
  if (!isInstalled('ffprobe')) return;
  const [ours, probe] = race(folder, tableCommands(folder, CLI, prepare(input)), TABLE_ROUNDS);
  const ratio = (ours.seconds / probe.seconds).toFixed(2);
  printRow(name, time(ours.seconds), ratio, goal, memory(ours.megabytes), '', `ffprobe ${time(probe.seconds)}`);
}

function timeLoopSearch({ name, goal }) {
  const { seconds, megabytes } = raceLoopSearch(folder, CLI);
  printRow(name, time(seconds), time(goal), memory(megabytes));
}

function timeManyMarkers(row) {
  const { seconds, megabytes } = raceManyMarkers(folder, CLI, row);
  printRow(row.name, time(seconds), `${time(row.goal.seconds)}, ${memory(row.goal.megabytes)}`, memory(megabytes));
}

function grow(row) {
  const [small, large] = [1, 10].map((factor) => {
    const input = { ...row.input, [row.grows]: row.input[row.grows] * factor };
    return race(folder, [earmark({ ...row, input }, prepare(input))], GROWTH_ROUNDS)[0];
  });
  printGrowth(row.name, small, large);
}

function printGrowth(name, small, large) {
  const growth = `${(large.seconds / small.seconds).toFixed(1)} times`;
  printRow(name, time(small.seconds), time(large.seconds), growth, memory(small.megabytes), memory(large.megabytes));
}

function editSmallAndLarge({ name, extension, inputs }) {
  const [small, large] = inputs.map((input) => {
    prepare(input);
    const file = `in/0.${extension}`;
    const command = (...args) => execFileSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
    if (extension !== 'aiff') command('convert', 'in/0.aiff', file);
    // An earlier edit flushes what making the input left unwritten.
    command('markers', 'add', file, '--at', '1');
    const check = () => assert.equal(JSON.parse(command('info', file, '--json')).markers.length, 2);
    return race(folder, [{ argv: [process.execPath, CLI, 'markers', 'add', file, '--at', '2'], check }], EDIT_ROUNDS)[0]
      .seconds;
  });
  printRow(name, `${small.toFixed(3)} s`, `${large.toFixed(3)} s`, (large / small).toFixed(2));
}

const [bare, started] = race(folder, [
  { argv: [process.execPath, '-e', ''] },
  { argv: [process.execPath, CLI, '--version'] },
]);
console.log(
  `${CORES} cores of ${os.cpus()[0]?.model}, ${os.type()}, Node ${process.versions.node}, files in ${parent}.`,
);
console.log(
  `Node starts in ${bare.seconds.toFixed(3)} s, and \`earmark --version\` takes ${started.seconds.toFixed(3)} s.`,
);

printHeading('work', 'Earmark', 'ratio to the fastest peer', 'goal', 'peak memory', '`cp`', 'peers');
ROWS.filter(isPicked).forEach(compare);
[TABLE].filter(isPicked).forEach(listTable);
printHeading('work', 'Earmark', 'ratio to the faster peer', 'goal', 'peak memory', 'size to `flac -5`', 'peers');
FLAC_ROWS.filter(isPicked).forEach(compareFlac);
printHeading('work', 'Earmark', 'ratio to ffmpeg', 'goal', 'peak memory', '`ffmpeg -af ebur128=peak=true`');
[ANALYSIS_ROW].filter(isPicked).forEach(compareAnalysis);
printHeading('work', 'Earmark', 'ratio to ffmpeg', 'goal', 'peak memory', 'ffmpeg');
LOSSY_ROWS.filter(isPicked).forEach(compareLossy);
printHeading('steps', 'length', 'Earmark', 'ratio to the fastest peer', 'peak memory', 'peers');
STEP_ROWS.filter((row) => isPicked({ name: `step: ${stepRowName(row)}.` })).forEach(compareStep);
printHeading('work', 'Earmark', 'goal', 'peak memory');
[LOOP_SEARCH_ROW].filter(isPicked).forEach(timeLoopSearch);
MANY_MARKERS_ROWS.filter(isPicked).forEach(timeManyMarkers);
printHeading('work', 'time', 'time at ten times', 'growth', 'peak memory', 'at ten times');
GROWTH.filter(isPicked).forEach(grow);
GROWING_JOBS.filter(isPicked).forEach((row) => printGrowth(row.name, ...raceGrowingJob(folder, CLI, row)));
[{ name: '12 min and 2 h, a high-pass, a compressor and a limiter' }].filter(isPicked).forEach(growChain);
printHeading('work', 'at 200 KB', 'at 2 GB', 'ratio');
EDITS.filter(isPicked).forEach(editSmallAndLarge);
