import { startsTrack, trackStart, withoutTrack } from '../../../shared/model/tracks.ts';
import { canPlay, hasMarkers, hasSelection, onDocument, showingBar, showingPanel } from '../../document/behaviours.ts';
import { activeDocument } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import type { Behaviours } from '../../services/actions.ts';
import { openDialog } from '../../services/dialogs.ts';
import { addMarker, addRegion, chosenMarkers, startRenaming, stepToMarker } from '../annotations/marker-edits.ts';
import RenameDialog from './RenameDialog.vue';

const startTracks = (document: EditorDocument | null | undefined): boolean => {
  const chosen = document ? chosenMarkers(document) : [];
  return chosen.length > 0 && chosen.every(startsTrack);
};

function toggleTracks(document: EditorDocument): void {
  const [chosen, clears] = [new Set(chosenMarkers(document)), startTracks(document)];
  const markers = document.metadata.markers.map((marker) => {
    if (!chosen.has(marker)) return marker;
    return clears ? withoutTrack(marker) : startsTrack(marker) ? marker : { ...marker, track: trackStart() };
  });
  document.edit(clears ? 'Make plain markers' : 'Start tracks', { ...document.metadata, markers });
}

export const markerActions = {
  showMarkers: showingPanel('markers'),
  filter: showingPanel('markers', 'filter'),
  addMarker: onDocument((document) => addMarker(document)),
  addNamedMarker: onDocument((document) => addMarker(document, true)),
  addRegion: onDocument(addRegion, hasSelection),
  detect: showingBar('detect', canPlay),
  addGrid: showingBar('grid', ({ frames, sampleRate }) => frames > 0 && sampleRate > 0),
  renameMany: onDocument((doc) => openDialog(RenameDialog, { doc }), hasMarkers),
  rename: onDocument(startRenaming, ({ currentMarker }) => currentMarker !== null),
  startTracks: {
    ...onDocument(toggleTracks, ({ selectedIds }) => selectedIds.size > 0),
    checked: () => startTracks(activeDocument.value),
  },
  previousMarker: onDocument((document) => stepToMarker(document, -1), hasMarkers),
  nextMarker: onDocument((document) => stepToMarker(document, 1), hasMarkers),
} satisfies Behaviours;
