<!-- The zones, with the keys across and the velocities upward. -->
<script setup lang="ts">
import { computed, nextTick, shallowRef, useTemplateRef, type CSSProperties } from 'vue';
import { EDGES, moveEdges, type Area, type Edge, type Flaw } from '../../../shared/instruments/areas.ts';
import { HIGHEST_KEY, HIGHEST_VELOCITY } from '../../../shared/instruments/zone.ts';
import { formatNote } from '../../../shared/model/notes.ts';
import { fileNameOf, sentence } from '../../ui/format.ts';
import { describeArea, type ZoneBox } from './zones.ts';

const KEY_COUNT = HIGHEST_KEY + 1;
/** A click that shakes moves nothing. */
const MIN_DRAG_PIXELS = 4;
const ARROWS: Partial<Record<string, [keys: number, velocities: number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
const HINT =
  'The arrows move it, with Shift its upper edges, and with Alt its lower ones. Page Up and Page Down choose another.';

const props = defineProps<{ boxes: ZoneBox[]; flaws: Flaw[]; currentId: number | null; sounding: Set<number> }>();
const emit = defineEmits<{
  choose: [box: ZoneBox];
  /** Null ends a drag that changes nothing. */
  preview: [move: { box: ZoneBox; to: Area } | null];
  move: [box: ZoneBox, to: Area];
}>();

const grid = useTemplateRef('grid');
const drag = shallowRef<{ box: ZoneBox; edges: readonly Edge[]; x: number; y: number; to?: Area } | null>(null);
const current = computed(() => props.boxes.find(({ samples }) => samples.some(({ id }) => id === props.currentId)));

const placeOf = ({ lowNote, highNote, lowVelocity, highVelocity }: Area): CSSProperties => ({
  left: `${(100 * lowNote) / KEY_COUNT}%`,
  width: `${(100 * (highNote - lowNote + 1)) / KEY_COUNT}%`,
  bottom: `${(100 * (lowVelocity - 1)) / HIGHEST_VELOCITY}%`,
  height: `${(100 * (highVelocity - lowVelocity + 1)) / HIGHEST_VELOCITY}%`,
});
const labelOf = (box: ZoneBox): string =>
  `${box.samples.map(({ name }) => name).join(', ')}: root ${formatNote(box.samples[0].rootNote)}, ${describeArea(box)}`;

function startDrag(event: PointerEvent, box: ZoneBox, edges: readonly Edge[]): void {
  grid.value?.setPointerCapture(event.pointerId);
  drag.value = { box, edges, x: event.clientX, y: event.clientY };
  emit('choose', box);
}

function onPointerMove({ clientX, clientY }: PointerEvent): void {
  if (!drag.value || !grid.value) return;
  const { box, edges, x, y } = drag.value;
  const stepsOf = (pixels: number, perPixel: number): number =>
    Math.abs(pixels) < MIN_DRAG_PIXELS ? 0 : Math.round(pixels * perPixel);
  const keys = stepsOf(clientX - x, KEY_COUNT / grid.value.clientWidth);
  const to = moveEdges(box, edges, keys, stepsOf(y - clientY, HIGHEST_VELOCITY / grid.value.clientHeight));
  drag.value = { ...drag.value, to };
  emit('preview', { box, to });
}

function endDrag(isKept: boolean): void {
  const ended = drag.value;
  drag.value = null;
  emit('preview', null);
  if (isKept && ended?.to) emit('move', ended.box, ended.to);
}

async function onKeyDown(event: KeyboardEvent, box: ZoneBox): Promise<void> {
  const { key, shiftKey, altKey } = event;
  const arrow = ARROWS[key];
  if (event.ctrlKey || event.metaKey) return;
  if (drag.value && key === 'Escape') endDrag(false);
  else if (arrow) {
    const edges = EDGES.filter((edge) => edge.startsWith(shiftKey ? 'high' : altKey ? 'low' : ''));
    emit('move', box, moveEdges(box, edges, ...arrow));
  } else if (key === 'PageUp' || key === 'PageDown') {
    emit('choose', props.boxes[props.boxes.indexOf(box) + (key === 'PageUp' ? -1 : 1)] ?? box);
  } else return;
  event.preventDefault();
  await nextTick();
  grid.value?.querySelector<HTMLElement>('[tabindex="0"]')?.focus();
}
</script>

<template>
  <div
    ref="grid"
    class="zones"
    role="listbox"
    aria-label="Zones"
    :aria-description="HINT"
    @pointermove="onPointerMove"
    @pointerup="endDrag(true)"
    @pointercancel="endDrag(false)"
  >
    <div
      v-for="(flaw, index) in flaws"
      :key="`flaw ${index}`"
      aria-hidden="true"
      :class="flaw.kind"
      :style="placeOf(flaw)"
      :title="`${sentence(flaw.kind)}: ${describeArea(flaw)}`"
    />
    <div
      v-for="box in boxes"
      :key="box.id"
      class="zone"
      role="option"
      :class="{ sounding: box.samples.some(({ id }) => sounding.has(id)) }"
      :style="placeOf(box)"
      :tabindex="box === (current ?? boxes[0]) ? 0 : -1"
      :aria-selected="box === current"
      :aria-label="labelOf(box)"
      :title="`${labelOf(box)}\nDrag it or its edges. ${HINT}`"
      @focus="box === current || emit('choose', box)"
      @keydown="onKeyDown($event, box)"
      @pointerdown.left="startDrag($event, box, EDGES)"
    >
      <span class="clipped">
        <b v-if="box.samples.length > 1">×{{ box.samples.length }}</b> {{ fileNameOf(box.samples[0].name) }}
      </span>
      <i v-for="edge in EDGES" :key="edge" :class="edge" @pointerdown.left.stop="startDrag($event, box, [edge])" />
    </div>
  </div>
</template>

<style scoped>
.zones {
  position: relative;
  height: clamp(90px, 19vh, 190px);
  background: var(--canvas);
  isolation: isolate;
  touch-action: none;
}
.zones > div,
i {
  position: absolute;
}
.zone {
  display: flex;
  align-items: center;
  justify-content: center;
  overflow: hidden;
  box-shadow: inset 0 0 0 1px var(--wave);
  background: var(--selection);
  font-size: 11px;
  cursor: grab;
}
.zone span {
  padding: 0 4px;
}
.zone[aria-selected='true'] {
  z-index: 1;
  box-shadow: inset 0 0 0 2px var(--accent);
  background: var(--chosen);
}
.zone.sounding {
  background: var(--loop-bar);
}
.gap {
  background: repeating-linear-gradient(45deg, var(--marker) 0 1px, var(--warning-back) 1px 7px);
}
.overlap {
  z-index: 2;
  outline: 1px solid var(--playhead);
  background: repeating-linear-gradient(-45deg, var(--playhead) 0 1px, transparent 1px 5px);
  pointer-events: none;
}
.lowNote,
.highNote {
  inset-block: 0;
  width: min(6px, 33%);
  cursor: ew-resize;
}
.lowVelocity,
.highVelocity {
  inset-inline: 0;
  height: min(6px, 33%);
  cursor: ns-resize;
}
.lowNote {
  left: 0;
}
.highNote {
  right: 0;
}
.lowVelocity {
  bottom: 0;
}
.highVelocity {
  top: 0;
}
</style>
