import { watch } from 'vue';
import { renumberSources } from '../../shared/audio/edits/channels.ts';
import { allChannels, type Edited } from '../../shared/audio/edits/clips.ts';
import type { AudioChange } from '../../shared/model/audio-change.ts';
import { listChange, listFrames, type EditList } from '../../shared/model/edit-list.ts';
import type { ExportOptions, Loss } from '../../shared/model/export.ts';
import { followChange, type Followed } from '../../shared/model/follow-change.ts';
import type { Metadata } from '../../shared/model/metadata.ts';
import { movesBands } from '../../shared/model/parts/bands.ts';
import type { Step } from '../../shared/model/step.ts';
import { isIdentity, movePoint, moveRange, type TimeMap } from '../../shared/model/time-map.ts';
import type { StepResult } from '../../shared/steps/kind.ts';
import { withAdditions } from '../../shared/steps/runner/additions.ts';
import { dismiss, notices, notify, say } from '../services/notices.ts';
import { formatCount } from '../ui/format.ts';
import type { EditorDocument } from './editor-document.ts';

const MAX_LOSSES_NAMED = 2;

let lastEdit: (Edited & { before: EditList }) | undefined;

/** The time map of the latest edit, if that led from the one list to the other. */
export const timeMapBetween = (before: EditList, after: EditList): TimeMap | undefined =>
  lastEdit?.before === before && lastEdit.list === after ? lastEdit.timeMap : undefined;

/** What an edit does to the metadata besides moving it, such as taking or bringing the markers of a cut. */
export interface MetadataEdit {
  before?: (metadata: Metadata) => Metadata;
  after?: (metadata: Metadata) => { metadata: Metadata; losses: Loss[] };
}

interface EditNotes extends MetadataEdit {
  /** The step that the edit is, if any. */
  step?: Step;
  /** What its report starts with. By default it is the label. */
  heading?: string;
  /** Its report stays on screen. */
  lasting?: boolean;
}

/** The list with its channels numbered as they stand, so that an edit's own change of them can be told from earlier ones. */
export const withOwnChannels = (list: EditList): EditList => ({ ...list, channelOrigins: allChannels(list.channels) });

/** What one edit does, from the audio as it is now. */
function changeOf(
  { draft, facts }: EditorDocument,
  { list, timeMap, semitones, transpositions, history }: StepResult,
): AudioChange {
  const ofBase = renumberSources(list, (id) => (id === draft.base ? 0 : id));
  return { ...listChange(ofBase, facts.track.format), timeMap, semitones, transpositions, history };
}

/** The options that wait for the next save name frames and channels too. */
function followOptions(options: ExportOptions, { timeMap, before, after }: AudioChange): ExportOptions {
  const { trim, channels, ...rest } = options;
  const kept =
    trim && moveRange(timeMap, { start: Number(trim.start ?? 0), end: Number(trim.end ?? timeMap.oldFrames) });
  return {
    ...rest,
    ...(kept && { trim: { start: trim.start && kept.start, end: trim.end && kept.end } }),
    ...(channels !== undefined && before.channels === after.channels && { channels }),
  };
}

/** An edit that moves nothing leaves the markers alone, so that they need not be listed and stored again. */
function follow(metadata: Metadata, change: AudioChange, loopMarkerIds: readonly number[]): Followed {
  if (!isIdentity(change.timeMap) || movesBands(change)) return followChange(metadata, change, loopMarkerIds);
  const { markers, comments } = metadata;
  const followed = followChange({ ...metadata, markers: [], comments: [] }, change);
  return { ...followed, metadata: { ...followed.metadata, markers, comments } };
}

/** Warns of what the latest edit did. The warning goes when that edit is undone. */
export function warnOfEdit(document: EditorDocument, text: string, tone: 'warning' | 'info' = 'warning'): void {
  notify({ tone, text });
  const [notice, { position }] = [notices.value[notices.value.length - 1], document.history];
  const stop = watch(
    () => document.history.position < position || !notices.value.includes(notice),
    () => {
      stop();
      dismiss(notice);
    },
  );
}

/** What is gone stays on screen until it is dismissed. What only changed passes through the status bar, unless it is `lasting`. */
export function tellOfEdit(document: EditorDocument, label: string, losses: readonly Loss[], lasting = false): void {
  const listed = (heading: string, some: readonly Loss[]): string[] => {
    const named = some.slice(0, MAX_LOSSES_NAMED).map(({ message }) => message);
    if (some.length > named.length) named.push(`and ${formatCount(some.length - named.length)} more`);
    return named.length > 0 ? [`${heading}: ${named.join('; ')}`] : [];
  };
  const dropped = listed(
    'Dropped',
    losses.filter(({ kind }) => kind === 'dropped'),
  );
  const text = [
    label,
    ...dropped,
    ...listed(
      'Changed',
      losses.filter(({ kind }) => kind !== 'dropped'),
    ),
  ].join('. ');
  if (dropped.length > 0) warnOfEdit(document, `${text}.`);
  else if (lasting) warnOfEdit(document, `${text}.`, 'info');
  else say(text);
}

/**
 * Adds an edit of the audio to the history. Markers, loops, the cursor and the selection follow it. Its result must be
 * made from the list that it is given, or from `withOwnChannels`.
 */
export function editAudio(
  document: EditorDocument,
  label: string,
  edit: (list: EditList) => StepResult,
  {
    before = (metadata) => metadata,
    after = (metadata) => ({ metadata, losses: [] }),
    step,
    heading = label,
    lasting,
  }: EditNotes = {},
): void {
  const { audio, cursor, selection } = document;
  const edited = edit(withOwnChannels(audio));
  const change = changeOf(document, edited);
  const followed = follow(before(document.metadata), change, document.facts.loopMarkerIds);
  const { metadata, losses } = after(withAdditions(followed.metadata, edited, document.facts.loopMarkerIds));
  const channelOrigins = edited.list.channelOrigins.map((channel) =>
    channel === null ? null : audio.channelOrigins[channel],
  );
  const list = { ...edited.list, channelOrigins };
  lastEdit = { before: audio, list, timeMap: edited.timeMap };
  // Dragging over audio selects the markers in it too, and after this edit they may lie elsewhere.
  if (!isIdentity(edited.timeMap)) document.selectMarkers([]);
  document.change(label, { audio: list, metadata, options: followOptions(document.options, change) }, undefined, step);

  const moved = selection && moveRange(edited.timeMap, selection);
  const isCropped = moved?.start === 0 && moved.end === document.frames && moved.end < listFrames(audio);
  // A box stays selected while its sound stays in place.
  if (!document.selectedBand || !isIdentity(edited.timeMap) || movesBands(change))
    document.selection = moved && !isCropped ? { start: moved.start, end: moved.end } : null;
  document.cursor = document.clampFrame(moved?.start ?? selection?.start ?? movePoint(edited.timeMap, cursor) ?? 0);
  document.proposed = [];
  tellOfEdit(document, heading, [...followed.losses, ...losses, ...followed.askedLosses], lasting);
}
