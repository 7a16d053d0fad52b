<!-- The gain reduction of the last few seconds that were played, with the present one at the right. -->
<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import { allChannels } from '../../../shared/audio/edits/clips.ts';
import { describeFigure } from '../../../shared/model/describe-measurements.ts';
import type { EditList } from '../../../shared/model/edit-list.ts';
import type { Step } from '../../../shared/model/step.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { player } from '../playback/player.ts';
import { form } from '../steps/form.ts';
import { reductionsOf, SLOTS_A_SECOND } from './reductions.ts';

const [WIDTH, HEIGHT] = [340, 48];
const SHOWN_SLOTS = 170;
const PAGE_SLOTS = 10;
/** The number shows the most of so many slots, or it would change too quickly to be read. */
const HELD_SLOTS = 15;

const props = defineProps<{ step: Step; preview: { list: EditList } | null }>();

const doc = useDocument();
const history = shallowRef<number[]>([]);
const pages = new Map<number, number[]>();
let lastSlot = -1;

const scale = computed(() => (props.step.step === 'gate' ? 60 : 20));
const slotFrames = computed(() => Math.ceil(doc.sampleRate / SLOTS_A_SECOND));
const latest = computed(() => Math.min(120, Math.max(0, ...history.value.slice(-HELD_SLOTS))));
const outline = computed(() => {
  const xOf = (index: number): number => WIDTH * (1 - (history.value.length - 1 - index) / (SHOWN_SLOTS - 1));
  const points = history.value.map(
    (decibels, index) => `${xOf(index)},${HEIGHT * Math.min(1, decibels / scale.value)}`,
  );
  return `${xOf(0)},0 ${points.join(' ')} ${WIDTH},0`;
});

async function readPage(page: number, wet: EditList): Promise<void> {
  const { audio, handle, channels, chosenChannels, selection } = doc;
  const frames = PAGE_SLOTS * slotFrames.value;
  const slots: number[] = [];
  pages.set(page, slots);
  const read = (list: EditList): Promise<Float32Array> =>
    request('readFrames', { document: handle, list, startFrame: page * frames, frames });
  const { step, makeup, gain } = props.step;
  const comparison = {
    channels,
    chosen: chosenChannels ?? allChannels(channels),
    slotFrames: slotFrames.value,
    gain: Number(makeup ?? gain ?? 0),
    highs: step === 'deess',
  };
  const reductions = reductionsOf(...(await Promise.all([read(audio), read(wet)])), comparison);
  // Outside the selection there is no fixed gain to allow for.
  const isInside = (frame: number): boolean =>
    !selection || (frame >= selection.start && frame + slotFrames.value <= selection.end);
  slots.push(...reductions.map((decibels, slot) => (isInside(page * frames + slot * slotFrames.value) ? decibels : 0)));
}

watch(
  () => props.preview,
  () => pages.clear(),
);
watch(
  () => (player.playing && player.frame !== null ? Math.floor(player.frame / slotFrames.value) : -1),
  (slot) => {
    const wet = form.bypassed ? undefined : props.preview?.list;
    const page = Math.floor(slot / PAGE_SLOTS);
    // Several slots may pass between two pictures. After a jump, only the new one counts.
    const first = lastSlot >= 0 && slot > lastSlot && slot - lastSlot <= PAGE_SLOTS ? lastSlot + 1 : slot;
    lastSlot = slot;
    if (slot < 0) return;
    for (const known of pages.keys()) if (Math.abs(known - page) > 2) pages.delete(known);
    // The player reads the same audio, and reports it if that fails.
    if (wet) for (const wanted of [page, page + 1]) if (!pages.has(wanted)) readPage(wanted, wet).catch(() => {});
    const passed = Array.from({ length: slot - first + 1 }, (_, index) => first + index);
    const reductions = passed.map(
      (each) => (wet && pages.get(Math.floor(each / PAGE_SLOTS))?.[each % PAGE_SLOTS]) ?? 0,
    );
    history.value = [...history.value, ...reductions].slice(-SHOWN_SLOTS);
  },
);
</script>

<template>
  <svg
    class="gain-reduction"
    :viewBox="`0 0 ${WIDTH} ${HEIGHT}`"
    role="meter"
    aria-label="Gain reduction"
    aria-valuemin="0"
    aria-valuemax="120"
    :aria-valuenow="latest.toFixed(1)"
    :aria-valuetext="describeFigure(latest, 'dB')"
  >
    <polygon :points="outline" />
    <line :x2="WIDTH" :y1="HEIGHT / 2" :y2="HEIGHT / 2" />
    <text x="3" :y="HEIGHT / 2 - 2" class="scale">{{ scale / 2 }} dB</text>
    <text :x="WIDTH - 5" :y="HEIGHT - 6" text-anchor="end" class="number">
      {{ history.length > 0 ? `Gain reduction ${describeFigure(latest, 'dB')}` : 'Play to see the gain reduction' }}
    </text>
  </svg>
</template>

<style scoped>
.gain-reduction {
  border-radius: 5px;
  background: var(--canvas);
  box-shadow: 0 0 0 1px var(--line);
}
polygon {
  fill: var(--marker);
  opacity: 0.45;
}
line {
  stroke: var(--line);
  stroke-width: 0.5;
}
text {
  fill: var(--text);
  font-size: 11px;
}
.scale {
  fill: var(--muted);
  font-size: 9px;
}
</style>
