// iXML's SYNC_POINT_LIST. A RELATIVE point counts frames from the file's start, and an ABSOLUTE one from midnight.
import { movedTimeOfDay } from '../../model/audio-change.ts';
import type { Marker } from '../../model/metadata.ts';
import { timeReferenceOf } from '../../model/parts/timecode.ts';
import { startShift } from '../../model/time-map.ts';
import type { PlacedMarker, SliceBody, Update } from './kind.ts';
import { isUntouched, markersIn, pairEntries } from './pairing.ts';
import { xmlSubsets } from './xml-subset.ts';
import { childOf, childrenOf, Xml, XmlEdit, type Element } from './xml.ts';

/** The two elements that hold a 64-bit count. */
export type WideCount = readonly [high: string, low: string];

const POSITION: WideCount = ['SYNC_POINT_HIGH', 'SYNC_POINT_LOW'];

/** NaN where there is none. */
export function wideCount(xml: Xml, parent: Element | undefined, [high, low]: WideCount): number {
  const count = (xml.number(childOf(parent, high)) || 0) * 2 ** 32 + xml.number(childOf(parent, low));
  return Number.isSafeInteger(count) ? count : NaN;
}

export function setWideCount(edit: XmlEdit, parent: Element, [high, low]: WideCount, count: number): void {
  if (count >= 2 ** 32 || childOf(parent, high)) edit.setChild(parent, high, Math.floor(count / 2 ** 32));
  edit.setChild(parent, low, count % 2 ** 32);
}

interface SyncPoint extends PlacedMarker {
  element: Element;
  isAbsolute: boolean;
}

/** `start` is the first frame's count from midnight. A point that states no position has NaN. */
function pointsOf(xml: Xml, start: number): SyncPoint[] {
  return childrenOf(childOf(xml.root, 'SYNC_POINT_LIST'), 'SYNC_POINT').map((element) => {
    const text = (name: string): string => xml.text(childOf(element, `SYNC_POINT_${name}`));
    const isAbsolute = text('TYPE').trim().toUpperCase() === 'ABSOLUTE';
    return {
      element,
      isAbsolute,
      position: wideCount(xml, element, POSITION) - (isAbsolute ? start : 0),
      length: Math.min(2 ** 48, xml.number(childOf(element, 'SYNC_POINT_EVENT_DURATION')) || 0),
      name: text('COMMENT') || text('FUNCTION'),
    };
  });
}

/** A time of day outside the audio is no marker. */
const isShown = ({ position, isAbsolute }: SyncPoint, frames: number): boolean =>
  position >= 0 && (!isAbsolute || position <= frames);

export const readSyncPoints = (xml: Xml, start: number, frames: number): PlacedMarker[] =>
  pointsOf(xml, start).filter((point) => isShown(point, frames));

export function syncPointsForSlices(xml: Xml, start: number, frames: number): SliceBody {
  const subset = xmlSubsets(
    xml,
    pointsOf(xml, start).filter((point) => isShown(point, frames)),
  );
  return (positions) => {
    const edit = new XmlEdit(Xml.of(subset(positions)));
    const list = childOf(edit.xml.root, 'SYNC_POINT_LIST');
    edit.setText(childOf(list, 'SYNC_POINT_COUNT'), childrenOf(list, 'SYNC_POINT').length);
    return edit.bytes();
  };
}

function newPoint(edit: XmlEdit, { position, length, name }: Marker): string {
  const fields = {
    TYPE: 'RELATIVE',
    COMMENT: name,
    LOW: position % 2 ** 32,
    HIGH: Math.floor(position / 2 ** 32),
    EVENT_DURATION: length,
  };
  return `<SYNC_POINT>${Object.entries(fields)
    .map(([field, value]) => edit.element(`SYNC_POINT_${field}`, value))
    .join('')}</SYNC_POINT>`;
}

export function updateSyncPoints(edit: XmlEdit, oldStart: number, update: Update): void {
  const { change, old, unedited, metadata } = update;
  const isStartEdited = timeReferenceOf(metadata) !== timeReferenceOf({ ...metadata, ...unedited });
  if (isUntouched('syncPoint', update) && !isStartEdited) return;
  const start = isStartEdited ? timeReferenceOf(metadata) : movedTimeOfDay(oldStart, change);
  const points = pointsOf(edit.xml, oldStart);
  const shown = points.filter((point) => isShown(point, old.frames));
  const markers = markersIn(metadata.markers, 'syncPoint');
  const paired = pairEntries(markers, shown, update);
  const added: string[] = [];
  markers.forEach((marker, index) => {
    const point = paired[index];
    if (!point) return void added.push(newPoint(edit, marker));
    setWideCount(edit, point.element, POSITION, marker.position + (point.isAbsolute ? start : 0));
    if (marker.length !== point.length) edit.setChild(point.element, 'SYNC_POINT_EVENT_DURATION', marker.length);
    if (marker.name !== point.name) edit.setChild(point.element, 'SYNC_POINT_COMMENT', marker.name);
  });
  const kept = new Set(paired);
  for (const point of points) {
    if (isShown(point, old.frames)) {
      if (!kept.has(point)) edit.remove(point.element);
    } else if (point.isAbsolute && !Number.isNaN(point.position)) {
      // It keeps its time of day, in frames of the new rate.
      setWideCount(
        edit,
        point.element,
        POSITION,
        movedTimeOfDay(point.position + oldStart - startShift(change.timeMap), change),
      );
    }
  }
  const count = points.length - shown.length + markers.length;
  const list = childOf(edit.xml.root, 'SYNC_POINT_LIST');
  if (list && count !== points.length) edit.setText(childOf(list, 'SYNC_POINT_COUNT'), count);
  if (added.length === 0) return;
  if (list) edit.append(list, added.join(''));
  else
    edit.append(
      edit.xml.root,
      `<SYNC_POINT_LIST>${edit.element('SYNC_POINT_COUNT', count)}${added.join('')}</SYNC_POINT_LIST>`,
    );
}
