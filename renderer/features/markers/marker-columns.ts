import { updateMarker } from '../../../shared/model/edits.ts';
import type { Marker } from '../../../shared/model/metadata.ts';
import { bandKey } from '../../../shared/model/parts/bands.ts';
import { PLACE_NAMES } from '../../../shared/model/parts/markers.ts';
import { parseBand } from '../../../shared/steps/params.ts';
import { startsTrack, withTrackTag } from '../../../shared/model/tracks.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { formatTime, parseTypedPosition } from '../../document/positions.ts';
import { formatBand, formatCount } from '../../ui/format.ts';
import { plainPosition } from '../../ui/typed-numbers.ts';
import { setMarkerComment } from '../annotations/comment-edits.ts';
import { changeMarker } from '../annotations/marker-edits.ts';
import { plainBand } from '../steps/typed-values.ts';
import type { SortKey } from './marker-rows.ts';

interface Column {
  title: string;
  sortKey: SortKey;
  numeric?: boolean;
  multiline?: boolean;
  show: (marker: Marker) => string;
  /** Throws to refuse the text. Absent where the column cannot be edited. */
  write?: (marker: Marker, text: string) => void;
  /** What is edited, where that is not all that is shown. */
  editable?: (marker: Marker) => string;
}

export function markerColumns(
  document: EditorDocument,
  commentsOf: (marker: Marker) => string[],
  inFrames: () => boolean,
): Column[] {
  const time = (frames: number): string => formatTime(frames, document.sampleRate);
  /** In a column that shows times, a number with no unit is seconds. At a rate of 0 every column shows frames. */
  const parse = (text: string, most: number, showsTimes: boolean): number => {
    const plain = plainPosition(text, showsTimes && document.sampleRate > 0 ? 'seconds' : 'frames');
    return parseTypedPosition(plain, document.sampleRate, Math.max(0, most));
  };
  const move = ({ id, length }: Marker, text: string, showsTimes: boolean): void => {
    const position = parse(text, document.frames - length, showsTimes);
    changeMarker(document, id, { position });
    Object.assign(document, { cursor: position, selection: null });
    document.view.reveal(position);
  };
  return [
    { title: '#', sortKey: 'id', numeric: true, show: ({ id }) => String(id) },
    {
      title: 'Name',
      sortKey: 'name',
      show: ({ name }) => name,
      write: ({ id }, name) => changeMarker(document, id, { name }),
    },
    {
      title: 'Time',
      sortKey: 'position',
      numeric: true,
      show: ({ position }) => time(position),
      write: (marker, text) => move(marker, text, true),
    },
    {
      title: 'Frame',
      sortKey: 'position',
      numeric: true,
      show: ({ position }) => formatCount(position),
      write: (marker, text) => move(marker, text, false),
    },
    {
      title: 'Length',
      sortKey: 'length',
      numeric: true,
      show: ({ length }) => (length === 0 ? '' : inFrames() ? formatCount(length) : time(length)),
      write: ({ id, position }, text) =>
        changeMarker(document, id, { length: parse(text || '0', document.frames - position, !inFrames()) }),
    },
    {
      title: 'Band',
      sortKey: 'band',
      numeric: true,
      show: ({ band }) => (band ? formatBand(band) : ''),
      editable: ({ band }) => bandKey(band),
      write: ({ id, band }, text) => {
        if (text === bandKey(band)) return;
        changeMarker(document, id, { band: text.trim() ? parseBand(plainBand(text), document.sampleRate) : undefined });
      },
    },
    {
      title: 'Artist',
      sortKey: 'artist',
      show: ({ track }) => track?.tags.artist ?? '',
      write(marker, text) {
        if (text.trim() === (marker.track?.tags.artist ?? '')) return;
        const { track } = withTrackTag(marker, 'artist', text.trim());
        document.edit('Change artist', updateMarker(document.metadata, marker.id, { track }));
      },
    },
    {
      title: 'Comment',
      sortKey: 'comment',
      multiline: true,
      show: (marker) =>
        [
          ...commentsOf(marker),
          ...(startsTrack(marker) ? ['(track)'] : []),
          ...(marker.place ? [`(${PLACE_NAMES[marker.place]})`] : []),
        ].join(' · '),
      editable: (marker) => commentsOf(marker)[0] ?? '',
      write: ({ id }, text) => setMarkerComment(document, id, text),
    },
  ];
}
