// iXML: a recorder's production fields, tracks, speed and time stamp, sync points, and its copy of `bext`.
import { latin1Bytes } from '../../io/bytes.ts';
import { changesLoudness, keepsChannels, movedTimeOfDay } from '../../model/audio-change.ts';
import type { Broadcast, Timecode } from '../../model/metadata.ts';
import { emptyProduction, normalizeProduction, PRODUCTION_FIELDS } from '../../model/parts/production.ts';
import { timeReferenceOf } from '../../model/parts/timecode.ts';
import { isTrue } from '../../model/recorder-lines.ts';
import { startShift } from '../../model/time-map.ts';
import { rateFraction } from '../../model/timecode.ts';
import {
  readSyncPoints,
  setWideCount,
  syncPointsForSlices,
  updateSyncPoints,
  wideCount,
  type WideCount,
} from './ixml-sync-points.ts';
import { type Described, type EmbeddedKind, type Found, type SliceBody, type Update } from './kind.ts';
import { childOf, childrenOf, Xml, XmlEdit, type Element } from './xml.ts';

export const EMPTY_IXML = latin1Bytes(
  '<?xml version="1.0" encoding="UTF-8"?>\n<BWFXML><IXML_VERSION>1.5</IXML_VERSION></BWFXML>',
);

const STAMP: WideCount = ['TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI', 'TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO'];
const BEXT_TIME: WideCount = ['BWF_TIME_REFERENCE_HIGH', 'BWF_TIME_REFERENCE_LOW'];
const BEXT_TEXTS = {
  description: 'BWF_DESCRIPTION',
  originator: 'BWF_ORIGINATOR',
  originatorReference: 'BWF_ORIGINATOR_REFERENCE',
  originationDate: 'BWF_ORIGINATION_DATE',
  originationTime: 'BWF_ORIGINATION_TIME',
  version: 'BWF_VERSION',
  umid: 'BWF_UMID',
  codingHistory: 'BWF_CODING_HISTORY',
} satisfies Partial<Record<keyof Broadcast, string>>;

/** Each channel's `TRACK`. `INTERLEAVE_INDEX` is its channel from 1; `CHANNEL_INDEX` is the recorder's input. */
function tracksOf(xml: Xml, channels: number): (Element | undefined)[] {
  const tracks: (Element | undefined)[] = Array.from({ length: channels });
  childrenOf(childOf(xml.root, 'TRACK_LIST'), 'TRACK').forEach((track, index) => {
    const channel = (xml.number(childOf(track, 'INTERLEAVE_INDEX')) || index + 1) - 1;
    if (channel < channels) tracks[channel] ??= track;
  });
  return tracks;
}

/** The time stamp counts at a rate of its own. */
const stampRateOf = (xml: Xml, sampleRate: number): number =>
  xml.number(childOf(childOf(xml.root, 'SPEED'), 'TIMESTAMP_SAMPLE_RATE')) || sampleRate;

/** Frames from midnight to the first frame. `bext` wins, unless it says nothing. */
function startOf(xml: Xml, { sampleRate, metadata }: Described): number {
  const stamp = (wideCount(xml, childOf(xml.root, 'SPEED'), STAMP) * sampleRate) / stampRateOf(xml, sampleRate);
  return metadata.broadcast?.timeReference || Math.min(Number.MAX_SAFE_INTEGER, Math.round(stamp)) || 0;
}

function readTimecode(xml: Xml, audio: Described): Timecode | null {
  const speed = childOf(xml.root, 'SPEED');
  const rate = rateFraction(xml.text(childOf(speed, 'TIMECODE_RATE')));
  if (rate === null) return null;
  const start = startOf(xml, audio);
  const dropFrame = xml.text(childOf(speed, 'TIMECODE_FLAG')).trim().toUpperCase() === 'DF';
  return { rate, dropFrame, timeReference: start === audio.metadata.broadcast?.timeReference ? null : start };
}

function read(body: Uint8Array, audio: Described): Found {
  const xml = Xml.of(body);
  const production = emptyProduction();
  for (const field of PRODUCTION_FIELDS) production[field] = xml.text(childOf(xml.root, field.toUpperCase()));
  production.tracks = tracksOf(xml, audio.channels).map((track) => xml.text(childOf(track, 'NAME')));
  const circled = xml.text(childOf(xml.root, 'CIRCLED')).trim();
  return {
    circled: circled === '' ? undefined : isTrue(circled),
    production: normalizeProduction(production),
    timecode: readTimecode(xml, audio),
    markers: readSyncPoints(xml, startOf(xml, audio), audio.frames),
  };
}

function updateTracks(edit: XmlEdit, { change, old, unedited, metadata }: Update): void {
  const { xml } = edit;
  const list = childOf(xml.root, 'TRACK_LIST');
  const [known, names] = [unedited, metadata].map(({ production }) => production?.tracks ?? []);
  const isRenamed = (channel: number): boolean => (names[channel] ?? '') !== (known[channel] ?? '');
  const isAnyRenamed = change.channelOrigins.some((_, channel) => isRenamed(channel));
  if (!isAnyRenamed && (!list || keepsChannels(change))) return;

  const oldTracks = tracksOf(xml, old.channels);
  if (keepsChannels(change) && oldTracks.every(Boolean)) {
    oldTracks.forEach(
      (track, channel) => track && isRenamed(channel) && edit.setChild(track, 'NAME', names[channel] ?? ''),
    );
    return;
  }
  const tracks = change.channelOrigins.map((origin, channel) => {
    const [track, name = ''] = [oldTracks[origin ?? -1], names[channel]];
    if (!track) {
      const indices = ['CHANNEL_INDEX', 'INTERLEAVE_INDEX'].map((index) => edit.element(index, channel + 1));
      return `<TRACK>${indices.join('')}${edit.element('NAME', name)}</TRACK>`;
    }
    const copy = new XmlEdit(xml);
    copy.setChild(track, 'INTERLEAVE_INDEX', channel + 1);
    if (isRenamed(channel)) copy.setChild(track, 'NAME', name);
    return copy.markup(track);
  });
  if (!list)
    return edit.append(
      xml.root,
      `<TRACK_LIST>${edit.element('TRACK_COUNT', tracks.length)}${tracks.join('')}</TRACK_LIST>`,
    );
  for (const track of childrenOf(list, 'TRACK')) edit.remove(track);
  edit.setChild(list, 'TRACK_COUNT', tracks.length);
  edit.append(list, tracks.join(''));
}

function updateSpeed(edit: XmlEdit, { change, old, unedited, metadata }: Update): void {
  const { xml } = edit;
  const { before, after, timeMap } = change;
  const speed = childOf(xml.root, 'SPEED');
  const { timecode } = metadata;
  const start = timeReferenceOf(metadata);
  const oldStampRate = stampRateOf(xml, old.sampleRate);
  const stampRate = oldStampRate === old.sampleRate ? Math.round(after.sampleRate) : oldStampRate;
  const stated = new Map<string, string | number>();
  if (timecode?.rate !== unedited.timecode?.rate || timecode?.dropFrame !== unedited.timecode?.dropFrame) {
    stated.set('TIMECODE_RATE', timecode?.rate ?? '');
    stated.set('TIMECODE_FLAG', timecode ? (timecode.dropFrame ? 'DF' : 'NDF') : '');
  }

  const oldStamp = wideCount(xml, speed, STAMP);
  const isStartEdited =
    start !== timeReferenceOf({ ...metadata, ...unedited }) && Boolean(metadata.broadcast ?? timecode);
  const isMoved = startShift(timeMap) !== 0 || before.sampleRate !== after.sampleRate;
  const frames = isStartEdited ? start : movedTimeOfDay((oldStamp * old.sampleRate) / oldStampRate, change);
  const stamp = Math.round((frames * stampRate) / after.sampleRate);
  if (Number.isSafeInteger(stamp) && (isStartEdited ? timecode || oldStamp >= 0 : isMoved)) {
    stated
      .set('TIMESTAMP_SAMPLE_RATE', stampRate)
      .set(STAMP[0], Math.floor(stamp / 2 ** 32))
      .set(STAMP[1], stamp % 2 ** 32);
  }
  if (speed) for (const [name, value] of stated) edit.setChild(speed, name, value);
  else if (timecode && stated.size > 0)
    edit.append(xml.root, `<SPEED>${[...stated].map(([name, value]) => edit.element(name, value)).join('')}</SPEED>`);

  if (after.sampleRate !== before.sampleRate)
    edit.setText(childOf(speed, 'FILE_SAMPLE_RATE'), Math.round(after.sampleRate));
  if (after.bitsPerSample !== before.bitsPerSample)
    edit.setText(childOf(speed, 'AUDIO_BIT_DEPTH'), after.bitsPerSample);
}

function updateBextCopy(edit: XmlEdit, { change, old, metadata: { broadcast } }: Update): void {
  const copy = childOf(edit.xml.root, 'BEXT');
  const original = old.metadata.broadcast;
  if (original && !broadcast) return edit.remove(copy);
  for (const [field, name] of Object.entries(BEXT_TEXTS) as [keyof typeof BEXT_TEXTS, string][]) {
    // Text is written with plain line ends, as the reader of XML will see it anyway.
    if (broadcast && broadcast[field] !== original?.[field])
      edit.setText(childOf(copy, name), String(broadcast[field]).replaceAll('\r\n', '\n'));
  }
  const isStated = broadcast && broadcast.timeReference !== original?.timeReference;
  const frames = isStated ? broadcast.timeReference : movedTimeOfDay(wideCount(edit.xml, copy, BEXT_TIME), change);
  if (copy && childOf(copy, BEXT_TIME[1]) && frames >= 0) setWideCount(edit, copy, BEXT_TIME, frames);
}

function dropLoudness(edit: XmlEdit, { lose }: Update): void {
  const { root } = edit.xml;
  const copied = childOf(root, 'BEXT')?.children.filter(({ name }) => /^BWF_(LOUDNESS|MAX)_/.test(name)) ?? [];
  for (const element of [...copied, childOf(root, 'LOUDNESS')]) edit.remove(element);
  if (childOf(root, 'LOUDNESS')) lose('dropped', 'the loudness values in iXML describe the old audio and are left out');
}

/** A slice is a new file, and the recording becomes its parent. */
function giveUpIdentity(edit: XmlEdit): void {
  const { xml } = edit;
  const history = childOf(xml.root, 'HISTORY');
  const own = { PARENT_UID: childOf(xml.root, 'FILE_UID'), PARENT_FILENAME: childOf(history, 'CURRENT_FILENAME') };
  for (const [name, element] of Object.entries(own)) {
    if (history && element) edit.setChild(history, name, xml.text(element));
    edit.remove(element);
  }
}

function update(body: Uint8Array, context: Update): Uint8Array {
  const { change, old, unedited, metadata } = context;
  const edit = new XmlEdit(Xml.of(body));
  for (const field of PRODUCTION_FIELDS) {
    const text = metadata.production?.[field] ?? '';
    if (text !== (unedited.production?.[field] ?? '')) edit.setChild(edit.xml.root, field.toUpperCase(), text);
  }
  if (!metadata.circled !== !unedited.circled)
    edit.setChild(edit.xml.root, 'CIRCLED', metadata.circled ? 'TRUE' : 'FALSE');
  updateTracks(edit, context);
  updateSpeed(edit, context);
  updateBextCopy(edit, context);
  updateSyncPoints(edit, startOf(edit.xml, old), context);
  if (changesLoudness(change)) dropLoudness(edit, context);
  if (change.slice) giveUpIdentity(edit);
  else if (context.fileName)
    edit.setText(childOf(childOf(edit.xml.root, 'HISTORY'), 'CURRENT_FILENAME'), context.fileName);
  return edit.bytes();
}

function forSlices(body: Uint8Array, audio: Described): SliceBody {
  const xml = Xml.of(body);
  return syncPointsForSlices(xml, startOf(xml, audio), audio.frames);
}

export const ixml: EmbeddedKind = { ids: ['iXML'], place: 'syncPoint', read, update, forSlices };
