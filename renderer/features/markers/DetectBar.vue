<script setup lang="ts">
import { watchDebounced } from '@vueuse/core';
import { computed, onBeforeUnmount, ref, watch } from 'vue';
import { fromJson, type Input } from '../../../shared/ipc.ts';
import { parsePosition } from '../../../shared/model/position.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { panes } from '../../services/panes.ts';
import { TaskSlot } from '../../services/tasks.ts';
import LengthField from '../../ui/LengthField.vue';
import SelectField from '../../ui/SelectField.vue';
import { hasMarkerAt } from '../annotations/marker-search.ts';
import { showThreshold } from '../waveform/shown.ts';
import ProposalBar from './ProposalBar.vue';

const KINDS = [
  ['onsets', 'Markers at onsets'],
  ['starts', 'Markers after silences'],
  ['regions', 'Regions between silences'],
] as const;

const doc = useDocument();
const slot = new TaskSlot();
const kind = ref<(typeof KINDS)[number][0]>('onsets');
const sensitivity = ref(50);
/** Null until the recording's noise has been measured. */
const thresholdDb = ref<number | null>(null);
const gaps = { onsets: ref('60ms'), silences: ref('300ms') };
const gap = computed(() => gaps[kind.value === 'onsets' ? 'onsets' : 'silences']);
/** Whether the preview is that of the settings as they stand. */
const upToDate = ref(false);

const search = computed((): Omit<Input<'detect'>, 'task'> => {
  const gapFrames = parsePosition(gap.value.value, doc.sampleRate || 1);
  return {
    document: doc.handle,
    startFrame: doc.selection?.start ?? 0,
    endFrame: doc.selection?.end ?? doc.frames,
    detection:
      kind.value === 'onsets'
        ? { kind: 'onsets', sensitivity: sensitivity.value, gapFrames }
        : { kind: 'silences', thresholdDb: thresholdDb.value ?? 0, gapFrames },
  };
});

async function measureNoise(): Promise<void> {
  const whole = { document: doc.handle, start: 0, end: doc.frames };
  const found = await slot.run('Measuring the noise', (task) => request('findSilenceThreshold', { ...whole, task }));
  thresholdDb.value ??= found ?? null;
}

async function preview(): Promise<void> {
  // The threshold that it finds starts the search.
  if (kind.value !== 'onsets' && thresholdDb.value === null) return measureNoise();
  const found = await slot.run('Searching the audio', (task) => request('detect', { ...search.value, task }));
  if (!found) return;
  const noun = kind.value === 'onsets' ? 'Hit' : 'Take';
  const places = fromJson(found).map(({ position, length }) => ({
    position,
    length: kind.value === 'regions' ? length : 0,
  }));
  doc.proposed = places
    .filter((place) => !hasMarkerAt(doc.metadata.markers, place))
    .map((place, id) => ({ ...place, id, name: `${noun} ${id + 1}` }));
  upToDate.value = true;
}

watch(search, () => {
  upToDate.value = false;
  slot.abandon();
});
watchDebounced(search, () => panes.bar === 'detect' && preview(), { debounce: 100, immediate: true });
showThreshold(doc, () => (kind.value === 'onsets' ? null : thresholdDb.value));
onBeforeUnmount(() => slot.abandon());
</script>

<template>
  <ProposalBar
    label="Detect markers"
    :noun="kind === 'regions' ? 'region' : 'marker'"
    :waiting="upToDate ? undefined : 'Searching…'"
  >
    <div class="row">
      <SelectField
        label="What to add"
        bare
        data-focus="detect"
        :value="kind"
        :choices="KINDS"
        @choose="kind = $event"
      />
    </div>
    <label v-if="kind === 'onsets'" class="row">
      <span class="muted">Sensitivity</span>
      <input v-model.number="sensitivity" type="range" min="0" max="100" step="2" />
    </label>
    <label v-else class="row">
      <span class="muted number">Below {{ thresholdDb === null ? '…' : `−${-thresholdDb}` }} dB</span>
      <input v-model.number="thresholdDb" type="range" min="-100" max="-1" :disabled="thresholdDb === null" />
    </label>
    <div class="row gap muted">
      <LengthField
        v-model="gap.value"
        :label="kind === 'onsets' ? 'Least gap' : 'For at least'"
        :sample-rate="doc.sampleRate"
      />
    </div>
  </ProposalBar>
</template>

<style scoped>
input[type='range'] {
  width: 110px;
}
.gap :deep(input) {
  width: 78px;
  padding-right: 28px;
}
</style>
