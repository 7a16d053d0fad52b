import { measurePeak } from '../audio/audio-reader.ts';
import { describeRecoded } from '../audio/kept-blocks.ts';
import { copyRecipe, gainToPeak, MAX_DITHERED_BITS, mixFrames, type Recipe } from '../audio/recipe.ts';
import type { AudioSource } from '../audio/sources.ts';
import { codecHeaders } from '../codecs/packing.ts';
import { bytesForFrames, codecOf, framesInBytes } from '../codecs/table.ts';
import { demand } from '../errors.ts';
import { CONTAINER_TABLE, countsWholeBlocks } from '../formats/capabilities.ts';
import { codableRate } from '../formats/lossy-coding.ts';
import { storedRate } from '../formats/new-format.ts';
import type { JobControl } from '../job-control.ts';
import { noChange, type AudioChange } from '../model/audio-change.ts';
import { USUAL_FLAC_LEVEL, type AudioFormat } from '../model/audio.ts';
import { counted } from '../model/describe.ts';
import { listChange, listSources } from '../model/edit-list.ts';
import { givenOptions, type ExportOptions } from '../model/export-options.ts';
import type { Instrument } from '../model/metadata.ts';
import { identityMap, withRate } from '../model/time-map.ts';
import { mayPassFullScale } from './clipping.ts';
import type { ExportInput } from './input.ts';
import type { LossReport } from './loss-report.ts';
import { planLossyCoding } from './lossy.ts';
import type { OptionSteps } from './option-steps.ts';
import { withOutputChannels } from './output-channels.ts';
import { chooseOutputFormat, type OutputFormat } from './output-format.ts';
import { findNarrowing, hasComputedSamples, withUsedBits } from './precision.ts';

/** Of its PCM, for most music. */
const USUAL_PACKED_SHARE = 0.6;

export interface AudioPlan extends OutputFormat {
  frames: number;
  audioBytes: number;
  /** If false, `audioBytes` is a guess, and only making the audio tells how many they are. */
  knowsSize: boolean;
  codecHeaders?: Uint8Array[];
  /** What the recipe reads. Audio that is copied is one source of plain bytes. */
  sources: (AudioSource | undefined)[];
  recipe: Recipe;
  /** What the options do to the input's audio. Null where it and its stated rate stay as they are. */
  change: AudioChange | null;
  /** False if no sample can lie beyond full scale. */
  mayClip: boolean;
  /** Replaces the input's, where resampling changes the pitch of a short loop. */
  instrument?: Instrument;
  steps: OptionSteps;
}

/** One gain for several outputs. Plain data. */
export interface SharedGain {
  factor: number;
  /** For the report of each. */
  lines: [message: string, asked: boolean][];
}

export interface PlanControl extends JobControl {
  /** Takes the place of the gain that a peak or a loudness would give this output alone. */
  sharedGain?: SharedGain;
  /** Reads no audio: no level or silence is measured, and bits count as lost if they could be. */
  quick?: boolean;
  /** A peak beyond full scale that the same export has shown. The level is lowered until it fits. */
  clippedPeak?: number;
  /** What the steps of the same export have given, so that they need not run again. */
  steps?: OptionSteps;
  /** The file replaces its source. If the audio and its checksum stay as they are, it is not read. */
  inPlace?: boolean;
  /** The file takes its source's name, so its markers' ids must stay whatever happens to the audio. */
  keepsIds?: boolean;
  /** The caller has looked for damage already. */
  isVerified?: boolean;
}

/** An export whose audio is planned, for the steps that measure that audio. */
export interface PlannedAudio {
  input: ExportInput;
  audio: AudioPlan;
  options: ExportOptions;
  report: LossReport;
  control: PlanControl;
}

/** Most exports have no steps, and need not load their table. */
async function runAnySteps(input: ExportInput, options: ExportOptions, control: PlanControl): Promise<OptionSteps> {
  if (givenOptions(options).some(({ row }) => row.edits))
    return (await import('./option-steps.ts')).runOptionSteps(input, options, control);
  const list = { ...input.list, channelOrigins: input.list.channelOrigins.map((_, channel) => channel) };
  const nothing = {
    markers: [],
    loop: null,
    bpm: null,
    semitones: 0,
    transpositions: [],
    history: [],
    warnings: [],
    lines: [],
  };
  return { ...nothing, list, timeMap: identityMap(input.frames), sources: input.sources, isChanged: false };
}

/** Decides on dither, and reports what the encoding costs. `processesAll` says that no sample stays as it was. */
async function planEncoding(
  { document, sources, edited }: ExportInput,
  recipe: Recipe,
  processesAll: boolean,
  { options, report, control }: { options: ExportOptions; report: LossReport; control: PlanControl },
): Promise<Pick<Recipe, 'dither' | 'fittingSources'> & { changesValues: boolean }> {
  const { list, target } = recipe;
  const codec = codecOf(target);
  const formats = listSources(list).flatMap(
    (number): AudioFormat[] | AudioFormat => sources[number]?.track.format ?? [],
  );
  const computes = processesAll || hasComputedSamples(list);
  const { reduced, fitting } = await findNarrowing(sources, list, target, !processesAll && !control.quick, control);
  const rounds = computes || reduced.length > 0;
  const dither = rounds && codec.kind === 'integer' && codec.bits <= MAX_DITHERED_BITS && options.dither !== false;
  // G.711 codes each sample alone, so that coding its own output again changes nothing.
  const isCoded =
    codec.kind === 'compressed' &&
    (computes || formats.some(({ encoding }) => encoding !== target.encoding) || codec.block(target).frames > 1);

  const asked = options.encoding !== undefined;
  const from = document.track.format;
  const nameOf = (number: number): string => {
    const source = sources[number];
    return number === 0 || !source ? document.encodingName : `the added ${codecOf(source.track.format).name}`;
  };
  for (const name of new Set(reduced.map(nameOf)))
    report.add('changed', `${name} is reduced to ${codec.name}${dither ? ', with dither' : ''}`, asked);
  const again = from.encoding === target.encoding ? ' again' : '';
  const recoded = processesAll ? 'the audio is' : describeRecoded(sources, recipe);
  if (isCoded && recoded) report.add('changed', `${recoded} coded${again} as ${codec.name}, which is lossy`, asked);
  const { packing } = document.track;
  const isUnwritable = from.encoding !== target.encoding || packing?.codec === 'dwvw';
  const widens = codecOf(from).kind === 'integer' && codecOf(from).bits > 32 && reduced.length === 0;
  if ((edited || widens) && !asked && isUnwritable)
    report.add('changed', `${document.encodingName} cannot be written here, so the audio is stored as ${codec.name}`);
  return { dither, fittingSources: fitting, changesValues: rounds || isCoded };
}

function planCopy({ document: { track, source } }: ExportInput, output: OutputFormat): Omit<AudioPlan, 'steps'> {
  const keepsRate = output.format.sampleRate === track.format.sampleRate;
  return {
    ...output,
    ...copyRecipe(source, { offset: track.offset, length: track.byteLength }),
    frames: track.frames,
    audioBytes: track.byteLength,
    knowsSize: true,
    change: keepsRate ? null : { ...noChange(track.format, track.frames), after: output.format },
    mayClip: false,
  };
}

/** Works out what becomes of the audio, and reports how it changes. */
export async function planAudio(
  input: ExportInput,
  options: ExportOptions,
  report: LossReport,
  control: PlanControl,
): Promise<AudioPlan> {
  const { document, sampleRate: fromRate } = input;
  const target = options.to ?? document.container;
  const { name, lossy, packing } = CONTAINER_TABLE[target];
  const askedRate = options.rate ?? fromRate;
  const wantedRate = codableRate(target, askedRate);
  const toRate = storedRate(target, wantedRate);
  const resample = wantedRate === fromRate ? null : { fromRate, toRate };
  demand(!(resample || lossy) || fromRate > 0, 'its sample rate is 0; state the right one (--set-rate) to resample it');
  const steps = control.steps ?? (await runAnySteps(input, options, control));
  const { list: editedList, timeMap, sources, isChanged, semitones, transpositions, history } = steps;
  for (const line of steps.lines) report.add(...line);
  const askedChannels = options.channels ?? editedList.channels;
  const setsLevel =
    options.normalize !== undefined || options.loudness !== undefined || control.clippedPeak !== undefined;
  const isProcessed = resample !== null || setsLevel || askedChannels !== editedList.channels;
  const samples = isProcessed ? 'processed' : isChanged || input.edited ? 'edited' : 'untouched';
  const output = chooseOutputFormat(
    document,
    options,
    { sampleRate: wantedRate, channels: askedChannels, samples },
    control.inPlace,
  );
  if (toRate !== wantedRate) report.add('changed', `the sample rate of ${wantedRate} Hz is rounded to ${toRate} Hz`);
  if (output.action !== 'recode') return { ...planCopy(input, output), steps };

  const { channels } = output.format;
  const list = await withOutputChannels(input, editedList, output, options, report);
  const mixesDown = channels < list.channels;
  const processesAll = resample !== null || setsLevel || mixesDown;
  if (packing && !control.quick) output.format = await withUsedBits(sources, list, output.format, control);
  const { container, format } = output;
  const recipe: Recipe = { list, target: format, resample, gain: 1, dither: false };
  const coding = lossy && planLossyCoding(document, output, options, report);
  if (packing) recipe.packing = coding?.request ?? { codec: packing, level: options.flacLevel ?? USUAL_FLAC_LEVEL };
  const { changesValues, ...dithering } = coding
    ? { changesValues: true }
    : await planEncoding({ ...input, sources }, recipe, processesAll, { options, report, control });
  Object.assign(recipe, dithering);
  const frames = mixFrames(recipe);
  const resampledMap = withRate(timeMap, resample ? toRate / fromRate : 1, frames);
  const reason = wantedRate === askedRate ? '' : `, as ${name} cannot hold ${askedRate} Hz`;
  if (resample) report.add('changed', `the audio is resampled from ${fromRate} Hz to ${toRate} Hz${reason}`, !reason);
  let instrument: Instrument | undefined;
  if (resample && toRate !== fromRate && input.metadata.loops.length > 0) {
    const { planLoopResampling } = await import('./loop-resampling.ts');
    const context = { options, sources, report, control };
    const planned = await planLoopResampling({ list, timeMap }, resampledMap, input.metadata, context);
    recipe.resample = { ...resample, loops: planned.loops };
    instrument = planned.instrument;
  }
  for (const [message, asked] of control.sharedGain?.lines ?? []) report.add('changed', message, asked);
  if (control.sharedGain) recipe.gain = control.sharedGain.factor;
  else if (options.normalize !== undefined && !control.quick)
    recipe.gain = gainToPeak(await measurePeak(sources, recipe, { signal: control.signal }), options.normalize, recipe);

  const audioBytes = Math.ceil(
    coding
      ? (coding.bytesASecond * frames) / toRate
      : bytesForFrames(format, frames) * (packing ? USUAL_PACKED_SHARE : 1),
  );
  const padding = countsWholeBlocks(container, format) ? framesInBytes(format, audioBytes) - frames : 0;
  if (padding > 0) {
    const message = `the last block is filled up with ${counted(padding, 'frame')} of silence`;
    report.add('changed', message, options.encoding !== undefined);
  }
  const before = { ...document.track.format, channels: input.channels, sampleRate: input.list.sampleRate };
  const change: AudioChange = {
    timeMap: resampledMap,
    before,
    after: format,
    channelOrigins: Array.from({ length: channels }, (_, channel) =>
      mixesDown ? null : list.channelOrigins[channel % list.channels],
    ),
    samplesChanged: samples !== 'untouched' || changesValues,
    levelChanged: setsLevel || mixesDown || list !== editedList || (isChanged && listChange(list, before).levelChanged),
    slice: false,
    semitones,
    transpositions,
    history,
  };
  return {
    ...output,
    frames: frames + padding,
    audioBytes,
    knowsSize: !packing,
    codecHeaders: coding && (await codecHeaders(coding.request, format)),
    sources,
    recipe,
    change,
    mayClip:
      (codecOf(format).kind !== 'float' || lossy !== undefined) &&
      (setsLevel ? (options.truePeak ?? 0) > 0 : mayPassFullScale(sources, recipe)),
    instrument,
    steps,
  };
}
