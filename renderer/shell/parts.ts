// The tables of what the editor mounts. Each component finds its file with `useDocument`.
import type { Component } from 'vue';
import type { EditorDocument } from '../document/editor-document.ts';
import ChunksPanel from '../features/chunks/ChunksPanel.vue';
import CommentsPanel from '../features/comments/CommentsPanel.vue';
import FormatSection from '../features/format/FormatSection.vue';
import LoopsPanel from '../features/loops/LoopsPanel.vue';
import DetectBar from '../features/markers/DetectBar.vue';
import GridBar from '../features/markers/GridBar.vue';
import MarkersPanel from '../features/markers/MarkersPanel.vue';
import ListeningBar from '../features/playback/ListeningBar.vue';
import LevelsPanel from '../features/measuring/LevelsPanel.vue';
import BroadcastSection from '../features/properties/BroadcastSection.vue';
import GuanoSection from '../features/properties/GuanoSection.vue';
import InstrumentSection from '../features/properties/InstrumentSection.vue';
import ProductionSection from '../features/properties/ProductionSection.vue';
import TagsSection from '../features/properties/TagsSection.vue';
import TempoSection from '../features/properties/TempoSection.vue';
import StepPane from './StepPane.vue';

interface Panel {
  id: string;
  name: string;
  /** Takes `tools`, the element beside the tabs into which it can teleport its buttons. */
  content: Component;
  count?: (document: EditorDocument) => number;
}

/** The tabs below the waveform. */
export const PANELS: Panel[] = [
  { id: 'markers', name: 'Markers', content: MarkersPanel, count: ({ metadata }) => metadata.markers.length },
  { id: 'loops', name: 'Loops', content: LoopsPanel, count: ({ metadata }) => metadata.loops.length },
  { id: 'comments', name: 'Comments', content: CommentsPanel, count: ({ metadata }) => metadata.comments.length },
  { id: 'chunks', name: 'Chunks', content: ChunksPanel },
  { id: 'levels', name: 'Levels', content: LevelsPanel },
];

/** The bars between the waveform and the tabs, of which `panes.bar` names the open one. */
export const BARS: Record<string, Component> = {
  detect: DetectBar,
  step: StepPane,
  listening: ListeningBar,
  grid: GridBar,
};

/** The sections of the properties, from the top. */
export const SECTIONS: Component[] = [
  FormatSection,
  InstrumentSection,
  TagsSection,
  GuanoSection,
  ProductionSection,
  TempoSection,
  BroadcastSection,
];
