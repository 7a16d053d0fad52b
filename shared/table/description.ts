// A recorder repeats its fields as lines in the broadcast description, so a row can state one field in two cells.
import { emptyBroadcast, type Metadata } from '../model/metadata.ts';
import { PRODUCTION_FIELDS } from '../model/parts/production.ts';
import { setProduction, setTrackName } from '../model/production-edits.ts';
import { isTrue, recorderLine, recorderTracks, withRecorderLine, withRecorderTracks } from '../model/recorder-lines.ts';

/** A recorder's line that gets a new value gives it to its field too. */
export function withDescription(metadata: Metadata, text: string): Metadata {
  const broadcast = metadata.broadcast ?? emptyBroadcast();
  // EBU Tech 3285 ends lines with CR and LF.
  const description = text.replace(/\r?\n/g, '\r\n');
  let edited = metadata;
  for (const field of PRODUCTION_FIELDS) {
    const [old, now] = [broadcast.description, description].map((lines) => recorderLine(lines, field.toUpperCase()));
    if (now !== '' && now !== old) edited = setProduction(edited, { [field]: now });
  }
  const [wasCircled, circled] = [broadcast.description, description].map((lines) => recorderLine(lines, 'CIRCLED'));
  if (circled !== '' && circled !== wasCircled) edited = { ...edited, circled: isTrue(circled) };
  const [oldTracks, tracks] = [broadcast.description, description].map(recorderTracks);
  // With a line more or less, no line can be told to be a channel's.
  for (const [channel, name] of tracks.length === oldTracks.length ? tracks.entries() : [])
    if (name !== oldTracks[channel]) edited = setTrackName(edited, channel, name);
  return { ...edited, broadcast: { ...broadcast, description } };
}

/**
 * A listed description, with the file's present lines for the fields that have one of these columns. Once such a column
 * was imported, the list's description is out of date, and a second import must not bring its old lines back.
 */
export function withLinesOfColumns(listed: string, present: string, columnIds: readonly string[]): string {
  const keys = PRODUCTION_FIELDS.filter((field) => columnIds.includes(field)).map((field) => field.toUpperCase());
  if (columnIds.includes('timecode') || columnIds.includes('frameRate')) keys.push('SPEED');
  if (columnIds.includes('circled')) keys.push('CIRCLED');
  let text = listed;
  for (const key of keys) {
    const value = recorderLine(present, key);
    if (recorderLine(text, key) !== value) text = withRecorderLine(text, key, value);
  }
  const [own, stored] = [text, present].map(recorderTracks);
  const tracks = Array.from(
    { length: Math.max(own.length, stored.length) },
    (_, channel) => (columnIds.includes(`track${channel + 1}`) ? stored : own)[channel] ?? '',
  );
  return withRecorderTracks(text, own, tracks);
}
