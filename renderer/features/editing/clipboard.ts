// Cutting, copying and pasting, and the other edits that move audio from one place or file to another.
import { conform, remix } from '../../../shared/audio/edits/channels.ts';
import { allChannels, wholeSpan } from '../../../shared/audio/edits/clips.ts';
import {
  copyAudio,
  describeConversion,
  mixedFor,
  withCopiedMarkers,
  withoutCopiedMarkers,
  type AudioCopy,
} from '../../../shared/audio/edits/copies.ts';
import { fill } from '../../../shared/audio/edits/fill.ts';
import { silence } from '../../../shared/audio/edits/levels.ts';
import { inTurn, mixIn, overwrite, replace } from '../../../shared/audio/edits/timing.ts';
import { EarmarkError } from '../../../shared/errors.ts';
import { fromJson, type Input } from '../../../shared/ipc.ts';
import { listFrames, listSources, type EditList } from '../../../shared/model/edit-list.ts';
import { bpmInName } from '../../../shared/model/parts/tempo.ts';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import { editAudio, warnOfEdit, type MetadataEdit } from '../../document/audio-edits.ts';
import { activeDocument, clipboard, documents, showFile } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { formatTime } from '../../document/positions.ts';
import { learnSource } from '../../document/sources.ts';
import { request } from '../../services/bridge.ts';
import { notify, say } from '../../services/notices.ts';
import { plural } from '../../ui/format.ts';
import { applyStep } from '../steps/apply.ts';
import { reportClipping } from '../steps/clipping.ts';
import { removeSelection } from './removing.ts';

function copyOf({ audio, metadata, span }: EditorDocument): AudioCopy {
  const copy = copyAudio(audio, metadata, span);
  // Markers belong to all channels, so they stay where they are when some are taken.
  if (span.channels) return { ...copy, markers: [], comments: [], loops: [] };
  // A marker that only states the file's tempo belongs to no audio.
  return metadata.tempo && span.start === 0
    ? { ...copy, markers: copy.markers.filter((marker) => bpmInName(marker) === null) }
    : copy;
}

export function copy(document: EditorDocument): void {
  const { list, markers } = (clipboard.value = copyOf(document));
  const length = formatTime(listFrames(list), document.sampleRate);
  say(`Copied ${length}${markers.length > 0 ? ` with ${plural(markers.length, 'marker')}` : ''}`);
}

export function cut(document: EditorDocument): Promise<void> {
  const taken = copyOf(document);
  clipboard.value = taken;
  return removeSelection(document, 'Cut', { before: (metadata) => withoutCopiedMarkers(metadata, taken) });
}

/** Throws if a copy cannot be converted to a format, and otherwise gives a function that says how it was. */
function converting(
  document: EditorDocument,
  label: string,
  { list }: AudioCopy,
  channels?: readonly number[],
): () => void {
  const format = { sampleRate: document.audio.sampleRate, channels: channels?.length ?? document.channels };
  if (format.sampleRate !== list.sampleRate && !(format.sampleRate > 0 && list.sampleRate > 0))
    throw new EarmarkError(
      'unsupported',
      'one of the two files states no sample rate, so its audio cannot be converted',
    );
  const conversions = describeConversion(list, format);
  return () => conversions.length > 0 && warnOfEdit(document, `${label}: the audio was ${conversions.join(' and ')}.`);
}

/** Chosen channels are filled in their order, whatever their speakers are. */
const mixedInto = (document: EditorDocument, added: AudioCopy, chosen: readonly number[] | undefined): EditList =>
  chosen
    ? remix(added.list, added.speakers, { channels: chosen.length })
    : mixedFor(added, document.metadata, document.channels);

/**
 * Puts a copy in a range's place, or over `channels` from its start on, and leaves the cursor behind it. `after` takes
 * the place of adding its markers.
 */
export function insert(
  document: EditorDocument,
  label: string,
  added: AudioCopy,
  range: FrameRange,
  channels?: number[],
  after?: MetadataEdit['after'],
): void {
  const { sampleRate } = document.audio;
  const tellOfConversion = converting(document, label, added, channels);
  const audio = mixedInto(document, added, channels);
  if (channels) {
    editAudio(
      document,
      label,
      (list) =>
        inTurn(list, [
          (each) => silence(each, { ...range, channels }),
          (each) => overwrite(each, range.start, channels, audio),
        ]),
      { after },
    );
  } else {
    editAudio(document, label, (list) => replace(list, range, audio), {
      after: after ?? ((metadata) => withCopiedMarkers(metadata, added, range.start, sampleRate)),
    });
  }
  document.deselect();
  document.cursor = document.clampFrame(range.start + listFrames(conform(added.list, document.audio)));
  document.view.reveal(range.start);
  tellOfConversion();
}

export function paste(document: EditorDocument): void {
  const range = document.selection ?? { start: document.cursor, end: document.cursor };
  if (clipboard.value) insert(document, 'Paste', clipboard.value, range, document.chosenChannels ?? undefined);
}

/** Adds the copy to what is there, from the cursor or the start of the selection on. */
export async function pasteAsMix(document: EditorDocument): Promise<void> {
  const [added, label] = [clipboard.value, 'Paste as a mix'];
  if (!added) return;
  const [start, channels] = [document.selection?.start ?? document.cursor, document.chosenChannels ?? undefined];
  const tellOfConversion = converting(document, label, added, channels);
  editAudio(
    document,
    label,
    (list) => mixIn(list, start, channels ?? allChannels(list.channels), mixedInto(document, added, channels)),
    {
      after: channels ? undefined : (metadata) => withCopiedMarkers(metadata, added, start, document.audio.sampleRate),
    },
  );
  tellOfConversion();
  await reportClipping(document, label, {
    start,
    end: start + listFrames(conform(added.list, document.audio)),
    channels,
  });
}

/** Replaces the selection with the copy, such as room tone, repeated as often as it takes. */
export function fillSelection(document: EditorDocument): void {
  const [added, label, { span }] = [clipboard.value, 'Fill with the copied audio', document];
  if (!added) return;
  const tellOfConversion = converting(document, label, added, span.channels);
  editAudio(document, label, (list) => fill(list, span, mixedInto(document, added, span.channels)));
  tellOfConversion();
}

export async function appendFiles(document: EditorDocument): Promise<void> {
  const chosen = await request('chooseSources');
  const undecodable = chosen.find(({ facts }) => !facts.decodable);
  if (undecodable)
    throw new EarmarkError(
      'unsupported',
      `Earmark cannot decode the ${undecodable.facts.encodingName} of ${undecodable.name}, so nothing was appended`,
    );
  for (const info of documents.value.includes(document) ? chosen : []) {
    const { list, name, facts } = learnSource(info);
    const end = { start: document.frames, end: document.frames };
    if (list.clips.length === 0) notify({ tone: 'warning', text: `${name} holds no audio.` });
    else insert(document, `Append ${name}`, copyAudio(list, fromJson(facts.metadata), wholeSpan(list)), end);
  }
}

export async function openUntitled(wanted: Input<'newDocument'>): Promise<EditorDocument | null> {
  showFile(await request('newDocument', wanted));
  return activeDocument.value;
}

export async function pasteAsNew(): Promise<void> {
  const added = clipboard.value;
  const like = added && (listSources(added.list).at(0) ?? activeDocument.value?.draft.base);
  if (!added || !like) return say('The clipboard holds only silence');
  const { channels, sampleRate } = added.list;
  const taken = documents.value.map(({ file }) => file.name);
  let name = 'Untitled';
  for (let number = 2; taken.some((other) => other.startsWith(`${name}.`)); number++) name = `Untitled ${number}`;
  const document = await openUntitled({ name, like, channels, sampleRate });
  if (!document) return;
  insert(document, 'Paste', added, { start: 0, end: 0 });
  document.cursor = 0;
}

/** Opens each channel, or each chosen one, in a tab of its own, with all the file's metadata. */
export async function splitChannels(document: EditorDocument): Promise<void> {
  const { draft, file, audio, chosenChannels } = document;
  for (const channel of chosenChannels ?? audio.channelOrigins.keys()) {
    const name = `${file.name.replace(/\.[^.]*$/, '').slice(0, 200)} ${channel + 1}`;
    const part = await openUntitled({ name, like: draft.base, channels: 1, sampleRate: audio.sampleRate });
    part?.history.restart(draft);
    if (part)
      await applyStep(part, { step: 'pick-channels', value: [channel + 1] }, { label: `Keep channel ${channel + 1}` });
  }
}
