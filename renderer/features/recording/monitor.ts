// The open input, with its meters.
import { shallowReactive } from 'vue';
import { preferences } from '../../services/preferences.ts';
import { nextMeter, SILENT_METER, type Meter } from '../playback/meters.ts';
import { framesOf, peaksOf, type Block } from './block.ts';
import { Capture } from './capture.ts';
import { openMicrophone } from './devices.ts';

/** The greatest sample of a device of 16 bits. */
const CEILING = 1 - 2 ** -15;
/** The meters are drawn anew after this many blocks. */
const BLOCKS_PER_READING = 4;

export class Monitor {
  readonly state = shallowReactive({ meters: [] as Meter[], sampleRate: 0 });
  readonly #onBlock: (block: Block) => void;
  readonly #onLost: (reason: string) => void;
  #capture: Capture | null = null;
  #opening: Promise<void> | null = null;
  #meters: Meter[] = [];
  #blocks = 0;

  constructor(onBlock: (block: Block) => void, onLost: (reason: string) => void) {
    this.#onBlock = onBlock;
    this.#onLost = onLost;
  }

  get hasClipped(): boolean {
    return this.#meters.some(({ clipped }) => clipped);
  }

  /** Opens the chosen input, unless it is open. */
  open(): Promise<void> {
    if (this.#opening) return this.#opening;
    const opening: Promise<void> = openMicrophone().then(
      (track) => (this.#opening === opening ? this.#listen(track) : track.stop()),
      (error: unknown) => {
        if (this.#opening === opening) this.close();
        throw error;
      },
    );
    return (this.#opening = opening);
  }

  close(): void {
    this.#capture?.close();
    this.#capture = this.#opening = null;
    Object.assign(this.state, { meters: [], sampleRate: 0 });
  }

  clearMeters(): void {
    this.#meters = [];
  }

  whenCaughtUp(work: () => void): void {
    if (this.#capture) this.#capture.whenCaughtUp(work);
    else work();
  }

  #listen(track: MediaStreamTrack): void {
    this.clearMeters();
    this.#capture = new Capture(track, preferences.inputChannels, {
      onBlock: (block) => {
        this.#onBlock(block);
        this.#measure(block);
      },
      onLost: () => {
        this.close();
        this.#onLost(`the input “${track.label}” was unplugged or has failed`);
      },
    });
  }

  #measure(block: Block): void {
    const { sampleRate } = block;
    const time = { now: block.time, elapsed: (1000 * framesOf(block)) / sampleRate };
    this.#meters = Array.from(peaksOf(block), (peak, channel) =>
      nextMeter(this.#meters[channel] ?? SILENT_METER, peak, CEILING, time),
    );
    if (this.#blocks++ % BLOCKS_PER_READING === 0) Object.assign(this.state, { meters: this.#meters, sampleRate });
  }
}
