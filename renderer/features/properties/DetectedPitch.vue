<script setup lang="ts">
import { computed, onBeforeUnmount, ref, watch } from 'vue';
import { describePitch, setTuning, tuningFor } from '../../../shared/model/notes.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { isCancellation, reportProblem } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';

/** Longer audio is seldom one note, so it is read only on request. */
const MAX_UNASKED_SECONDS = 60;

const doc = useDocument();
const slot = new TaskSlot();
/** Undefined until it is known. */
const pitch = ref<number | null>();
const canDetect = computed(() => doc.hasAudio && doc.sampleRate > 0);
const isShort = computed(() => doc.frames <= MAX_UNASKED_SECONDS * doc.sampleRate);
const tuning = computed(() => (typeof pitch.value === 'number' ? tuningFor(pitch.value) : null));
const isTaken = computed(() => {
  const { instrument } = doc.metadata;
  return instrument?.rootNote === tuning.value?.rootNote && instrument?.detune === tuning.value?.detune;
});

async function detect(label: string | null): Promise<void> {
  const { handle, sampleRate } = doc;
  const found = await slot.run(label, (task) => request('findPitch', { document: handle, sampleRate, task }));
  if (found !== undefined) pitch.value = found;
}
const detectNow = (): Promise<void> =>
  detect('Finding the pitch').catch((error) => void (isCancellation(error) || reportProblem(error)));

watch(
  [() => doc.audio, () => doc.sampleRate],
  () => {
    slot.abandon();
    pitch.value = undefined;
    // If the file cannot be read, the banner says so.
    if (canDetect.value && isShort.value) detect(null).catch(() => {});
  },
  { immediate: true },
);
onBeforeUnmount(() => slot.abandon());
</script>

<template>
  <template v-if="canDetect && (tuning || doc.metadata.instrument)">
    <span class="label">Pitch</span>
    <div class="pitch">
      <span v-if="pitch !== undefined" class="number" data-testid="pitch">
        {{ pitch === null ? 'None found' : describePitch(pitch).replace('#', '♯') }}
      </span>
      <button v-else-if="!isShort" :disabled="slot.task !== null" @click="detectNow">Detect</button>
      <button
        v-if="tuning"
        aria-label="Use the detected pitch"
        title="Set the root note and the detune from the detected pitch"
        :disabled="isTaken"
        @click="doc.edit('Use the detected pitch', setTuning(doc.metadata, tuning))"
      >
        Use
      </button>
    </div>
  </template>
</template>

<style scoped>
.pitch {
  display: flex;
  align-items: center;
  justify-content: space-between;
  gap: 6px;
  height: 26px;
}
</style>
