import type { TakeMarker, TakePart } from '../../../shared/ipc/recording.ts';
import { framesOf, type Block, type Format } from './block.ts';
import { DropoutFinder, type Dropout } from './dropouts.ts';
import { LevelGate } from './level-gate.ts';

/** How much audio gathers before it is sent to be written. */
const SEND_SECONDS = 0.1;

type Send = (part: TakePart) => void;

/** Turns the input's blocks into a take with markers. It keeps none of the audio. */
export class Take {
  readonly format: Format;
  frames = 0;
  markers: TakeMarker[] = [];
  /** Of its first frame, in milliseconds since 1970. */
  time = Date.now();
  dropouts = 0;
  readonly #send: Send;
  readonly #gate: LevelGate | null;
  readonly #dropoutFinder = new DropoutFinder();
  readonly #counts = { Marker: 0, Note: 0 };
  #unsent: Float32Array[] = [];
  #sentFrames = 0;
  #sentMarkers: TakeMarker[] | null = null;

  /** With a `startLevel` in dBFS, only notes that reach it are recorded, and each becomes a region. */
  constructor(format: Format, startLevel: number | null, send: Send) {
    this.format = format;
    this.#gate = startLevel === null ? null : new LevelGate(startLevel);
    this.#send = send;
  }

  get isWaiting(): boolean {
    return this.#gate?.isOpen === false;
  }

  push(block: Block): void {
    const { isWaiting } = this;
    const blocks = this.#gate?.push(block) ?? [block];
    if (this.frames === 0) this.time = Date.now() - (1000 * blocks.length * framesOf(block)) / block.sampleRate;
    if (isWaiting && !this.isWaiting) this.mark('Note');
    for (const each of blocks) {
      this.#markDropout(this.#dropoutFinder.push(each, this.frames));
      this.frames += framesOf(each);
      this.#unsent.push(each.samples);
    }
    if (!isWaiting && this.isWaiting) {
      this.markers = this.markers.map((marker) => ({
        ...marker,
        length: marker.length ?? this.frames - marker.position,
      }));
      this.rest();
    } else if (this.frames - this.#sentFrames >= SEND_SECONDS * block.sampleRate) this.#flush();
  }

  mark(kind: 'Marker' | 'Note'): void {
    const name = `${kind} ${++this.#counts[kind]}`;
    this.markers = [...this.markers, { position: this.frames, length: kind === 'Note' ? null : 0, name }];
    this.#flush();
  }

  /** Sends what has gathered. The gap until the next block is then no dropout. */
  rest(): void {
    this.#markDropout(this.#dropoutFinder.finish());
    this.#flush();
  }

  #markDropout(dropout: Dropout | null): void {
    if (!dropout) return;
    const name = `Dropout of ${dropout.milliseconds} ms`;
    this.markers = [...this.markers, { position: dropout.position, length: 0, name }];
    this.dropouts++;
  }

  #flush(): void {
    const samples = new Float32Array((this.frames - this.#sentFrames) * this.format.channels);
    this.#unsent.reduce((offset, part) => (samples.set(part, offset), offset + part.length), 0);
    const markers = this.markers === this.#sentMarkers ? undefined : this.markers;
    this.#unsent = [];
    this.#sentFrames = this.frames;
    this.#sentMarkers = this.markers;
    if (samples.length > 0 || markers) this.#send({ samples, markers, time: this.time });
  }
}
