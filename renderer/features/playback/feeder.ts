import { pagesAhead, type Course } from './course.ts';
import type { EngineMessage } from './engine.ts';

const SECONDS_AHEAD = 2;
const MAX_PAGES_AHEAD = 64;
const PAGE_SAMPLES = 1 << 17;
const MAX_PAGE_FRAMES = 1 << 14;

export interface FeederSource {
  channels: number;
  /** The frames that are played in a second. */
  sampleRate: number;
  /** Interleaved samples; fewer where the file ends. */
  read: (startFrame: number, frames: number) => Promise<Float32Array>;
}

/** Keeps the engine supplied with the pages that lie a little ahead of it, and takes back the others. */
export class Feeder {
  readonly pageFrames: number;
  readonly #source: FeederSource;
  readonly #send: (message: EngineMessage) => void;
  readonly #sent = new Set<number>();
  #wanted = new Set<number>();
  #reading = false;

  constructor(source: FeederSource, send: (message: EngineMessage) => void) {
    this.pageFrames = Math.min(MAX_PAGE_FRAMES, Math.ceil(PAGE_SAMPLES / source.channels));
    this.#source = source;
    this.#send = send;
  }

  /** Null stops it. */
  async follow(course: Course | null): Promise<void> {
    const frames = Math.min(
      SECONDS_AHEAD * Math.max(this.#source.sampleRate, this.pageFrames),
      MAX_PAGES_AHEAD * this.pageFrames,
    );
    this.#wanted = course ? pagesAhead(course, frames, this.pageFrames) : new Set();
    for (const page of this.#sent) {
      if (this.#wanted.has(page)) continue;
      this.#sent.delete(page);
      this.#send({ page, samples: null });
    }
    if (this.#reading) return;
    this.#reading = true;
    try {
      for (let page = this.#nextMissing(); page !== undefined; page = this.#nextMissing()) {
        const samples = await this.#source.read(page * this.pageFrames, this.pageFrames);
        this.#sent.add(page);
        this.#send({ page, samples });
      }
    } finally {
      this.#reading = false;
    }
  }

  #nextMissing(): number | undefined {
    return [...this.#wanted].find((page) => !this.#sent.has(page));
  }
}
