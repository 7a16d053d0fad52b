// The one runner of steps, for the command line, the library and the window.
import { analyseList } from '../../audio/analysis/lists.ts';
import { AudioReader } from '../../audio/audio-reader.ts';
import { pickChannels } from '../../audio/edits/channels.ts';
import { wholeSpan, type Span } from '../../audio/edits/clips.ts';
import type { AudioSource, AudioSources } from '../../audio/sources.ts';
import { demand, type Warning } from '../../errors.ts';
import { throwIfCancelled, type JobControl } from '../../job-control.ts';
import { listFrames, wholeSource, type EditList } from '../../model/edit-list.ts';
import { emptyMetadata, type Metadata } from '../../model/metadata.ts';
import type { Step } from '../../model/step.ts';
import { identityMap } from '../../model/time-map.ts';
import type { RenderStore } from '../../processing/stores.ts';
import {
  isInstant,
  type EditContext,
  type Processing,
  type ReadingContext,
  type StepReport,
  type StepResult,
} from '../kind.ts';
import { kindOf } from '../table.ts';
import { activeSteps, Chain, transposed, type StepsInput } from './chain.ts';

/** What the runner needs from the place where it runs. */
export interface StepHost {
  /** Opens a file that a step names. */
  openSource(file: string): Promise<AudioSource & { document?: { metadata: Metadata } }>;
  /** By default, renderings are kept in memory. */
  store?: RenderStore;
}

export interface StepsControl extends JobControl {
  /** A dry run that reads no audio: nothing is measured or rendered. */
  quick?: boolean;
  /** The result is only heard. Give a store that makes `previewSource`s with it. */
  preview?: boolean;
}

export interface StepsResult extends Required<StepResult> {
  /** The input's sources, and after them those that the steps added. */
  sources: (AudioSource | undefined)[];
  /** What was wrong with the audio that was rendered. */
  warnings: Warning[];
}

interface Stage {
  step: string;
  processing: Processing;
}

const chosenChannels = (list: EditList, { channels }: Span): EditList =>
  channels ? pickChannels(list, channels).list : list;

const isWhole = (list: EditList, { start, end, channels }: Span): boolean =>
  start === 0 && end === listFrames(list) && !channels;

class Runner {
  readonly chain: Chain;
  readonly sources: (AudioSource | undefined)[] = [];
  readonly warnings: Warning[] = [];
  readonly #host: StepHost;
  readonly #control: StepsControl;
  /** Stream processors over all of the audio, which wait for neighbours to share their pass. */
  #waiting: Stage[] = [];

  constructor(chain: Chain, sources: AudioSources, host: StepHost, control: StepsControl) {
    this.chain = chain;
    Object.assign(this.sources, sources);
    this.#host = host;
    this.#control = control;
  }

  async run(step: Step): Promise<void> {
    const kind = kindOf(step.step);
    throwIfCancelled(this.#control);
    if (!('process' in kind)) await this.flush();
    if (isInstant(kind)) return this.chain.edit(step);
    for (const { context, params } of this.chain.calls(step)) {
      if (kind.measures && this.#control.quick) continue;
      const reading = this.#readingContext(context);
      if ('apply' in kind) {
        this.chain.add(
          await kind.apply(
            {
              ...context,
              ...reading,
              sources: this.sources,
              open: async (file) => {
                const source = await this.#host.openSource(file);
                return {
                  list: wholeSource(source.track, this.#added(source)),
                  metadata: source.document?.metadata ?? emptyMetadata(),
                };
              },
              render: (list, span, name, processing) => this.#render(list, span, [{ step: name, processing }]),
            },
            params,
          ),
        );
        continue;
      }
      demand(context.sampleRate > 0, `its sample rate is 0; state the right one (--set-rate) to use ${step.step}`);
      const processing = context.frames > 0 ? await kind.process(reading, params) : null;
      if (!processing) continue;
      const stage = { step: step.step, processing };
      if (kind.streams && !processing.judge && !processing.mends && isWhole(context.list, context.span)) {
        this.#waiting.push(stage);
        continue;
      }
      await this.flush();
      this.chain.add(await this.#render(this.chain.result.list, context.span, [stage]));
    }
  }

  /** Renders the processors that wait. */
  async flush(): Promise<void> {
    const { list } = this.chain.result;
    if (this.#waiting.length > 0) this.chain.add(await this.#render(list, wholeSpan(list), this.#waiting.splice(0)));
  }

  /** Source 0 is always a document's own audio. */
  #added(source: AudioSource): number {
    const number = Math.max(1, this.sources.length);
    this.sources[number] = source;
    return number;
  }

  #readingContext(context: EditContext): ReadingContext {
    const { span, sampleRate } = context;
    const { signal, onProgress, quick = false, preview = false } = this.#control;
    const current = async (): Promise<EditList> => (await this.flush(), chosenChannels(this.chain.result.list, span));
    return {
      ...context,
      control: { signal, onProgress },
      quick,
      preview,
      sound: async () => {
        const reader = new AudioReader(this.sources, await current());
        return {
          sampleRate,
          channels: reader.channels,
          frames: reader.frames,
          read: (start, target) => reader.read(start, target),
        };
      },
      analyse: async (request) =>
        analyseList(this.sources, await current(), { ...span, sampleRate }, request, { signal, onProgress }),
    };
  }

  async #render(list: EditList, span: Span, stages: readonly Stage[]): Promise<StepResult> {
    const [{ renderSpan }, { previewSource, storeInMemory }] = await Promise.all([
      import('./splice.ts'),
      import('./renderers.ts'),
    ]);
    const { signal, onProgress, quick } = this.#control;
    const store: RenderStore = quick
      ? async (sources, rendering) => ({ source: previewSource(sources, rendering) })
      : (this.#host.store ?? storeInMemory);
    const [{ processing: first }] = stages;
    const { figures, ...edited } = await renderSpan(
      list,
      span,
      stages.map(({ step, processing }) => ({ step, settings: processing.settings })),
      { ...first, costly: stages.some(({ processing }) => processing.costly) },
      {
        sources: this.sources,
        sampleRate: this.chain.input.sampleRate,
        loops:
          first.wraps && isWhole(list, span) ? [{ ...span, mode: 'forward' }, ...this.chain.loops] : this.chain.loops,
        readsAudio: !quick,
        store: async (rendering) => {
          const { source, outcome } = await store(this.sources, rendering, { signal, onProgress });
          this.warnings.push(...(outcome?.warnings ?? []));
          return { source: this.#added(source), figures: outcome?.figures };
        },
      },
    );
    if (figures) stages.forEach(({ processing }, index) => processing.onFigures?.(figures[index]));
    const { discard, markers } = (figures && first.judge?.(figures[0])) ?? {};
    if (discard) return { list, timeMap: identityMap(listFrames(list)), markers };
    const history = stages.flatMap(({ processing }) => processing.history ?? []);
    return {
      ...edited,
      markers,
      history,
      ...transposed(list, span, edited.timeMap, first.semitones),
      ...(isWhole(list, span) && { bpm: first.bpm }),
    };
  }
}

/** Applies steps in their order. Every position is one of the input, whatever earlier steps did. */
export async function runSteps(
  input: StepsInput & { sources: AudioSources },
  steps: readonly (Step | string)[],
  { host, report }: { host: StepHost; report: StepReport },
  control: StepsControl = {},
): Promise<StepsResult> {
  const runner = new Runner(new Chain(input, report), input.sources, host, control);
  for (const step of activeSteps(steps)) await runner.run(step);
  await runner.flush();
  return { ...runner.chain.result, sources: runner.sources, warnings: runner.warnings };
}
