// Brings an export to a loudness, and keeps bext's loudness fields true.
import { channelWeights } from '../audio/analysis/levels/channel-weights.ts';
import { plainMix } from '../audio/recipe.ts';
import { codecOf } from '../codecs/table.ts';
import { EarmarkError } from '../errors.ts';
import { changesLoudness } from '../model/audio-change.ts';
import { LOUDNESS_FIELDS, type BroadcastLoudness } from '../model/measurements.ts';
import type { Metadata } from '../model/metadata.ts';
import { emptyBroadcast, statesLoudness, withLoudness } from '../model/parts/broadcast.ts';
import { speakersOf } from '../model/parts/channel-layout.ts';
import { programmeOf } from '../processing/shaping/loudness-gain.ts';
import type { PlannedAudio } from './audio-plan.ts';
import type { ExportHost } from './input.ts';
import { figuresOf, measureMix, OutputMeter } from './levels.ts';
import { reachLoudness } from './loudness-gain.ts';

/** EBU Tech 3341 lets a meter be off by this much, in decibels. */
const TOLERANCE = 0.1;

const weightsOf = (metadata: Metadata, channels: number): number[] =>
  channelWeights(channels, speakersOf(metadata, channels));

const agree = (a: BroadcastLoudness, b: BroadcastLoudness): boolean =>
  LOUDNESS_FIELDS.every(
    (field) => a[field] === b[field] || Math.abs((a[field] ?? NaN) - (b[field] ?? NaN)) <= TOLERANCE,
  );

/** Whether the fields are out of date for sure, may be so, or are not. A new rate or encoding seldom moves them. */
function staleness({ input, audio: { change, format } }: PlannedAudio, metadata: Metadata): 'sure' | 'maybe' | 'no' {
  const { document, edited } = input;
  if (!metadata.broadcast || !change) return 'no';
  if (!statesLoudness(input.metadata.broadcast))
    return edited && statesLoudness(document.metadata.broadcast) ? 'sure' : 'no';
  if (changesLoudness(change) || (edited && changesLoudness(edited))) return 'sure';
  const [from, to] = [codecOf(document.track.format, document.encodingName), codecOf(format)];
  const onlyRounds = from.kind !== 'float' && to.kind !== 'compressed' && to.bits >= 16 && !edited;
  return format.sampleRate !== change.before.sampleRate || (change.samplesChanged && !onlyRounds) ? 'maybe' : 'no';
}

type MeasuredAudio = Pick<PlannedAudio, 'audio' | 'options' | 'control'>;

const outputWeights = ({ audio: { format }, options }: MeasuredAudio, metadata: Metadata): number[] =>
  options.metadata === 'none' ? channelWeights(format.channels, null) : weightsOf(metadata, format.channels);

export function outputMeter(job: MeasuredAudio, metadata: Metadata, host?: ExportHost): OutputMeter {
  const { sources, recipe, container } = job.audio;
  return new OutputMeter(
    { sources, recipe, container, write: host?.writeSamples },
    outputWeights(job, metadata),
    job.control,
  );
}

/** Brings the audio to a loudness, if one is asked for. Gives the meter of audio that is coded anew, with what it has measured. */
export async function planLoudnessGain(job: PlannedAudio, metadata: Metadata): Promise<OutputMeter | undefined> {
  const { audio, options, control } = job;
  if (audio.action !== 'recode') return undefined;
  const meter = outputMeter(job, metadata, job.input.host);
  if (options.loudness === undefined || control.quick) return meter;
  return reachLoudness(job, options.metadata === 'none' ? [] : metadata.loops, meter, options.loudness);
}

/** Gives `metadata`, which is the output's, with true loudness fields. */
export async function planLoudnessFields(
  job: PlannedAudio,
  metadata: Metadata,
  meter: OutputMeter | undefined,
): Promise<Metadata> {
  const { input, audio, options, report, control } = job;
  const { document } = input;
  const keepsMetadata = options.metadata !== 'none';
  const [{ sampleRate }, weights] = [audio.format, outputWeights(job, metadata)];
  if (!document.decodable && options.fillLoudness)
    throw new EarmarkError('unsupported', `its audio is ${document.encodingName}, which Earmark cannot decode`);
  const stale = options.fillLoudness ? 'sure' : document.decodable ? staleness(job, metadata) : 'no';
  if (!keepsMetadata || stale === 'no' || (stale === 'maybe' && control.quick)) return metadata;

  const measureInput = async (audioAs: { sampleRate: number; weights: number[] }): Promise<BroadcastLoudness> =>
    figuresOf(programmeOf(await measureMix(input.sources, plainMix(input.list), audioAs, control)));
  const figures = control.quick
    ? null
    : await (meter?.storedAt(audio.recipe.gain).then(figuresOf) ?? measureInput({ sampleRate, weights }));
  if (figures && stale === 'maybe' && !input.edited) {
    const before = { sampleRate: input.list.sampleRate, weights: weightsOf(input.metadata, input.channels) };
    if (agree(figures, await measureInput(before))) return metadata;
  }
  if (!options.fillLoudness)
    report.add('changed', 'the loudness values in the broadcast fields are measured anew', true);
  return { ...metadata, broadcast: withLoudness(metadata.broadcast ?? emptyBroadcast(), figures) };
}
