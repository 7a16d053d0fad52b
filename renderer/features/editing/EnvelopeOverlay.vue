<!-- The gain envelope as a line over the waveform. The form's field holds the same points, for the keyboard. -->
<script setup lang="ts">
import { useElementSize } from '@vueuse/core';
import { computed, onMounted, ref, useTemplateRef } from 'vue';
import { decibelsOf, factorOf } from '../../../shared/model/measurements.ts';
import { parsePosition } from '../../../shared/model/position.ts';
import type { Step } from '../../../shared/model/step.ts';
import { parsePoints, printPoints } from '../../../shared/steps/envelope.ts';
import { useDocument } from '../../document/use-document.ts';

interface Point {
  frame: number;
  decibels: number;
}

const [TOP_DECIBELS, BOTTOM_DECIBELS] = [18, -42];
/** Below the ruler, the flags and the loops. */
const TOP_PIXELS = 68;
const BOTTOM_PIXELS = 8;
/** A ramp is straight in amplitude, and so a curve on this scale. */
const CURVE_PARTS = 24;

const props = defineProps<{ step: Step }>();
const emit = defineEmits<{ change: [values: { value: string }] }>();
defineOptions({ inheritAttrs: false });

const doc = useDocument();
const { view } = doc;
const root = useTemplateRef('root');
const { height } = useElementSize(root);
/** The index of the point that is being dragged. */
const held = ref<number | null>(null);

const points = computed((): Point[] =>
  parsePoints(String(props.step.value))
    .map(({ position, decibels }) => ({ frame: parsePosition(position, doc.sampleRate || 1), decibels }))
    .sort((a, b) => a.frame - b.frame),
);

const pixelsPerDecibel = computed(() => (height.value - TOP_PIXELS - BOTTOM_PIXELS) / (TOP_DECIBELS - BOTTOM_DECIBELS));
const limited = (decibels: number): number => Math.max(BOTTOM_DECIBELS, Math.min(TOP_DECIBELS, decibels));
const yOf = (decibels: number): number => TOP_PIXELS + (TOP_DECIBELS - limited(decibels)) * pixelsPerDecibel.value;

const line = computed(() => {
  const given = points.value;
  const all = [{ ...given[0], frame: 0 }, ...given, { ...given[given.length - 1], frame: doc.frames }];
  const corners = all.slice(1).flatMap((to, index) => {
    const from = all[index];
    const [start, end] = [Math.max(from.frame, view.startFrame), Math.min(to.frame, view.endFrame)];
    return Array.from({ length: start < end ? CURVE_PARTS + 1 : 0 }, (_, part) => {
      const frame = start + ((end - start) * part) / CURVE_PARTS;
      const share = (frame - from.frame) / (to.frame - from.frame);
      const factor = factorOf(from.decibels) * (1 - share) + factorOf(to.decibels) * share;
      return `${view.xOf(frame)},${yOf(decibelsOf(factor) ?? BOTTOM_DECIBELS)}`;
    });
  });
  return corners.join(' ');
});

/** In seconds where those are exact enough to name the frame. */
function positionOf(frame: number): string {
  const seconds = [3, 6].map((digits) => `${Number((frame / doc.sampleRate).toFixed(digits))}s`);
  return (doc.sampleRate > 0 && seconds.find((text) => parsePosition(text, doc.sampleRate) === frame)) || String(frame);
}

function set(changed: Point[]): void {
  emit('change', {
    value: printPoints(changed.map(({ frame, decibels }) => ({ position: positionOf(frame), decibels }))),
  });
}

function pointAt({ clientX, clientY }: PointerEvent): Point {
  const { left = 0, top = 0 } = root.value?.getBoundingClientRect() ?? {};
  const millisecond = doc.sampleRate / 1000;
  const grid = millisecond > 0 && view.framesPerPixel > millisecond ? millisecond : 1;
  const frame = view.startFrame + (clientX - left) * view.framesPerPixel;
  const decibels = limited(TOP_DECIBELS - (clientY - top - TOP_PIXELS) / pixelsPerDecibel.value);
  return { frame: doc.clampFrame(Math.round(frame / grid) * grid), decibels: Math.round(2 * decibels) / 2 };
}

function hold(event: PointerEvent, index: number): void {
  held.value = index;
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
}

function add(event: PointerEvent): void {
  const point = pointAt(event);
  const index = points.value.filter(({ frame }) => frame <= point.frame).length;
  set(points.value.toSpliced(index, 0, point));
  hold(event, index);
}

/** A point stays between its neighbours. */
function drag(event: PointerEvent): void {
  if (held.value === null) return;
  const [{ frame, decibels }, all, index] = [pointAt(event), points.value, held.value];
  const within = Math.max(all[index - 1]?.frame ?? 0, Math.min(all[index + 1]?.frame ?? doc.frames, frame));
  set(all.with(index, { frame: within, decibels }));
}

const remove = (index: number): void =>
  set(points.value.length > 1 ? points.value.toSpliced(index, 1) : [{ frame: 0, decibels: 0 }]);

// Points at the ends of the selection keep what lies outside it as it is.
onMounted(() => set([doc.span.start, doc.span.end].map((frame) => ({ frame, decibels: 0 }))));
</script>

<template>
  <div ref="root" class="envelope" aria-hidden="true">
    <svg @pointermove="drag" @lostpointercapture="held = null" @mousedown.prevent>
      <polyline class="line" :points="line" />
      <polyline class="grip" :points="line" data-testid="envelope" @pointerdown.left="add">
        <title>Drag to add a point</title>
      </polyline>
      <g
        v-for="({ frame, decibels }, index) in points"
        :key="index"
        :transform="`translate(${view.xOf(frame)} ${yOf(decibels)})`"
      >
        <circle r="5" @pointerdown.left="hold($event, index)" @dblclick="remove(index)">
          <title>{{ decibels }} dB. A double click removes it.</title>
        </circle>
        <text v-if="held === index" x="9" y="-7">{{ decibels }} dB</text>
      </g>
    </svg>
  </div>
</template>

<style scoped>
.envelope,
svg {
  position: absolute;
  width: 100%;
  height: 100%;
  pointer-events: none;
  touch-action: none;
}
polyline {
  fill: none;
}
.line {
  stroke: var(--proposal);
  stroke-width: 2;
}
.grip {
  stroke-width: 14;
  cursor: copy;
  pointer-events: stroke;
}
circle {
  fill: var(--canvas);
  stroke: var(--proposal);
  stroke-width: 2;
  cursor: move;
  pointer-events: all;
}
text {
  fill: var(--text);
  stroke: var(--canvas);
  stroke-width: 3;
  paint-order: stroke;
}
</style>
