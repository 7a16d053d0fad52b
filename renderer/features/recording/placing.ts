// Puts a take that has ended into its tab, as one edit.
import { withCopiedMarkers, type AudioCopy } from '../../../shared/audio/edits/copies.ts';
import type { EndedTake, TakePlace } from '../../../shared/ipc/recording.ts';
import { listFrames } from '../../../shared/model/edit-list.ts';
import { emptyBroadcast } from '../../../shared/model/parts/broadcast.ts';
import type { Broadcast } from '../../../shared/model/parts/values.ts';
import { activate, documents } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { formatTime } from '../../document/positions.ts';
import { learnSource } from '../../document/sources.ts';
import { request } from '../../services/bridge.ts';
import { notify } from '../../services/notices.ts';
import { afterPaint } from '../../ui/canvas.ts';
import { insert, openUntitled } from '../editing/clipboard.ts';
import type { Format } from './block.ts';

const NAME = 'Recording';
const WHOLE_TAB: TakePlace = { start: 0, end: 0, overwrites: false, channels: null, frames: 0 };

/** In local time, as `bext` has it. */
function dateAndTime(time: number): [date: string, time: string] {
  const text = new Date(time - 60_000 * new Date(time).getTimezoneOffset()).toISOString();
  return [text.slice(0, 10), text.slice(11, 19)];
}

function broadcastOf(time: number, sampleRate: number): Broadcast {
  const [originationDate, originationTime] = dateAndTime(time);
  const seconds = Date.parse(`1970-01-01T${originationTime}Z`) / 1000 + (time % 1000) / 1000;
  const timeReference = Math.round(seconds * sampleRate);
  return { ...emptyBroadcast(), originator: 'Earmark', originationDate, originationTime, timeReference };
}

export const isEmptyTab = ({ file, history, frames }: EditorDocument): boolean =>
  file.untitled && frames === 0 && history.states.length === 1;

export function openTabFor({ channels, sampleRate }: Format, time: number): Promise<EditorDocument | null> {
  return openUntitled({ name: `${NAME} ${dateAndTime(time).join(' ').replaceAll(':', '.')}`, channels, sampleRate });
}

function copyOf({ source, markers }: EndedTake): AudioCopy {
  const { list } = learnSource(source);
  const frames = listFrames(list);
  // After a crash, a marker may lie in the last moment, which was not written.
  const fitted = markers.map((marker, index) => {
    const position = Math.min(marker.position, frames);
    return { ...marker, id: index + 1, position, length: Math.min(marker.length ?? frames, frames - position) };
  });
  return { list, markers: fitted, comments: [], loops: [] };
}

function put(document: EditorDocument, take: EndedTake, { start, end, overwrites, channels }: TakePlace): void {
  const [added, { frames, audio }] = [copyOf(take), document];
  const length = Math.round((listFrames(added.list) * audio.sampleRate) / added.list.sampleRate);
  const range = { start, end: overwrites ? Math.min(frames, start + length) : end };
  insert(document, 'Record', added, range, channels ?? undefined, (metadata) => {
    const broadcast = metadata.broadcast ?? (frames === 0 ? broadcastOf(take.time, audio.sampleRate) : null);
    return withCopiedMarkers({ ...metadata, broadcast }, added, start, audio.sampleRate);
  });
}

/** A take whose place is gone gets a tab of its own. `spare` is an empty one that was opened for it. */
export async function placeTake(take: EndedTake, spare?: EditorDocument | null): Promise<EditorDocument | null> {
  const { target, source, time } = take;
  let document = documents.value.find(({ handle }) => handle === target?.document) ?? null;
  if (target && document?.frames === target.place.frames && !document.savingForGood) put(document, take, target.place);
  else {
    const isSpare = spare && documents.value.includes(spare) && isEmptyTab(spare);
    document = isSpare ? spare : await openTabFor(source.facts.track.format, time);
    if (document) put(document, take, WHOLE_TAB);
  }
  // A draft with many markers is stored only after the next paint.
  afterPaint(() => void request('releaseTake', { take: source.id }));
  return document;
}

/** Brings back the takes that a crash has cut short. */
export async function recoverTakes(): Promise<void> {
  for (const take of await request('recoverTakes')) {
    const spare = documents.value.find((each) => isEmptyTab(each) && each.file.name.startsWith(NAME));
    activate(await placeTake(take, spare));
    const { frames, format } = take.source.facts.track;
    const length = formatTime(frames, format.sampleRate);
    notify({ tone: 'info', text: `A recording was interrupted at ${length}, and is back. Save to keep it.` });
  }
}
