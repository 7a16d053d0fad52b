<!-- Has the waveform draw the level under which `shorten-pauses` sees a pause. -->
<script setup lang="ts">
import { computed, onBeforeUnmount, ref, watch } from 'vue';
import type { Step } from '../../../shared/model/step.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { showThreshold } from '../waveform/shown.ts';

const props = defineProps<{ step: Step }>();
defineOptions({ inheritAttrs: false });

const doc = useDocument();
const slot = new TaskSlot();
const found = ref<number | null>(null);
const given = computed(() => (props.step.threshold === undefined ? null : Number(props.step.threshold)));

async function measure(): Promise<void> {
  const asked = { document: doc.handle, start: doc.span.start, end: doc.span.end };
  found.value = null;
  if (given.value !== null) return slot.abandon();
  const decibels = await slot.run(null, (task) => request('findSilenceThreshold', { ...asked, task }));
  if (decibels !== undefined) found.value = decibels;
}

// If the audio cannot be read, the form says so.
watch([given, () => doc.audio, () => doc.span.start, () => doc.span.end], () => measure().catch(() => {}), {
  immediate: true,
});
showThreshold(doc, () => given.value ?? found.value);
onBeforeUnmount(() => slot.abandon());
</script>

<template>
  <span hidden data-testid="pause-threshold">{{ given ?? found }}</span>
</template>
