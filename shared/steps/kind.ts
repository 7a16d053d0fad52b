// What a row of the table of steps holds, and what its functions are given.
import type { AudioShape } from '../audio/analysis/analyser.ts';
import type { AnalysisRequest, AnalysisResults } from '../audio/analysis/table.ts';
import type { Edited, Span } from '../audio/edits/clips.ts';
import type { Sound } from '../audio/loops/sound.ts';
import type { AudioSources } from '../audio/sources.ts';
import type { JobControl } from '../job-control.ts';
import type { Transposition } from '../model/audio-change.ts';
import type { AudioFormat } from '../model/audio.ts';
import type { EditList } from '../model/edit-list.ts';
import type { NewMarker } from '../model/edits.ts';
import type { Loss } from '../model/export.ts';
import type { Loop, Metadata } from '../model/metadata.ts';
import type { FrameRange, TimeMap } from '../model/time-map.ts';
import type { Figures } from '../processing/figures.ts';
import type { ProcessorFactory } from '../processing/processor.ts';
import type { ParamTable, ParamValues } from './params.ts';

export interface StepReport {
  /** `asked` says that the step calls for it, so that a strict export lets it pass. */
  add(kind: Loss['kind'], message: string, asked?: boolean): void;
}

/** What every step knows. Frames and channels are those of the audio as it stands. */
export interface StepScope extends AudioShape {
  frames: number;
  /** How the file stores its audio. */
  format: AudioFormat;
  /** The frames and channels to work on. Its `channels` are sorted, and absent where all are chosen. */
  span: Span;
  /** Whether the step was given a range. */
  hasRange: boolean;
  loops: Loop[];
  /** As it was before the first step. `timeMap` leads from its positions to those of the audio. */
  metadata: Metadata;
  timeMap: TimeMap;
  report: StepReport;
  /** Says in the report what the step did, as it was asked to. */
  say(message: string): void;
}

export interface EditContext extends StepScope {
  list: EditList;
  /** With `takesAllRanges`, every range, sorted and apart. Otherwise only `span`. */
  spans: Span[];
}

export interface ReadingContext extends StepScope {
  control: JobControl;
  /** The result is only heard, and must be there at once: sample the audio instead of reading all of it. */
  preview: boolean;
  /** A dry run that reads no audio. Steps that `measure` are passed over then. */
  quick: boolean;
  /** All frames of the chosen channels. One read at a time. */
  sound(): Promise<Sound>;
  /** One pass over the span. Positions in the results count from its start. */
  analyse<Request extends AnalysisRequest>(request: Request): Promise<AnalysisResults<Request>>;
}

export interface StepContext extends EditContext, ReadingContext {
  sources: AudioSources;
  /** Makes a file one of the sources. */
  open(file: string): Promise<{ list: EditList; metadata: Metadata }>;
  /** Renders a span of a list with the processor of the step that is named, and splices it in. */
  render(list: EditList, span: Span, step: string, processing: Processing): Promise<StepResult>;
}

export interface StepResult extends Edited {
  /** Markers to add, in frames of `list`. */
  markers?: NewMarker[];
  /** The first loop from now on, in frames of `list`. */
  loop?: FrameRange | null;
  /** The tempo that all of the audio has from now on. */
  bpm?: number | null;
  /** By how much all of the audio is transposed, for the root note. */
  semitones?: number;
  /** The parts of `list` that are transposed besides. */
  transpositions?: Transposition[];
  /** What the coding history should name. */
  history?: string[];
}

/** How a step wants its span rendered. */
export interface Processing<Settings = unknown> {
  /** Plain data, for the processor. */
  settings: Settings;
  /** The span's new length over its old. */
  lengthFactor?: number;
  /** By how much the pitch moves. */
  semitones?: number;
  /** It keeps the spectrum but not the waveform, so a loop must be fitted to the audio round it. */
  movesPhase?: boolean;
  /** All of the audio is played round and round, though no loop says so. */
  wraps?: boolean;
  /** The tempo that it gives the span. */
  bpm?: number;
  /** It changes only damaged samples, so its edges are not blended and loops are not treated apart. */
  mends?: boolean;
  /** It is slow enough to be worth a second thread on a few seconds of audio. */
  costly?: boolean;
  /** What the coding history should name. */
  history?: string;
  /** Called once it is rendered, which a preview never is. */
  onFigures?(figures: Figures): void;
  /** After `onFigures`: whether to leave the audio as it was, and what to mark. Such a step shares no pass with others. */
  judge?(figures: Figures): { discard?: boolean; markers?: NewMarker[] };
}

export const STEP_GROUPS = [
  'Edit',
  'Level',
  'Channels',
  'Filter',
  'Dynamics',
  'Time and pitch',
  'Loop',
  'Repair',
] as const;
export type StepGroup = (typeof STEP_GROUPS)[number];

interface StepFacts<Params extends ParamTable> {
  /** For menus and the history: `High-pass filter`. */
  label: string;
  /** One line, in lower case: `remove what lies below a frequency`. */
  help: string;
  /** Its menu. A step of `Repair` can be heard as what it removes. */
  group: StepGroup;
  /** The one named `value` follows the step's name with no key. */
  params: Params;
  /** Whether it takes `range=`, and whether it must; by default it may. One that is `kept` may end past the audio. */
  range?: 'no' | 'required' | 'kept';
  /** Whether it takes `channels=`. By default it does. */
  channels?: 'no';
  /** It gets all its ranges in one call, instead of a call for each. */
  takesAllRanges?: true;
  /** It must read the audio before it can act. */
  measures?: true;
  /** It may change the length or the channels, by an amount that only running it tells. */
  reshapes?: true;
}

/** A step that only rearranges or scales. It is instant, and gives null if it has nothing to change. */
export interface InstantKind<Params extends ParamTable = ParamTable> extends StepFacts<Params> {
  edit(context: EditContext, params: ParamValues<Params>): StepResult | null;
}

/** A step that reads audio, and then edits the list. */
export interface ReadingKind<Params extends ParamTable = ParamTable, Settings = unknown> extends StepFacts<Params> {
  apply(context: StepContext, params: ParamValues<Params>): Promise<StepResult | null>;
  /** For `StepContext.render`. */
  processor?(): Promise<ProcessorFactory<Settings>>;
}

/** A step whose span is rendered by a processor. */
export interface ProcessingKind<Params extends ParamTable = ParamTable, Settings = unknown> extends StepFacts<Params> {
  /** Imports the signal processing, so that the table loads none. */
  processor(): Promise<ProcessorFactory<Settings>>;
  /** Its processor is a `StreamProcessor`, so that neighbours can share a pass. */
  streams?: true;
  /** Gives null if it has nothing to change. */
  process(
    context: ReadingContext,
    params: ParamValues<Params>,
  ): Processing<Settings> | null | Promise<Processing<Settings> | null>;
}

export type StepKind = InstantKind | ReadingKind | ProcessingKind;

/** Checks a row's functions against its parameters and its processor. */
export const defineStep = <Params extends ParamTable, Settings = never>(
  kind: InstantKind<Params> | ReadingKind<Params, Settings> | ProcessingKind<Params, Settings>,
): StepKind => kind as StepKind;

export const isInstant = (kind: StepKind): kind is InstantKind => 'edit' in kind;

/** Whether the window shows a form before it applies the step: to take its values, or to let it be heard first. */
export const hasForm = (kind: StepKind): boolean => Object.keys(kind.params).length > 0 || 'processor' in kind;
