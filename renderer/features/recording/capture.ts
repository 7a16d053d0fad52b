// Reads a microphone's own frames. An audio context would resample them.
import type { Preferences } from '../../../shared/ipc.ts';
import type { Block } from './block.ts';

/** Chromium's, which TypeScript's library lacks. */
declare class MediaStreamTrackProcessor {
  constructor(options: { track: MediaStreamTrack; maxBufferSize: number });
  readable: ReadableStream<AudioData>;
}

/** Five minutes of blocks can wait while the page is busy. */
const MAX_WAITING_BLOCKS = 30_000;
const STALL_CHECK_MS = 500;
const CHANNELS = { stereo: [0, 1], left: [0], right: [1] };

interface CaptureEvents {
  onBlock: (block: Block) => void;
  /** The device has ended it. */
  onLost: () => void;
}

function toBlock(data: AudioData, choice: Preferences['inputChannels']): Block {
  const planes = data.numberOfChannels === 1 ? [0] : CHANNELS[choice];
  const plane = new Float32Array(data.numberOfFrames);
  const samples = new Float32Array(plane.length * planes.length);
  planes.forEach((planeIndex, channel) => {
    data.copyTo(plane, { planeIndex, format: 'f32-planar' });
    for (let frame = 0; frame < plane.length; frame++) samples[frame * planes.length + channel] = plane[frame];
  });
  return { samples, channels: planes.length, sampleRate: data.sampleRate, time: data.timestamp / 1000 };
}

export class Capture {
  readonly #track: MediaStreamTrack;
  readonly #waiting: { moment: number; work: () => void }[] = [];
  readonly #stallCheck = setInterval(() => this.#checkStall(), STALL_CHECK_MS);
  /** From a block's time to the page's clock, as of the block that came soonest. */
  #clockOffset = Infinity;
  #checksWithoutBlock = 0;
  #isClosed = false;

  constructor(track: MediaStreamTrack, channels: Preferences['inputChannels'], events: CaptureEvents) {
    this.#track = track;
    void this.#read(channels, events.onBlock).finally(() => {
      if (this.#isClosed) return;
      this.close();
      events.onLost();
    });
  }

  /** Runs `work` once the blocks that were captured until now have been read. A busy page is behind with them. */
  whenCaughtUp(work: () => void): void {
    if (this.#isClosed) work();
    else this.#waiting.push({ moment: performance.now(), work });
  }

  close(): void {
    this.#isClosed = true;
    this.#track.stop();
    clearInterval(this.#stallCheck);
    this.#catchUp(Infinity);
  }

  async #read(channels: Preferences['inputChannels'], onBlock: CaptureEvents['onBlock']): Promise<void> {
    const { readable } = new MediaStreamTrackProcessor({ track: this.#track, maxBufferSize: MAX_WAITING_BLOCKS });
    const reader = readable.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      const block = toBlock(next.value, channels);
      next.value.close();
      if (this.#isClosed) return;
      this.#checksWithoutBlock = 0;
      this.#clockOffset = Math.min(this.#clockOffset, performance.now() - block.time);
      onBlock(block);
      this.#catchUp(block.time + this.#clockOffset);
    }
  }

  #catchUp(moment: number): void {
    while (this.#waiting.length > 0 && this.#waiting[0].moment <= moment) this.#waiting.shift()?.work();
  }

  /** A device that gives nothing must not keep the user from stopping. */
  #checkStall(): void {
    if (++this.#checksWithoutBlock > 2) this.#catchUp(Infinity);
  }
}
