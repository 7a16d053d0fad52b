import { fromJson, type Input, type Place, type Reply } from '../../../shared/ipc.ts';
import type { ListFormat } from '../../../shared/marker-lists/list-formats.ts';
import { sameValue } from '../../../shared/model/same-value.ts';
import { activeDocument } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { ask } from '../../services/dialogs.ts';
import { notify, say } from '../../services/notices.ts';
import { plural } from '../../ui/format.ts';

export const LIST_FORMAT_NAMES: Record<ListFormat, string> = {
  audacity: 'Audacity labels',
  reaper: 'REAPER markers and regions',
  audition: 'Adobe Audition markers',
  cue: 'Cue sheet',
  chapters: 'Chapters as text (0:00 Intro)',
  podcast: 'Podcasting 2.0 chapters (JSON)',
  raven: 'Raven selection table',
  csv: 'CSV, in frames',
  json: 'JSON, with loops and comments',
};

/** The reply takes the place of all the metadata, so it is asked for again if the user has edited meanwhile. */
async function withList(
  document: EditorDocument,
  list: Input<'importList'>['list'],
  replace: boolean,
): Promise<Reply<'importList'>> {
  const { draft } = document;
  const input = { document: document.handle, draft: document.draftJson(), list, replace };
  const reply = await request('importList', input);
  return document.draft === draft ? reply : withList(document, list, replace);
}

/** Imports a list into the file that is shown, as an edit that can be undone. */
export async function importList(list: Place | null): Promise<void> {
  const document = activeDocument.value;
  if (!list) return;
  if (!document) throw new Error(`Open an audio file first, and then import the markers of ${list.name} into it`);
  const before = document.metadata.markers.length;
  const text = `${document.file.name} already has ${plural(before, 'marker')}.`;
  const answer = before > 0 ? await ask(`Import ${list.name}`, text, ['Replace them', 'Add to them']) : 'Add to them';
  if (!answer) return;
  const replace = answer === 'Replace them';
  const reply = await withList(document, list.handle, replace);
  const metadata = fromJson(reply.metadata);
  const kept = replace ? 0 : document.metadata.markers.length;
  document.selectMarkers([]);
  document.edit('Import markers', metadata);
  say(`Imported ${plural(metadata.markers.length - kept, 'marker')} from ${list.name}`);
  warnOfList(document, list.name, reply);
}

/** A track list names the markers that are there, and any other list adds to them. */
export async function pasteList(document: EditorDocument, text: string): Promise<void> {
  const reply = await withList(document, { text }, false);
  const metadata = fromJson(reply.metadata);
  const before = new Map(document.metadata.markers.map((marker) => [marker.id, marker]));
  const changed = metadata.markers.filter((marker) => !sameValue(marker, before.get(marker.id)));
  if (!sameValue(metadata, document.metadata)) document.edit('Paste list', metadata);
  say(changed.length > 0 ? `Pasted ${plural(changed.length, 'marker')}` : 'The markers are already as in the list');
  warnOfList(document, 'The pasted text', reply);
}

function warnOfList(document: EditorDocument, name: string, reply: Reply<'importList'>): void {
  const pastEnd = document.metadata.markers.filter(({ position }) => position > document.frames).length;
  const warnings = reply.warnings.map(({ message }) => message);
  if (pastEnd > 0) warnings.push(`${plural(pastEnd, 'marker')} would lie past the end of the audio`);
  if (warnings.length > 0) notify({ tone: 'warning', text: `${name}: ${warnings.join('; ')}.` });
}
