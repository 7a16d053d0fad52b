import type { Warning } from '../errors.ts';
import type { AudioTrack } from '../model/audio.ts';

const MAX_WARNINGS = 100;

/** Tells of the damage that an unpacker reads past, once for each place. */
export class DamageLog {
  readonly #sampleRate: number;
  readonly #warnings: Warning[];

  constructor({ format }: AudioTrack, warnings: Warning[]) {
    this.#sampleRate = format.sampleRate;
    this.#warnings = warnings;
  }

  /** These frames are lost, and are read as silence. */
  silence(start: number, end: number, offset: number): void {
    const time = this.#sampleRate > 0 ? ` (at ${(start / this.#sampleRate).toFixed(3)} s)` : '';
    this.add(`its audio is damaged from frame ${start} to ${end}${time}; that part is silence`, offset);
  }

  add(message: string, offset: number): void {
    if (this.#warnings.length < MAX_WARNINGS && !this.#warnings.some((warning) => warning.message === message))
      this.#warnings.push({ code: 'damaged-audio', message, offset });
  }
}
