import type { Comment, Marker } from '../../model/metadata.ts';
import { describeChunk, describeLoop, describeMarker, quoted } from '../../model/describe.ts';
import type { CarrierRecord } from './records.ts';

export interface CarriedItem {
  what: string;
  /** Whether other programs see an altered version of it, rather than none. */
  altered: boolean;
}

const unseen = (what: string): CarriedItem => ({ what, altered: false });

function markerItems(marker: Marker, [standard]: Marker[]): CarriedItem[] {
  const name = describeMarker(marker);
  if (!standard) return [unseen(name)];
  return [
    ...(standard.name === marker.name ? [] : [{ what: `the name of ${name}`, altered: true }]),
    ...(standard.length === marker.length ? [] : [unseen(`the length of ${name}`)]),
    ...(standard.id === marker.id ? [] : [unseen(`the id of ${name}`)]),
  ];
}

function commentItems(comment: Comment, standard: Comment[]): CarriedItem[] {
  const name = `the comment ${quoted(comment.text)}`;
  const twin = standard.find(({ text }) => text === comment.text);
  if (twin) return twin.time === comment.time ? [] : [unseen(`the time of ${name}`)];
  if (standard.some(({ text }) => comment.text.startsWith(text))) return [{ what: name, altered: true }];
  return [unseen(standard.length > 0 ? `the exact form of ${name}` : name)];
}

/** What a record holds that the standard fields do not, in words. */
export function carriedItems(record: CarrierRecord): CarriedItem[] {
  switch (record.key) {
    case 'marker':
      return record.value ? markerItems(record.value, record.standard) : [];
    case 'comments':
      return record.value.flatMap((comment, index) =>
        commentItems(comment, record.standard.slice(Math.max(0, index - 8), index + 8)),
      );
    case 'tag':
      return [{ what: `the ${record.value.name} tag`, altered: record.standard !== '' }];
    case 'loops': {
      const standard = new Set(record.standard.map((loop) => JSON.stringify([loop.start, loop.end, loop.mode])));
      const hidden = record.value.filter((loop) => !standard.has(JSON.stringify([loop.start, loop.end, loop.mode])));
      return hidden.map((loop) => unseen(describeLoop(loop)));
    }
    case 'instrument':
      return [unseen('the instrument data (root note, tuning and ranges)')];
    case 'broadcast':
      return [{ what: 'the broadcast (bext) fields', altered: record.standard !== null }];
    case 'channelMask':
      return [unseen('the channel layout')];
    case 'chunk':
      return [unseen(describeChunk(record.value))];
    case 'id3':
      return [unseen('the ID3 tag')];
  }
}
