<!-- A filter's curve over the selection's spectrum. Its points set the frequency, the gain, and the width or the slope. -->
<script setup lang="ts">
import { computed, useTemplateRef } from 'vue';
import { frequencyAt, heightOf } from '../../../shared/model/spectrum.ts';
import type { Step } from '../../../shared/model/step.ts';
import { responseAt, sectionsOf, type Filter } from '../../../shared/processing/shaping/filter-design.ts';
import { kindOf } from '../../../shared/steps/table.ts';
import { useDocument } from '../../document/use-document.ts';
import { formatHertz, frequencyTicks } from '../spectrogram/frequency-ticks.ts';
import { pointsOf, type FilterPoint } from './filter-points.ts';
import { useSelectionSpectrum } from './selection-spectrum.ts';

const [WIDTH, HEIGHT] = [340, 120];
const LOWEST_HERTZ = 15;
/** The curve runs from minus this many decibels to plus as many. The spectrum has a scale of its own, from its peak down. */
const RANGE_DB = 28;
const SPECTRUM_DB = 80;
const GAIN_LINES = [-12, 0, 12];
const POINT_RADIUS = 5;
/** In pixels. */
const KEY_MOVES: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-3, 0],
  ArrowRight: [3, 0],
  ArrowUp: [0, -HEIGHT / RANGE_DB / 2],
  ArrowDown: [0, HEIGHT / RANGE_DB / 2],
};

const props = defineProps<{ step: Step; preview: unknown }>();
const emit = defineEmits<{ change: [values: Record<string, unknown>] }>();

const doc = useDocument();
const picture = useTemplateRef('picture');
const axis = computed(() => ({ low: Math.min(0.01, LOWEST_HERTZ / doc.sampleRate), high: 0.495, logarithmic: true }));
const spectrum = useSelectionSpectrum(doc, axis);

const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));
const xOf = (hertz: number): number => WIDTH * heightOf(axis.value, hertz / doc.sampleRate);
const hertzAt = (x: number): number => doc.sampleRate * frequencyAt(axis.value, clamp(x / WIDTH, 0, 1));
const yOf = (decibels: number): number => clamp((HEIGHT / 2) * (1 - decibels / RANGE_DB), -2, HEIGHT + 2);

const params = computed(() => kindOf(props.step.step).params);
const filter = computed(() => {
  const values = Object.entries(params.value).map(([key, param]) => [key, props.step[key] ?? param.default]);
  const { value, ...others } = Object.fromEntries(values);
  return { ...others, shape: props.step.step, frequency: value } as Filter;
});
const gainAt = computed(() => {
  const sections = filter.value.frequency < doc.sampleRate / 2 ? sectionsOf(filter.value, doc.sampleRate) : [];
  return (hertz: number) => responseAt(sections, hertz, doc.sampleRate);
});

const curve = computed(() => {
  // The filter's own frequency is among the places, so that a narrow notch shows its whole depth.
  const xs = [...Array(WIDTH + 1).keys(), xOf(filter.value.frequency)].sort((a, b) => a - b);
  return xs.map((x) => `${x},${yOf(gainAt.value(hertzAt(x))).toFixed(1)}`).join(' ');
});

function spectrumShape(gain: (hertz: number) => number): string {
  const top = Math.max(-100, ...spectrum.value) + SPECTRUM_DB / 6;
  const outline = spectrum.value.map((level, row, { length }) => {
    const x = (WIDTH * (row + 0.5)) / length;
    return `${x},${(HEIGHT * clamp((top - level - gain(hertzAt(x))) / SPECTRUM_DB, 0, 1)).toFixed(1)}`;
  });
  return `0,${HEIGHT} ${outline.join(' ')} ${WIDTH},${HEIGHT}`;
}
const before = computed(() => spectrumShape(() => 0));
const after = computed(() => spectrumShape(gainAt.value));

const ticks = computed(() => frequencyTicks(hertzAt(8), hertzAt(WIDTH - 14), xOf));
const points = computed(() =>
  pointsOf(filter.value, params.value).map((point) => ({
    ...point,
    x: clamp(xOf(point.hertz), POINT_RADIUS, WIDTH - POINT_RADIUS),
    y: clamp(yOf(point.decibels), POINT_RADIUS, HEIGHT - POINT_RADIUS),
  })),
);

/** From the pointer to the point, in the picture's units. It is kept from the press, as the form may move under a drag. */
let grip = { x: 0, y: 0, scale: 1 };

function drag(
  point: FilterPoint & { x: number; y: number },
  { currentTarget, type, pointerId, clientX, clientY }: PointerEvent,
): void {
  const handle = currentTarget as SVGElement;
  if (type === 'pointerdown') {
    const scale = WIDTH / (picture.value?.clientWidth ?? WIDTH);
    grip = { x: point.x - clientX * scale, y: point.y - clientY * scale, scale };
    handle.setPointerCapture(pointerId);
  } else if (handle.hasPointerCapture(pointerId)) {
    const y = clamp(grip.y + clientY * grip.scale, 0, HEIGHT);
    emit('change', point.valuesAt(hertzAt(grip.x + clientX * grip.scale), RANGE_DB * (1 - (2 * y) / HEIGHT)));
  }
}

function nudge(point: FilterPoint, event: KeyboardEvent): void {
  const move = KEY_MOVES[event.key];
  if (!move) return;
  event.preventDefault();
  event.stopPropagation();
  const values = point.valuesAt(
    hertzAt(xOf(point.hertz) + move[0]),
    point.decibels - (2 * RANGE_DB * move[1]) / HEIGHT,
  );
  emit('change', move[0] === 0 ? { ...values, value: filter.value.frequency } : values);
}
</script>

<template>
  <svg
    ref="picture"
    class="filter-curve"
    :viewBox="`0 0 ${WIDTH} ${HEIGHT}`"
    role="group"
    aria-label="The filter’s curve, over the spectrum"
  >
    <g aria-hidden="true">
      <polygon class="before" :points="before" />
      <polygon class="after" :points="after" />
      <template v-for="hertz in ticks" :key="hertz">
        <line :x1="xOf(hertz)" :x2="xOf(hertz)" :y2="HEIGHT" />
        <text :x="xOf(hertz) + 2" y="10">{{ formatHertz(hertz) }}</text>
      </template>
      <template v-for="decibels in GAIN_LINES" :key="decibels">
        <line :x2="WIDTH" :y1="yOf(decibels)" :y2="yOf(decibels)" />
        <text x="2" :y="yOf(decibels) - 2">{{ decibels > 0 ? `+${decibels} dB` : decibels }}</text>
      </template>
      <polyline :points="curve" />
    </g>
    <circle
      v-for="(point, index) in points"
      :key="point.label"
      :class="{ minor: index > 0 }"
      :cx="point.x"
      :cy="point.y"
      :r="POINT_RADIUS"
      :tabindex="index === 0 ? 0 : -1"
      role="slider"
      :aria-label="point.label"
      :aria-valuenow="point.value"
      :aria-valuemin="point.min"
      :aria-valuemax="point.max"
      @pointerdown="drag(point, $event)"
      @pointermove="drag(point, $event)"
      @keydown="nudge(point, $event)"
    >
      <title>{{ point.label }}</title>
    </circle>
  </svg>
</template>

<style scoped>
.filter-curve {
  border-radius: 5px;
  background: var(--canvas);
  box-shadow: 0 0 0 1px var(--line);
  touch-action: none;
}
.before {
  fill: var(--muted);
  opacity: 0.16;
}
.after {
  fill: var(--wave);
  opacity: 0.28;
}
line {
  stroke: var(--line);
  stroke-width: 0.5;
}
text {
  fill: var(--muted);
  font-size: 9px;
}
polyline {
  fill: none;
  stroke: var(--accent);
  stroke-linejoin: round;
  stroke-width: 2;
}
circle {
  fill: var(--accent);
  stroke: var(--canvas);
  stroke-width: 1.5;
  cursor: grab;
}
.minor {
  fill: var(--canvas);
  stroke: var(--accent);
  r: 4px;
}
</style>
