// Runs the rows of step-rows.ts on a made-up talk.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { isInstalled, race } from './measure.ts';

const RATE = 48_000;
const FRAME_BYTES = 6;
const PATTERN_SECONDS = 10;
const USUAL_SECONDS = [10, 600];

export const stepRowName = ({ steps = [], options = [] }) => [steps.join(', '), ...options].join(' ').trim();

/** Two voices 10 dB apart, each for four seconds and then a pause: syllables of a buzz, with a hiss in every fourth. */
function talk() {
  const pattern = Buffer.alloc(PATTERN_SECONDS * RATE * FRAME_BYTES);
  let seed = 1;
  const noise = () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) | 0) / 2 ** 31;
  for (let frame = 0; frame < PATTERN_SECONDS * RATE; frame++) {
    const time = frame / RATE;
    const [level, hertz] = time < 5 ? [0.25, 110] : [0.08, 190];
    const syllable = Math.floor(time * 4);
    const envelope = time % 5 < 4 ? level * Math.sin(4 * Math.PI * time) ** 2 * (0.5 + (syllable % 3) / 4) : 0;
    let buzz = 0;
    for (let harmonic = 1; harmonic <= 12; harmonic++)
      buzz += Math.sin(2 * Math.PI * harmonic * hertz * time) / harmonic;
    for (const [channel, pan] of [1, 0.8].entries()) {
      const sample = pan * envelope * (syllable % 4 === 3 ? noise() : buzz) + 0.001 * noise();
      pattern.writeIntLE(Math.round(sample * 2 ** 23), frame * FRAME_BYTES + 3 * channel, 3);
    }
  }
  return pattern;
}

/** Gives the path of a WAV file of whole seconds, within `folder`. It is made once. */
export function talkFile(folder, seconds, makePattern = talk) {
  const path = join('in', `${makePattern.name}-${seconds}.wav`);
  if (fs.existsSync(join(folder, path))) return path;
  const size = seconds * RATE * FRAME_BYTES;
  const header = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x02\0........\x06\0\x18\0data....', 'latin1');
  for (const [at, value] of [[4, size + 36], [24, RATE], [28, RATE * FRAME_BYTES], [40, size]]) header.writeUInt32LE(value, at); // prettier-ignore
  fs.mkdirSync(join(folder, 'in'), { recursive: true });
  fs.writeFileSync(join(folder, path), header);
  const pattern = makePattern(PATTERN_SECONDS * RATE, RATE);
  for (let done = 0; done < size; done += pattern.length)
    fs.appendFileSync(join(folder, path), pattern.subarray(0, size - done));
  return path;
}

/** For each length, gives Earmark's result and then those of the peers that are installed, fastest first. */
export function raceStep(folder, cli, row, rounds?) {
  const { steps = [], options = [], peers, check, seconds = USUAL_SECONDS, pattern = talk, prepare } = row;
  const analyze = (path) =>
    JSON.parse(execFileSync(process.execPath, [cli, 'analyze', path, '--json'], { cwd: folder, encoding: 'utf8' }));
  return seconds.map((length) => {
    const [input, output] = [talkFile(folder, length, pattern), join('out', '0.wav')];
    const wordsOf = (command) => command.replace('IN', input).replace('OUT', output).split(' ');
    const [tool, ...words] = prepare ? wordsOf(prepare) : [];
    if (tool && isInstalled(tool)) execFileSync(tool, words, { cwd: folder });
    const ours = {
      argv: [process.execPath, cli, 'convert', input, output, ...steps.flatMap((step) => ['--step', step]), ...options],
      check: check && (() => check(analyze(output), analyze(input))),
    };
    const others = peers
      .map(wordsOf)
      .filter(([program]) => isInstalled(program))
      .map((argv) => ({ name: argv[0], isPeer: true, argv }));
    const [result, ...peerResults] = race(folder, [ours, ...others], rounds);
    return { length, ours: result, peers: peerResults.sort((a, b) => a.seconds - b.seconds) };
  });
}
