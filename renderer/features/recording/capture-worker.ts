// Reads the microphone and sends the take straight to the main process, so that a busy page holds none of it up.
import { EarmarkError, type ErrorData } from '../../../shared/errors.ts';
import type { Outcome, Preferences } from '../../../shared/ipc.ts';
import type { TakePart } from '../../../shared/ipc/recording.ts';
import { framesOf, peaksOf, type Block, type Format } from './block.ts';
import { Take } from './take.ts';

type ChannelChoice = Preferences['inputChannels'];

export type CaptureCommand =
  /** `input` numbers the openings of the microphone. */
  | { is: 'listen'; input: number; readable: ReadableStream<AudioData>; channels: ChannelChoice }
  | { is: 'start'; startLevel: number | null }
  /** The main process has made the take's file, and takes its parts through this port. */
  | { is: 'deliver'; take: number; port: MessagePort }
  /** That file could not be made. */
  | { is: 'abandon' }
  | { is: 'pause' | 'resume' | 'mark' | 'stop' };

export type CaptureReport =
  | { is: 'reading'; input: number; peaks: Float32Array; sampleRate: number; time: { now: number; elapsed: number } }
  | { is: 'closed'; input: number }
  | { is: 'begun'; format: Format }
  | { is: 'part'; part: TakePart; isWaiting: boolean }
  | { is: 'failed'; error: ErrorData }
  | { is: 'stopped'; dropouts: number };

const CHANNELS = { stereo: [0, 1], left: [0], right: [1] };

const report = (message: CaptureReport): void => postMessage(message);

/** One take, from its start until its last part has been written. */
class Delivery {
  readonly #startLevel: number | null;
  #take: Take | null = null;
  #route: { take: number; port: MessagePort } | null = null;
  readonly #held: TakePart[] = [];
  #unanswered = 0;
  #state: 'rolling' | 'paused' | 'failed' | 'stopping' = 'rolling';

  constructor(startLevel: number | null) {
    this.#startLevel = startLevel;
  }

  push(block: Block): void {
    if (this.#state !== 'rolling') return;
    const { channels, sampleRate } = block;
    if (!this.#take) {
      this.#take = new Take({ channels, sampleRate }, this.#startLevel, (part) => this.#send(part));
      report({ is: 'begun', format: this.#take.format });
    }
    if (sampleRate === this.#take.format.sampleRate && channels === this.#take.format.channels) this.#take.push(block);
    else this.#fail(new EarmarkError('io', 'the input has changed its rate or its channels').toJSON());
  }

  connect(route: { take: number; port: MessagePort }): void {
    this.#route = route;
    route.port.onmessage = ({ data }: MessageEvent<Outcome<void>>) => {
      this.#unanswered--;
      if ('error' in data) this.#fail(data.error);
      this.#reportIfStopped();
    };
    this.#post();
  }

  abandon(): void {
    this.#take = null;
    this.#unanswered = 0;
    if (this.#state !== 'stopping') this.#state = 'failed';
    this.#reportIfStopped();
  }

  obey(command: 'pause' | 'resume' | 'mark' | 'stop'): void {
    if (command === 'mark') return this.#take?.mark('Marker');
    if (command === 'stop') this.#state = 'stopping';
    else if (this.#state !== 'failed') this.#state = command === 'pause' ? 'paused' : 'rolling';
    this.#take?.rest();
    this.#reportIfStopped();
  }

  #send(part: TakePart): void {
    report({ is: 'part', part, isWaiting: this.#take?.isWaiting ?? false });
    this.#held.push(part);
    this.#unanswered++;
    this.#post();
  }

  #post(): void {
    const route = this.#route;
    if (route) for (const part of this.#held.splice(0)) route.port.postMessage({ take: route.take, ...part });
  }

  #fail(error: ErrorData): void {
    if (this.#state !== 'stopping') this.#state = 'failed';
    report({ is: 'failed', error });
  }

  #reportIfStopped(): void {
    if (this.#state !== 'stopping' || this.#unanswered > 0) return;
    this.#route?.port.close();
    report({ is: 'stopped', dropouts: this.#take?.dropouts ?? 0 });
  }
}

let delivery: Delivery | null = null;
let currentInput = 0;

function toBlock(data: AudioData, choice: ChannelChoice): Block {
  const planes = data.numberOfChannels === 1 ? [0] : CHANNELS[choice];
  const plane = new Float32Array(data.numberOfFrames);
  const samples = new Float32Array(plane.length * planes.length);
  planes.forEach((planeIndex, channel) => {
    data.copyTo(plane, { planeIndex, format: 'f32-planar' });
    for (let frame = 0; frame < plane.length; frame++) samples[frame * planes.length + channel] = plane[frame];
  });
  return { samples, channels: planes.length, sampleRate: data.sampleRate, time: data.timestamp / 1000 };
}

async function listen({ input, readable, channels }: Extract<CaptureCommand, { is: 'listen' }>): Promise<void> {
  currentInput = input;
  const reader = readable.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const block = toBlock(next.value, channels);
    next.value.close();
    if (input !== currentInput) return;
    delivery?.push(block);
    const { sampleRate } = block;
    const time = { now: block.time, elapsed: (1000 * framesOf(block)) / sampleRate };
    report({ is: 'reading', input, peaks: peaksOf(block), sampleRate, time });
  }
}

addEventListener('message', ({ data: command }: MessageEvent<CaptureCommand>) => {
  if (command.is === 'listen') void listen(command).finally(() => report({ is: 'closed', input: command.input }));
  else if (command.is === 'start') delivery = new Delivery(command.startLevel);
  else if (command.is === 'deliver') delivery?.connect(command);
  else if (command.is === 'abandon') delivery?.abandon();
  else delivery?.obey(command.is);
});
