import type { Marker } from '../../../shared/model/metadata.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { preferences } from '../../services/preferences.ts';
import { layOutLanes, type Lane } from './draw-lanes.ts';
import { layOutFlags, type Flag } from './flags.ts';

export const RULER_PIXELS = 22;
export const FLAG_PIXELS = 22;
export const FLAG_PADDING = 6;
const LOOP_PIXELS = 18;
const WAVE_SHARE_BESIDE_SPECTRUM = 0.3;
/** More regions than this in view would only be a wash of colour. */
const MAX_REGIONS = 400;

/** Where things stand in the detail view. Drawing makes it, and the pointer is tested against it. */
export interface Scene {
  /** Sorted, and as far as they have been dragged. */
  markers: readonly Marker[];
  flags: Flag[];
  regions: Marker[];
  loopsTop: number;
  lanesTop: number;
  /** All lanes, from the top: those of the waveform, then those of the spectrogram. Either may have none. */
  lanes: Lane[];
  waveLanes: Lane[];
  spectrumLanes: Lane[];
}

function draggedMarkers({ metadata: { markers }, dragged }: EditorDocument): readonly Marker[] {
  const moved = dragged?.markers;
  return moved
    ? markers.map((marker) => moved.get(marker.id) ?? marker).sort((a, b) => a.position - b.position)
    : markers;
}

const regionLists = new WeakMap<readonly Marker[], Marker[]>();

/** Found once for a list of markers, and not for each frame that shows it. */
function regionsAmong(markers: readonly Marker[]): Marker[] {
  const regions = regionLists.get(markers) ?? markers.filter(({ length }) => length > 0);
  regionLists.set(markers, regions);
  return regions;
}

export function layOutScene(document: EditorDocument, height: number, textWidth: (text: string) => number): Scene {
  const markers = draggedMarkers(document);
  const { startFrame, endFrame, framesPerPixel } = document.view;
  const flags = layOutFlags(markers, document.view, ({ name }) => textWidth(name) + 2 * FLAG_PADDING);
  const regions = regionsAmong(markers).filter(
    ({ position, length }) => length > 2 * framesPerPixel && position < endFrame && position + length > startFrame,
  );
  const loopsTop = RULER_PIXELS + FLAG_PIXELS;
  const lanesTop = loopsTop + (document.metadata.loops.length > 0 ? LOOP_PIXELS : 0);
  const waveShare = !preferences.spectrogram ? 1 : preferences.keepWaveform ? WAVE_SHARE_BESIDE_SPECTRUM : 0;
  const divide = waveShare === 1 ? height : Math.round(lanesTop + (height - lanesTop) * waveShare);
  const lanesBetween = (top: number, bottom: number): Lane[] =>
    document.hasAudio && bottom > top ? layOutLanes(document.channels, top, bottom) : [];
  const [waveLanes, spectrumLanes] = [lanesBetween(lanesTop, divide), lanesBetween(divide, height)];
  const lanes = [...waveLanes, ...spectrumLanes];
  return {
    markers,
    flags,
    regions: regions.slice(0, MAX_REGIONS),
    loopsTop,
    lanesTop,
    lanes,
    waveLanes,
    spectrumLanes,
  };
}
