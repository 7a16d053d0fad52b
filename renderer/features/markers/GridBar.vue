<script setup lang="ts">
import { computed, ref, watchEffect } from 'vue';
import { parseClock } from '../../../shared/model/position.ts';
import { useDocument } from '../../document/use-document.ts';
import CheckField from '../../ui/CheckField.vue';
import { formatCount } from '../../ui/format.ts';
import LengthField from '../../ui/LengthField.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { parseNumber } from '../../ui/typed-numbers.ts';
import { hasMarkerAt } from '../annotations/marker-search.ts';
import { countGridLines, gridPlaces, MAX_GRID_LINES } from './grid.ts';
import ProposalBar from './ProposalBar.vue';

/** Each with its length in beats, and the name of its markers. */
const STEPS = {
  bar: { title: 'Every bar of 4 beats', beats: 4, noun: 'Bar' },
  waltz: { title: 'Every bar of 3 beats', beats: 3, noun: 'Bar' },
  beat: { title: 'Every beat', beats: 1, noun: 'Beat' },
  half: { title: 'Every half beat', beats: 1 / 2, noun: 'Step' },
  third: { title: 'Every third of a beat', beats: 1 / 3, noun: 'Step' },
  quarter: { title: 'Every quarter beat', beats: 1 / 4, noun: 'Step' },
  fixed: { title: 'At a fixed length', beats: null, noun: 'Part' },
};
type Step = keyof typeof STEPS;

const doc = useDocument();
const step = ref<Step>('beat');
const tempo = ref(doc.metadata.tempo?.bpm ?? 120);
const length = ref('1s');
const regions = ref(false);

/** The frames in a length, not rounded. */
function framesIn(text: string): number {
  const seconds = text.endsWith('s') ? parseFloat(text) : parseClock(text);
  return seconds === null ? Number(text) : seconds * doc.sampleRate;
}

const range = computed(() => doc.selection ?? { start: 0, end: doc.frames });
const stepFrames = computed(() => {
  const { beats } = STEPS[step.value];
  return beats === null ? framesIn(length.value) : (beats * 60 * doc.sampleRate) / tempo.value;
});
const tooFine = computed(
  () => !(stepFrames.value >= 1) || countGridLines(range.value, stepFrames.value) > MAX_GRID_LINES,
);

watchEffect(() => {
  const places = tooFine.value ? [] : gridPlaces(range.value, stepFrames.value, regions.value);
  doc.proposed = places
    .map((place, id) => ({ ...place, id, name: `${STEPS[step.value].noun} ${id + 1}` }))
    .filter((place) => !hasMarkerAt(doc.metadata.markers, place));
});
</script>

<template>
  <ProposalBar
    label="Markers on a grid"
    :noun="regions ? 'region' : 'marker'"
    :waiting="tooFine ? `More than ${formatCount(MAX_GRID_LINES)}` : undefined"
  >
    <div class="row">
      <SelectField
        label="Grid"
        bare
        data-focus="grid"
        :value="step"
        :choices="Object.entries(STEPS).map(([id, { title }]) => [id as Step, title])"
        @choose="step = $event"
      />
    </div>
    <div v-if="step === 'fixed'" class="row amount muted">
      <LengthField v-model="length" label="Every" :sample-rate="doc.sampleRate" />
    </div>
    <div v-else class="row amount muted">
      <TextField
        label="Tempo"
        unit="BPM"
        steps
        :value="String(tempo)"
        :parse="(text) => parseNumber(text, 1, 999, false, { bpm: 1 })"
        @commit="tempo = $event"
      />
    </div>
    <CheckField v-model="regions" label="As regions" />
  </ProposalBar>
</template>

<style scoped>
.amount :deep(input) {
  width: 100px;
}
</style>
