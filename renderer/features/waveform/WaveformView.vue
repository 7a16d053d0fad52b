<script setup lang="ts">
import { computed, onBeforeUnmount, useTemplateRef, watch, watchEffect } from 'vue';
import { formatTime } from '../../document/positions.ts';
import { useDocument } from '../../document/use-document.ts';
import { focusOn } from '../../services/focus.ts';
import { panes } from '../../services/panes.ts';
import { useCanvas } from '../../ui/canvas.ts';
import InlineEditor from '../../ui/InlineEditor.vue';
import { changeMarker } from '../annotations/marker-edits.ts';
import { player } from '../playback/player.ts';
import { Spectrogram } from '../spectrogram/spectrogram.ts';
import SpectrumReadout from '../spectrogram/SpectrumReadout.vue';
import { drawView } from './draw-view.ts';
import { Pointer } from './pointer.ts';
import { RULER_PIXELS } from './scene.ts';

const ARROW_PIXELS = 8;
const EDITOR_PIXELS = 190;

const doc = useDocument();
const { view } = doc;
const pointer = new Pointer(doc);
const canvas = useTemplateRef('canvas');
const spectrogram = new Spectrogram(doc);
onBeforeUnmount(() => spectrogram.clear());
const { width } = useCanvas(canvas, (surface) => (pointer.scene = drawView(surface, doc, spectrogram)));
watch(width, (pixels) => pixels > 0 && view.resize(pixels), { flush: 'sync' });

// The playhead moves every frame, so its style is set directly: neither the canvas nor Vue has to render.
const playhead = useTemplateRef('playhead');
watchEffect(() => {
  const { frame } = player;
  if (playhead.value) playhead.value.style.translate = `${frame === null ? -10 : Math.round(view.xOf(frame))}px`;
});

const renamed = computed(() => (panes.renamingId === null ? null : doc.marker(panes.renamingId)));
const editorLeft = computed(() =>
  Math.max(0, Math.min(view.width - EDITOR_PIXELS, view.xOf(renamed.value?.position ?? 0))),
);

const placeholder = computed(() => {
  if (!doc.facts.decodable)
    return `Earmark cannot decode ${doc.facts.encodingName}. Markers, comments and tags can still be edited and saved.`;
  return doc.frames === 0 ? 'This file holds no audio.' : null;
});

const spokenPosition = computed(() => {
  const thing = doc.loopEdge ? `loop ${doc.loopEdge}` : doc.currentMarker && `marker ${doc.currentMarker.name}`;
  return [formatTime(doc.cursor, doc.sampleRate), thing].filter(Boolean).join(', ');
});

function endRenaming(by: 'key' | 'blur'): void {
  panes.renamingId = null;
  if (by === 'key') void focusOn('waveform');
}

function moveCursor(by: number, extend: boolean): void {
  const { selection, cursor } = doc;
  const anchor = !selection ? cursor : cursor === selection.start ? selection.end : selection.start;
  doc.deselect();
  if (extend) {
    doc.cursor = doc.clampFrame(cursor + by);
    doc.selectRange(anchor, doc.cursor);
  } else player.seek(doc, player.hereIn(doc) + by);
  view.reveal(doc.cursor);
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const steps: Partial<Record<string, number>> = {
    ArrowLeft: -ARROW_PIXELS,
    ArrowRight: ARROW_PIXELS,
    PageUp: -view.width,
    PageDown: view.width,
  };
  const pixels = steps[event.key];
  if (pixels) moveCursor(Math.sign(pixels) * Math.ceil(Math.abs(pixels) * view.framesPerPixel), event.shiftKey);
  else if (event.key === 'ArrowUp' || event.key === 'ArrowDown') {
    view.zoomToward(view.framesPerPixel * (event.key === 'ArrowUp' ? 1 / 2 : 2), player.hereIn(doc));
  } else if (!(event.key === 'Escape' && pointer.cancel())) return;
  event.preventDefault();
}
</script>

<template>
  <div class="waveform">
    <canvas
      ref="canvas"
      tabindex="0"
      role="slider"
      aria-label="Waveform"
      aria-valuemin="0"
      :aria-valuemax="doc.frames"
      :aria-valuenow="doc.cursor"
      :aria-valuetext="spokenPosition"
      data-focus="waveform"
      :data-peaks="doc.waveform.whole.state.phase"
      :data-spectrum="spectrogram.phase.value"
      @pointerdown="pointer.down($event)"
      @pointermove="pointer.move($event)"
      @pointerup="pointer.up()"
      @pointercancel="pointer.cancel()"
      @dblclick="pointer.doubleClick($event)"
      @wheel.prevent="pointer.wheel($event)"
      @contextmenu.prevent="pointer.contextMenu($event)"
      @keydown="onKeyDown"
    />
    <SpectrumReadout v-if="spectrogram.phase.value !== 'off'" :spectrogram="spectrogram" :canvas="canvas" />
    <div ref="playhead" class="playhead" />
    <p v-if="placeholder" class="placeholder">{{ placeholder }}</p>
    <InlineEditor
      v-if="renamed"
      :key="renamed.id"
      label="Marker name"
      class="rename"
      :style="{ left: `${editorLeft}px`, top: `${RULER_PIXELS}px`, width: `${EDITOR_PIXELS}px` }"
      :value="renamed.name"
      :commit="(name) => renamed && changeMarker(doc, renamed.id, { name })"
      @done="endRenaming"
    />
    <slot />
  </div>
</template>

<style scoped>
.waveform {
  position: relative;
  flex: 1;
  min-height: 110px;
  overflow: hidden;
  background: var(--canvas);
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  outline: none;
  touch-action: none;
}
.waveform:has(canvas:focus-visible)::after {
  content: '';
  position: absolute;
  inset: 0;
  border: 1px solid var(--focus);
  pointer-events: none;
}
.playhead {
  position: absolute;
  width: 2px;
  height: 100%;
  background: var(--playhead);
  pointer-events: none;
  will-change: translate;
}
.placeholder {
  position: absolute;
  inset: 44px 15% 0;
  display: grid;
  place-content: center;
  color: var(--muted);
  text-align: center;
  pointer-events: none;
}
.rename {
  position: absolute;
}
</style>
