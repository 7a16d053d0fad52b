// The page's side of the open input: its meters, and the way to the thread that reads it.
import { shallowReactive } from 'vue';
import { EarmarkError } from '../../../shared/errors.ts';
import { CHANNELS } from '../../../shared/ipc.ts';
import { preferences } from '../../services/preferences.ts';
import { nextMeter, SILENT_METER, type Meter } from '../playback/meters.ts';
import type { CaptureCommand, CaptureReport } from './capture-worker.ts';
import CaptureWorker from './capture-worker.ts?worker';
import { openMicrophone } from './devices.ts';

/** Chromium's, which TypeScript's library lacks. It gives the device's own frames, where an audio context resamples. */
declare class MediaStreamTrackProcessor {
  constructor(options: { track: MediaStreamTrack; maxBufferSize: number });
  readable: ReadableStream<AudioData>;
}

/** A minute of blocks can wait for the thread. By default, all but the last ten are dropped. */
const MAX_WAITING_BLOCKS = 6000;
/** The greatest sample of a device of 16 bits. */
const CEILING = 1 - 2 ** -15;
/** The meters are drawn anew after this many blocks. */
const BLOCKS_PER_DRAWING = 4;

export type TakeReport = Exclude<CaptureReport, { input: number }>;

export class Capture {
  readonly state = shallowReactive({ meters: [] as Meter[], sampleRate: 0 });
  readonly #onReport: (report: TakeReport) => void;
  #worker: Worker | null = null;
  #track: MediaStreamTrack | null = null;
  #opening: Promise<void> | null = null;
  /** What the thread reports of an earlier one is ignored. */
  #input = 0;
  #meters: Meter[] = [];
  #blocks = 0;

  constructor(onReport: (report: TakeReport) => void) {
    this.#onReport = onReport;
  }

  get hasClipped(): boolean {
    return this.#meters.some(({ clipped }) => clipped);
  }

  /** Opens the chosen input, unless it is open. */
  open(): Promise<void> {
    const input = this.#input;
    this.#worker ??= Object.assign(new CaptureWorker(), {
      onmessage: ({ data }: MessageEvent<CaptureReport>) => this.#receive(data),
    });
    return (this.#opening ??= openMicrophone().then(
      (track) => (input === this.#input ? this.#listen(track) : track.stop()),
      (error: unknown) => {
        if (input === this.#input) this.close();
        throw error;
      },
    ));
  }

  close(): void {
    this.#input++;
    this.#track?.stop();
    this.#track = this.#opening = null;
    Object.assign(this.state, { meters: [], sampleRate: 0 });
  }

  clearMeters(): void {
    this.#meters = [];
  }

  tell(command: CaptureCommand, transfer: Transferable[] = []): void {
    this.#worker?.postMessage(command, transfer);
  }

  /** Connects the thread to the main process, by way of the preload script. */
  deliverTo(take: number): void {
    const { port1: port, port2 } = new MessageChannel();
    window.postMessage(CHANNELS.take, '/', [port2]);
    this.tell({ is: 'deliver', take, port }, [port]);
  }

  #listen(track: MediaStreamTrack): void {
    this.clearMeters();
    this.#track = track;
    const { readable } = new MediaStreamTrackProcessor({ track, maxBufferSize: MAX_WAITING_BLOCKS });
    this.tell({ is: 'listen', input: this.#input, readable, channels: preferences.inputChannels }, [readable]);
  }

  #receive(report: CaptureReport): void {
    if (!('input' in report)) return this.#onReport(report);
    if (report.input !== this.#input) return;
    if (report.is === 'closed') {
      const error = new EarmarkError('io', `the input “${this.#track?.label}” was unplugged or has failed`);
      this.close();
      return this.#onReport({ is: 'failed', error: error.toJSON() });
    }
    const { peaks, time, sampleRate } = report;
    this.#meters = Array.from(peaks, (peak, channel) =>
      nextMeter(this.#meters[channel] ?? SILENT_METER, peak, CEILING, time),
    );
    if (this.#blocks++ % BLOCKS_PER_DRAWING === 0) Object.assign(this.state, { meters: this.#meters, sampleRate });
  }
}
