// Checks every sample of a WAV file that the benchmark made, with none of Earmark's own code.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { chordAt, extraFrames, storedChord } from './inputs.ts';

/** In frames: at each end of resampled audio, the chord's sudden start and stop ring. */
const EDGE_FRAMES = 200;

function readHeader(fd) {
  const head = Buffer.alloc(4096);
  fs.readSync(fd, head, 0, head.length, 0);
  assert.equal(head.toString('latin1', 0, 4) + head.toString('latin1', 8, 12), 'RIFFWAVE');
  assert.equal(head.readUInt32LE(4) + 8, fs.fstatSync(fd).size);
  let format;
  for (let at = 12; ;) {
    const [id, size] = [head.toString('latin1', at, at + 4), head.readUInt32LE(at + 4)];
    if (id === 'data') return { format, offset: at + 8, size };
    if (id === 'fmt ') format = [head.readUInt16LE(at + 10), head.readUInt32LE(at + 12), head.readUInt16LE(at + 22)];
    at += 8 + size + (size % 2);
  }
}

/** Gives a function that throws unless a file is `input` converted to `output`'s rate, bits, length and fades. */
export function createVerifier(input, output) {
  const width = output.bits / 8;
  const resampled = output.rate !== input.rate;
  const dithered = output.bits < input.bits;
  const ideal = resampled
    ? chordAt(output.rate).map((value) => value * 2 ** (output.bits - 1))
    : storedChord(input).map((value) => value * 2 ** (output.bits - input.bits));
  const tolerance = resampled ? 1e-6 * 2 ** (output.bits - 1) : dithered ? 1.5 : 0;
  const edge = resampled ? 2 * EDGE_FRAMES : 0;
  // The three bytes in front let a sample of any width be read as the top of a 32-bit word.
  const second = new DataView(new ArrayBuffer(3 + ideal.length * width));

  const [frames, fadeFrames] = [output.seconds, output.fadeSeconds ?? 0].map((seconds) => seconds * output.rate);

  function squaredErrorOf(count, start, end) {
    let sum = 0;
    for (let index = start; index < end; index++) {
      const frame = count * output.rate + (index >> 1);
      const fromEnd = Math.min(frame, frames - 1 - frame);
      const gain = fromEnd < fadeFrames ? fromEnd / fadeFrames : 1;
      const error = (second.getInt32((index + 1) * width - 1, true) >> (32 - output.bits)) - ideal[index] * gain;
      if (Math.abs(error) > (gain < 1 ? 0.501 : tolerance)) assert.fail(`a sample is off by ${error} steps`);
      sum += error * error;
    }
    return sum;
  }

  return (path, index = 0) => {
    const fd = fs.openSync(path, 'r');
    const { format, offset, size } = readHeader(fd);
    const secondBytes = ideal.length * width;
    const extraBytes = extraFrames(input, index) * 2 * width;
    assert.deepEqual([...format, size], [2, output.rate, output.bits, output.seconds * secondBytes + extraBytes]);
    let squaredError = 0;
    for (let count = 0; count < output.seconds; count++) {
      assert.equal(fs.readSync(fd, second, 3, secondBytes, offset + count * secondBytes), secondBytes);
      squaredError += squaredErrorOf(
        count,
        count === 0 ? edge : 0,
        ideal.length - (count === output.seconds - 1 ? edge : 0),
      );
    }
    assert.equal(fs.readSync(fd, second, 3, extraBytes, offset + size - extraBytes), extraBytes);
    if (extraBytes > 0) squaredError += squaredErrorOf(0, 0, extraBytes / width);
    fs.closeSync(fd);
    // Triangular dither has three times the error power of plain rounding.
    if (dithered) assert.equal((squaredError / (size / width)).toFixed(2), '0.25');
  };
}
