// Plays a folder's rows as an instrument.
import { shallowReactive } from 'vue';
import { holdsKey, holdsVelocity } from '../../../shared/instruments/areas.ts';
import { HIGHEST_VELOCITY, RELEASE_SECONDS } from '../../../shared/instruments/zone.ts';
import { factorOf } from '../../../shared/model/measurements.ts';
import { reportProblem } from '../../services/notices.ts';
import { audition, readRow } from '../folder/audition.ts';
import type { FolderTab } from '../folder/folder-tab.ts';
import { shownContent, type FolderRow } from '../folder/rows.ts';
import { ALL_CHANNELS } from '../playback/mix.ts';
import { Voice } from '../playback/voice.ts';
import type { ZoneBox } from './zones.ts';

/** The notes of a chord share one output, whatever the rates of their files. */
const OUTPUT_RATE = 48_000;
/** Leaves room for a chord. */
const HEADROOM = 0.5;
const MAX_VOICES = 32;
const MAX_KEPT_ATTACKS = 256;

export class Sampler {
  /** The keys that are down, each with the ids of the rows that it began. */
  readonly held = shallowReactive(new Map<number, number[]>());
  readonly #folder: FolderTab;
  readonly #boxes: () => readonly ZoneBox[];
  /** Each with its key, or null once it is dying away. Oldest first. */
  readonly #voices = new Map<Voice, number | null>();
  readonly #turns = new Map<number, number>();
  /** The first page of each sample that was played, so that it starts at once the next time. */
  readonly #attacks = new Map<string, Float32Array>();
  #isSustained = false;

  constructor(folder: FolderTab, boxes: () => readonly ZoneBox[]) {
    this.#folder = folder;
    this.#boxes = boxes;
  }

  press(key: number, velocity: number): void {
    // A save changes the files that would be read.
    if (this.#folder.state.saving) return;
    audition.stop();
    this.#damp((other) => other === key);
    const boxes = this.#boxes().filter((box) => holdsKey(box, key) && holdsVelocity(box, velocity));
    const ids = boxes.map(({ id, samples }) => {
      const turn = this.#turns.get(id) ?? 0;
      this.#turns.set(id, turn + 1);
      const sample = samples[turn % samples.length];
      const gain = HEADROOM * (velocity / HIGHEST_VELOCITY) ** 2 * factorOf(sample.gain);
      this.#play(sample.id, key, key - sample.rootNote + sample.detune / 100, gain);
      return sample.id;
    });
    this.held.set(key, ids);
  }

  release(key: number): void {
    this.held.delete(key);
    if (!this.#isSustained) this.#damp((other) => other === key);
  }

  sustain(isOn: boolean): void {
    this.#isSustained = isOn;
    if (!isOn) this.#damp((key) => !this.held.has(key));
  }

  releaseAll(): void {
    this.held.clear();
    this.sustain(false);
  }

  stop(): void {
    this.releaseAll();
    for (const voice of this.#voices.keys()) this.#end(voice);
  }

  #damp(isMeant: (key: number) => boolean): void {
    for (const [voice, key] of this.#voices) {
      if (key === null || !isMeant(key)) continue;
      this.#voices.set(voice, null);
      voice.fadeOut(RELEASE_SECONDS);
      setTimeout(() => this.#end(voice), 1000 * RELEASE_SECONDS);
    }
  }

  #end(voice: Voice): void {
    if (this.#voices.delete(voice)) voice.stop();
  }

  async #read(row: FolderRow, startFrame: number, frames: number): Promise<Float32Array> {
    if (startFrame > 0 || row.tab) return readRow(this.#folder, row, startFrame, frames);
    const key = `${row.id} ${row.audioVersion}`;
    const attack = this.#attacks.get(key) ?? (await readRow(this.#folder, row, 0, frames));
    if (this.#attacks.set(key, attack).size > MAX_KEPT_ATTACKS) this.#attacks.delete([...this.#attacks.keys()][0]);
    return attack;
  }

  #play(id: number, key: number, semitones: number, gain: number): void {
    const row = this.#folder.rows.get(id);
    const content = row && shownContent(row);
    if (!row || !content) return;
    const { channels, sampleRate, frames, metadata } = content;
    const onError = (error: unknown): void => {
      this.#end(voice);
      reportProblem(error);
      void this.#folder.reread([row.stored.file]);
    };
    const voice: Voice = new Voice(
      { channels, sampleRate, choice: ALL_CHANNELS, read: (start, count) => this.#read(row, start, count) },
      { frame: 0, direction: 1, endFrame: frames, loop: metadata.loops.find(({ end }) => end <= frames) ?? null },
      { onEnd: () => this.#end(voice), onError },
      2 ** (semitones / 12),
      { outputRate: OUTPUT_RATE, gain },
    );
    if (this.#voices.set(voice, key).size > MAX_VOICES) this.#end([...this.#voices.keys()][0]);
  }
}
