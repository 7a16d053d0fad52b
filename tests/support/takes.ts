// Mono takes whose every sample is different, so that a test can tell which frame lies where.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { editAudio } from '../../renderer/document/audio-edits.ts';
import { remove } from '../../shared/audio/edits/timing.ts';
import { addMarkers } from '../../shared/model/edits.ts';
import { open, pcm16Of, written } from './audio.ts';
import { heardFrames } from './editor-without-window.ts';

/** Takes with other numbers share no run of samples. */
export const take = (frames, number = 0) =>
  Array.from({ length: frames }, (_, at) => (((at + 1) * (7919 + 2 * number)) % 65521) - 32760);

/** Writes a WAV as most programs do, under another name first. `marks` are pairs of a position and a name. */
export async function writeTake(path, samples, { marks = [], format = {}, ...metadata } = {}) {
  const markers = marks.map(([position, name], index) => ({ id: index + 1, position, length: 0, name }));
  const floats = Float64Array.from(samples, (sample) => sample / 32768);
  writeFileSync(`${path}.new`, await written({ container: 'wav', ...format }, floats, { markers, ...metadata }));
  renameSync(`${path}.new`, path);
  return path;
}

const contentOf = (samples, { markers, tags }) => ({
  samples: samples.map((sample) => sample + 0),
  marks: markers.map(({ position, name }) => [position, name]),
  tags,
});

export const metadataIn = async (path) => (await open(readFileSync(path))).metadata;
export const inFile = async (path) => contentOf(await pcm16Of(readFileSync(path)), await metadataIn(path));
export const inTab = async (document) =>
  contentOf(
    (await heardFrames(document)).map(([sample]) => sample * 32768),
    document.metadata,
  );

export const mark = (document, position, name) =>
  document.edit('Add marker', addMarkers(document.metadata, [{ position, name }]));
export const cut = (document, start, end) => editAudio(document, 'Delete', (list) => remove(list, { start, end }));
