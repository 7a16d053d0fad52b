// The benchmark's audio: a chord that repeats every second, so that the right output is known for any length and rate.
import fs from 'node:fs';
import { join } from 'node:path';

const CHORD = [
  [97, 1009, 7001, 15_013],
  [211, 3001, 11_003, 19_001],
];

/** One second of stereo, in which full scale is 1. */
export const chordAt = (rate) =>
  Float64Array.from({ length: 2 * rate }, (_, index) =>
    CHORD[index % 2].reduce((sum, hertz) => sum + 0.2 * Math.sin((2 * Math.PI * hertz * (index >> 1)) / rate), 0),
  );

export const storedChord = ({ rate, bits }) => chordAt(rate).map((value) => Math.round(value * 2 ** (bits - 1)));

function bigEndian(byteCount, value) {
  const bytes = Buffer.alloc(byteCount);
  bytes.writeUIntBE(value, 0, byteCount);
  return bytes;
}

/** `moreBytes` is the part of its body that follows later. */
function chunk(id, fields, moreBytes = 0) {
  const body = Buffer.concat(fields.map((field) => (Array.isArray(field) ? bigEndian(...field) : Buffer.from(field))));
  return Buffer.concat([Buffer.from(id), bigEndian(4, body.length + moreBytes), body]);
}

/** With `uneven`, each file goes on for as many frames as its number says. */
export const extraFrames = ({ uneven }, index) => (uneven ? index : 0);

/** With a dated comment, as sox writes one, so that there is metadata to convert and to carry. */
function aiffHeader(audio, index) {
  const { rate, bits, seconds, numbered } = audio;
  const frames = seconds * rate + extraFrames(audio, index);
  const audioBytes = (frames * 2 * bits) / 8;
  const exponent = Math.floor(Math.log2(rate));
  const extendedRate = [
    [2, 16383 + exponent],
    [4, rate * 2 ** (31 - exponent)],
    [4, 0],
  ];
  const text = numbered ? `Chord number ${String(index % 1000).padStart(3, '0')}` : 'A repeated chord';
  const comments = chunk('COMT', [[2, 1], [4, 3_800_000_000], [2, 0], [2, 16], text]);
  const common = chunk('COMM', [[2, 2], [4, frames], [2, bits], ...extendedRate]);
  return chunk('FORM', ['AIFF', comments, common, chunk('SSND', [Buffer.alloc(8)], audioBytes)], audioBytes);
}

/** Writes `audio.files` AIFF files into a new folder, and gives their names without the extension. */
export function makeInputs(folder, audio) {
  const width = audio.bits / 8;
  const second = Buffer.alloc(audio.rate * 2 * width);
  storedChord(audio).forEach((value, index) => second.writeIntBE(value, index * width, width));
  fs.mkdirSync(folder);
  return Array.from({ length: audio.files }, (_, index) => {
    const fd = fs.openSync(join(folder, `${index}.aiff`), 'w');
    fs.writeFileSync(fd, aiffHeader(audio, index));
    for (let count = 0; count < audio.seconds; count++) fs.writeFileSync(fd, second);
    fs.writeFileSync(fd, second.subarray(0, extraFrames(audio, index) * 2 * width));
    fs.closeSync(fd);
    return String(index);
  });
}
