import type { Loss } from '../../model/export.ts';
import type { Comment, Marker } from '../../model/metadata.ts';
import { describeChunk, describeMarker, quoted } from '../../model/describe.ts';
import type { CarriedItem } from '../../model/parts/part.ts';
import { WHOLE_PARTS, type CarrierRecord } from './records.ts';

/** More items of one sort than this share a line of the report. */
const MAX_LISTED = 3;

/** `sort` describes several such items, given their count. */
type SortedItem = CarriedItem & { sort?: (count: number) => string };

const SORTS = {
  marker: (count: number) => `${count} markers`,
  region: (count: number) => `${count} regions`,
  length: (count: number) => `the lengths of ${count} regions`,
  band: (count: number) => `the frequencies of ${count} regions`,
  track: (count: number) => `the tags of ${count} tracks`,
  comment: (count: number) => `${count} comments`,
  time: (count: number) => `the times of ${count} comments`,
};

const unseen = (what: string, sort?: SortedItem['sort']): SortedItem => ({ what, altered: false, sort });

const sortOf = ({ length }: Marker): SortedItem['sort'] => (length > 0 ? SORTS.region : SORTS.marker);

function markerItems(marker: Marker, [standard]: Marker[]): SortedItem[] {
  const name = describeMarker(marker);
  if (!standard) return [unseen(name, sortOf(marker))];
  return [
    ...(standard.name === marker.name ? [] : [{ what: `the name of ${name}`, altered: true }]),
    ...(standard.length === marker.length ? [] : [unseen(`the length of ${name}`, SORTS.length)]),
    ...(Object.keys(marker.track?.tags ?? {}).length > 0 ? [unseen(`the tags of ${name}`, SORTS.track)] : []),
    ...(marker.band && !standard.band ? [unseen(`the frequencies of ${name}`, SORTS.band)] : []),
  ];
}

function commentItems(comment: Comment, standard: Comment[]): SortedItem[] {
  const name = `the comment ${quoted(comment.text)}`;
  const twin = standard.find(({ text }) => text === comment.text);
  if (twin) return twin.time === comment.time ? [] : [unseen(`the time of ${name}`, SORTS.time)];
  if (standard.some(({ text }) => comment.text.startsWith(text))) return [{ what: name, altered: true }];
  return standard.length > 0 ? [] : [unseen(name, SORTS.comment)];
}

/** What a record holds that the standard fields do not, in words. */
export function carriedItems(record: CarrierRecord): SortedItem[] {
  switch (record.key) {
    case 'marker':
      return record.value ? markerItems(record.value, record.standard) : [];
    case 'comments':
      return record.value.flatMap((comment, index) =>
        commentItems(comment, record.standard.slice(Math.max(0, index - 8), index + 8)),
      );
    case 'tag':
      return [{ what: `the ${record.value.name} tag`, altered: record.standard !== '' }];
    case 'chunk':
      return [unseen(describeChunk(record.value))];
    case 'guess':
    case 'ids':
      return [];
    case 'id3':
      return [unseen('the ID3 tag')];
    default:
      return WHOLE_PARTS.get(record.key)?.carried?.(record.value, record.standard) ?? [];
  }
}

/** Nothing that is carried is lost, so a count will do where there are many of a sort. */
function countedBySort(records: readonly CarrierRecord[]): SortedItem[] {
  const counts = new Map<SortedItem['sort'], number>();
  const countOf = (sort: SortedItem['sort']): number => counts.get(sort) ?? 0;
  const listed: SortedItem[] = [];
  for (const record of records) {
    // Markers that no field holds can be very many, so those past the first are counted without being put in words.
    const known = record.key === 'marker' && record.value && record.standard.length === 0 ? sortOf(record.value) : null;
    for (const item of known && countOf(known) > MAX_LISTED ? [unseen('', known)] : carriedItems(record)) {
      if (!item.sort || countOf(item.sort) < MAX_LISTED) listed.push(item);
      counts.set(item.sort, countOf(item.sort) + 1);
    }
  }
  const summed = new Set<SortedItem['sort']>();
  return listed.flatMap((item) => {
    if (!item.sort || countOf(item.sort) <= MAX_LISTED) return item;
    if (summed.has(item.sort)) return [];
    summed.add(item.sort);
    return unseen(`${item.sort(countOf(item.sort))}, such as ${item.what}`);
  });
}

/** The loss report's lines for what the standard fields do not hold. `carry` says whether the carrier is written. */
export function carrierLosses(records: readonly CarrierRecord[], carry: boolean): Loss[] {
  return (carry ? countedBySort(records) : records.flatMap(carriedItems)).map(({ what, altered }): Loss => {
    if (altered)
      return {
        kind: 'changed',
        message: `cut or altered to fit its field: ${what}${carry ? '; only Earmark will see it whole' : ''}`,
      };
    return carry
      ? { kind: 'carried', message: `only Earmark will see ${what}` }
      : { kind: 'dropped', message: `left out: ${what}` };
  });
}
