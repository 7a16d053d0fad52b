import { distinctWarnings, type Warning } from '../errors.ts';
import { CONTAINER_TABLE } from '../formats/capabilities.ts';
import { carrierLosses } from '../formats/carrier/describe.ts';
import { planFile } from '../formats/containers.ts';
import { channelOrderFor, planContent } from '../formats/content.ts';
import type { AudioDocument, FileContent, FilePlan } from '../formats/document.ts';
import { isMd5Chunk } from '../formats/md5.ts';
import { piecesLength } from '../io/pieces.ts';
import type { AudioChange } from '../model/audio-change.ts';
import type { DocumentEdits, ExportOptions } from '../model/export.ts';
import { followChange } from '../model/follow-change.ts';
import { statesLoudness } from '../model/parts/broadcast.ts';
import { composeMaps, isStretched, type TimeMap } from '../model/time-map.ts';
import { planAudio, type AudioPlan, type PlanControl } from './audio-plan.ts';
import { lowerToFit } from './clipping.ts';
import { damageIn, knownDamage, md5Checks, refuseDamage, type Md5Check } from './damage.ts';
import { exportInput, type ExportHost, type ExportInput } from './input.ts';
import { LossReport } from './loss-report.ts';
import { checkExportOptions } from './options.ts';

/** A file, worked out to the last byte but for its audio. Writing it corrects what only the audio can tell. */
export interface ExportPlan {
  document: AudioDocument;
  audio: AudioPlan;
  content: FileContent;
  file: FilePlan;
  report: LossReport;
  warnings: Warning[];
  options: ExportOptions;
  checks: Md5Check[];
  /** Plans the same export at the level at which this peak fits. Null if it may clip, or is lowered already. */
  lowered: ((clippedPeak: number) => Promise<ExportPlan>) | null;
  /** Plans it again with other levels or steps for its target. Null where the user has chosen the level. */
  corrected: ((correction: ExportOptions) => Promise<ExportPlan>) | null;
}

export const plannedSize = ({ file, content }: ExportPlan): number =>
  piecesLength(file.head) + content.audioBytes + piecesLength(file.tail);

/** A map that counts the document's frames at another rate, as one that counts them at their own. */
function fromOwnRate(map: TimeMap, ratio: number, oldFrames: number): TimeMap {
  const scaled = (frames: number): number => Math.round(frames / ratio);
  const pieces = map.pieces.map((piece) => {
    const length = Math.min(oldFrames, scaled(piece.from + piece.oldFrames)) - scaled(piece.from);
    const frames = isStretched(piece) ? scaled(piece.frames) : length;
    return { ...piece, from: scaled(piece.from), to: scaled(piece.to), oldFrames: length, frames };
  });
  const overhangAt = map.overhangAt && scaled(map.overhangAt);
  return { ...map, oldFrames, pieces, overhangAt, ratio: map.ratio * ratio };
}

/** The user's edits and then the options, as one change of the document's audio. */
function wholeChange({ edited, list, document: { track } }: ExportInput, change: AudioChange): AudioChange {
  if (!edited) return change;
  const timeMap = composeMaps(edited.timeMap, change.timeMap);
  const ratio = list.sampleRate / track.format.sampleRate;
  return {
    ...change,
    timeMap: list.originFrames === track.frames ? timeMap : fromOwnRate(timeMap, ratio, track.frames),
    before: track.format,
    channelOrigins: change.channelOrigins.map((channel) => (channel === null ? null : edited.channelOrigins[channel])),
    levelChanged: change.levelChanged || edited.levelChanged,
    semitones: (change.semitones ?? 0) + (edited.semitones ?? 0),
  };
}

/** Says which audio from other sources is converted to fit. The user asked for that by adding it. */
function reportConvertedSources({ list, sources }: ExportInput, report: LossReport): void {
  const messages = new Set<string>();
  const layers = list.clips.flatMap((clip) => clip.layers).filter(({ rendered }) => !rendered);
  const hasAddedAudio = layers.some(({ source }) => source);
  for (const { source: number, sampleRate, routes } of layers) {
    const source = number === null ? undefined : sources[number];
    if (!source) continue;
    const what = source.name ? `the audio from ${source.name}` : number === 0 ? 'its own audio' : 'the added audio';
    const { channels } = source.track.format;
    if (sampleRate !== list.sampleRate)
      messages.add(`${what} is resampled from ${sampleRate} Hz to ${list.sampleRate} Hz`);
    const fed = new Set(routes.map(({ to }) => to)).size;
    // A step that mixes or picks all the channels needs no line, as with the same step among the options.
    if (!hasAddedAudio && fed === list.channels) continue;
    if (fed < routes.length) messages.add(`${what} is mixed from ${channels} channels to ${fed}`);
    else if (channels === 1 && fed > 1) messages.add(`${what} is copied from mono to ${fed} channels`);
  }
  report.addAll(
    [...messages].map((message) => ({ kind: 'changed', message })),
    true,
  );
}

/** Most exports need not load the meters. */
function involvesLoudness(
  { document, metadata }: ExportInput,
  options: ExportOptions,
  change: AudioChange | null,
): boolean {
  const isStated = [document.metadata, metadata].some(({ broadcast }) => statesLoudness(broadcast));
  return options.loudness !== undefined || options.fillLoudness === true || (isStated && change !== null);
}

/** Puts the channels in the order that the container needs, unless the options choose or mix them. */
function withChannelOrder(input: ExportInput, options: ExportOptions, report: LossReport): ExportOptions {
  const { document, metadata, channels } = input;
  const container = options.to ?? document.container;
  const isChosen = options.pickChannels !== undefined || (options.channels ?? channels) !== channels;
  const order = isChosen ? null : channelOrderFor(document, metadata, container);
  if (order?.length !== channels || order.every((channel, index) => channel === index)) return options;
  const pickChannels = order.map((channel) => channel + 1);
  const message = `the channels are put in the order that ${CONTAINER_TABLE[container].name} needs: ${pickChannels.join(', ')}`;
  report.add('changed', message, true);
  return { ...options, pickChannels };
}

/** Whether only the samples' bytes are arranged anew, which no part of the metadata need follow. */
const onlyRearranges = ({ samplesChanged, slice, before, after }: AudioChange): boolean =>
  !samplesChanged &&
  !slice &&
  before.encoding === after.encoding &&
  before.bitsPerSample === after.bitsPerSample &&
  before.sampleRate === after.sampleRate;

/** The options have been checked. A `slice` is one of several, in a file that is laid out anew. */
export async function planFromInput(
  input: ExportInput,
  given: ExportOptions,
  control: PlanControl & { slice?: boolean; correction?: ExportOptions } = {},
): Promise<ExportPlan> {
  const delivery = given.for && { target: given.for, ...(await import('../delivery/table.ts')) };
  const options = {
    ...(delivery ? delivery.withTargetOptions(delivery.target, input, given) : given),
    ...control.correction,
  };
  const { document, removedChunks } = input;
  const { slice = false, clippedPeak } = control;
  const report = new LossReport(options.strict);
  const mode = options.metadata ?? 'all';
  report.addAll(input.losses, mode === 'none');
  report.addAll(input.askedLosses, true);
  if (input.edited) reportConvertedSources(input, report);
  if (input.edited && document.metadata.loops.length > 0 && !control.quick && mode !== 'none')
    report.addAll(await (await import('./option-steps.ts')).seamsSpoiltByEdits(input));
  const audio = await planAudio(input, withChannelOrder(input, options, report), report, control);
  const renderWarnings = (): Warning[] => distinctWarnings([...input.warnings, ...audio.steps.warnings]);
  refuseDamage(damageIn(renderWarnings()), options, report);
  const keepsAudio = control.inPlace === true && audio.action !== 'recode';
  // Packets that are copied keep the header that shows their damage. Any other file gets a header that fits what is left.
  if (!control.isVerified && !(keepsAudio && CONTAINER_TABLE[document.container].packing))
    refuseDamage(knownDamage(input), options, report);
  const change = audio.change && { ...audio.change, slice };
  let metadata = audio.instrument ? { ...input.metadata, instrument: audio.instrument } : input.metadata;
  if (change && mode !== 'none' && !onlyRearranges(change)) {
    const followed = followChange(metadata, change, document.loopMarkerIds);
    report.addAll(followed.losses);
    report.addAll(followed.askedLosses, true);
    metadata = followed.metadata;
  }
  if ((audio.steps.markers.length > 0 || audio.steps.loop || audio.steps.bpm) && mode !== 'none')
    metadata = (await import('./option-steps.ts')).withStepMarkers(metadata, audio.steps, change);
  metadata =
    delivery?.DELIVERY[delivery.target].metadata?.(metadata, options, (kind, message) =>
      report.add(kind, message, true),
    ) ?? metadata;
  const job = { input, audio, options, report, control };
  const loudness = involvesLoudness(input, options, change) ? await import('./loudness.ts') : null;
  const meter = await loudness?.planLoudnessGain(job, metadata);
  if (clippedPeak !== undefined) report.add('changed', lowerToFit(audio.recipe, clippedPeak), options.clip === false);
  if (loudness) metadata = await loudness.planLoudnessFields(job, metadata, meter);
  const involvesMd5 = options.storeMd5 || document.vendorChunks.some(isMd5Chunk);
  const md5 = involvesMd5 ? await (await import('./checksum.ts')).planChecksum(job) : null;
  const getsChecksum = md5 !== null || audio.recipe.packing?.codec === 'flac';
  const copies = audio.action !== 'recode';
  // What steps have rendered no longer shows which files it came from.
  const read = copies || audio.sources.length > input.sources.length ? input.list : audio.recipe.list;
  const checks =
    control.isVerified || (keepsAudio && !md5) ? [] : await md5Checks(input, read, { getsChecksum, copies });
  const request = {
    ...audio,
    copiesAudio: audio.action !== 'recode',
    keepsHeader: audio.action === 'copy file',
    change: change && wholeChange(input, change),
    metadata,
    mode,
    asNewFile: slice,
    fileName: input.fileName,
    keepsIds: control.keepsIds ?? control.inPlace,
    removedChunks: [...removedChunks, ...(md5?.replaced ?? [])],
  };
  const { content, warnings } = await planContent(document, request, report);
  if (md5) content.vendorChunks.push(md5.chunk);
  const file = planFile(content);
  report.addAll(
    carrierLosses(file.records, mode === 'all' && !CONTAINER_TABLE[audio.container].needsFfmpeg),
    mode !== 'all',
  );
  report.enforce();
  const mayLower = !options.clip && clippedPeak === undefined;
  const lowered = (peak: number): Promise<ExportPlan> =>
    planFromInput(input, given, { ...control, clippedPeak: peak, steps: audio.steps });
  return {
    document,
    audio,
    content,
    file,
    report,
    warnings: [...document.warnings, ...renderWarnings(), ...warnings],
    options,
    checks,
    lowered: mayLower ? lowered : null,
    corrected:
      (given.loudness ?? given.normalize) === undefined
        ? (correction) =>
            planFromInput(input, given, {
              ...control,
              correction: { ...control.correction, ...correction },
              clippedPeak: undefined,
              steps: correction.steps ? undefined : audio.steps,
            })
        : null,
  };
}

/** Plans a save or an export. Nothing is written. */
export async function planExport(
  document: AudioDocument,
  edits: DocumentEdits,
  options: ExportOptions,
  host: ExportHost,
  control: PlanControl = {},
): Promise<ExportPlan> {
  checkExportOptions(options);
  return planFromInput(await exportInput(document, edits, options, host, control), options, control);
}
