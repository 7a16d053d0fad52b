import type { Loop } from '../../../shared/model/metadata.ts';
import { hasEnded, type Course } from './course.ts';
import { PROCESSOR_NAME, type EngineMessage, type EngineReport, type EngineSetup } from './engine.ts';
import { Feeder, type FeederSource } from './feeder.ts';
import { stereoGains, type ChannelChoice } from './mix.ts';
import { outputFor, restOutput } from './output.ts';

const MAX_REPORTS = 400;

/** A fade ends this many time constants on, at about -60 dB. */
const FADE_TIME_CONSTANTS = 7;

/** The output may rest only when none is left. */
const sounding = new Set<Voice>();

/** One run of playback, from its start until it ends or is stopped. */
export class Voice {
  readonly #feeder: Feeder;
  readonly #onError: (error: unknown) => void;
  #course: Course;
  #gains: Float32Array;
  #node: AudioWorkletNode | null = null;
  #level: GainNode | null = null;
  #reports: EngineReport[] = [];
  /** The first of the reports whose peaks the meters have not had. */
  #unmetered = 0;
  #stopped = false;

  constructor(
    { channels, sampleRate, read, choice }: FeederSource & { choice: ChannelChoice },
    course: Course,
    events: { onEnd: () => void; onError: (error: unknown) => void },
    /** Speeds it up in the engine, so that one note after another can use the same output. */
    transposition = 1,
    /** Voices that sound together need the same `outputRate`. */
    { outputRate = sampleRate, gain = 1 } = {},
  ) {
    sounding.add(this);
    this.#gains = stereoGains(channels, choice);
    this.#feeder = new Feeder({ channels, sampleRate: sampleRate * transposition, read }, (message) =>
      this.#send(message),
    );
    this.#course = course;
    this.#onError = (error) => this.#stopped || events.onError(error);
    this.#start(sampleRate, transposition, { outputRate, gain }, events.onEnd).catch(this.#onError);
  }

  /** The frame that is reaching the ears, which the device's buffers keep behind the engine's. */
  get heardFrame(): number {
    return (this.#reports.at(Math.max(0, this.#heardReport))?.course ?? this.#course).frame;
  }

  /** Each channel's peak in what was heard since the last call. At the `end`, in all that was played. */
  takePeaks(end = false): Float32Array {
    const peaks = new Float32Array(this.#gains.length / 2);
    const last = end ? this.#reports.length - 1 : this.#heardReport;
    for (; this.#unmetered <= last; this.#unmetered++) {
      this.#reports[this.#unmetered].peaks.forEach(
        (peak, channel) => (peaks[channel] = Math.max(peaks[channel], peak)),
      );
    }
    return peaks;
  }

  mix(choice: ChannelChoice): void {
    this.#gains = stereoGains(this.#gains.length / 2, choice);
    this.#send({ gains: this.#gains });
  }

  steer(loop: Loop | null, endFrame: number): void {
    this.#course = { ...this.#course, loop, endFrame };
    this.#send({ loop, endFrame });
  }

  /** It still has to be stopped. */
  fadeOut(seconds: number): void {
    this.#level?.gain.setTargetAtTime(0, this.#level.context.currentTime, seconds / FADE_TIME_CONSTANTS);
  }

  stop(): void {
    this.#stopped = true;
    this.#send({ stop: true });
    void this.#feeder.follow(null);
    sounding.delete(this);
    if (sounding.size === 0) restOutput();
  }

  get #heardReport(): number {
    const heardTime = (this.#node?.context as AudioContext | undefined)?.getOutputTimestamp().contextTime ?? 0;
    return this.#reports.findLastIndex(({ time }) => time <= heardTime);
  }

  async #start(
    rate: number,
    transposition: number,
    { outputRate, gain }: { outputRate: number; gain: number },
    onEnd: () => void,
  ): Promise<void> {
    const { context, volume } = await outputFor(outputRate);
    if (this.#stopped) return;
    const step = transposition * (Math.round(rate) === context.sampleRate ? 1 : rate / context.sampleRate);
    const processorOptions: EngineSetup = {
      course: this.#course,
      pageFrames: this.#feeder.pageFrames,
      gains: this.#gains,
      step,
    };
    const node = new AudioWorkletNode(context, PROCESSOR_NAME, {
      numberOfInputs: 0,
      outputChannelCount: [2],
      processorOptions,
    });
    node.port.onmessage = ({ data }: MessageEvent<EngineReport>) => {
      if (this.#stopped) return this.#level?.disconnect();
      if (this.#reports.push(data) > MAX_REPORTS) {
        this.#reports.shift();
        this.#unmetered = Math.max(0, this.#unmetered - 1);
      }
      if (hasEnded(data.course)) return onEnd();
      this.#feeder.follow(data.course).catch(this.#onError);
    };
    this.#level = new GainNode(context, { gain });
    node.connect(this.#level);
    this.#level.connect(volume);
    this.#node = node;
    await this.#feeder.follow(this.#course);
  }

  #send(message: EngineMessage): void {
    this.#node?.port.postMessage(message);
  }
}
