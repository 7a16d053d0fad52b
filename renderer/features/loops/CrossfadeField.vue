<script setup lang="ts">
import { Check, Ear } from '@lucide/vue';
import { useDocument } from '../../document/use-document.ts';
import { reportProblem } from '../../services/notices.ts';
import ActionButton from '../../ui/ActionButton.vue';
import LengthField from '../../ui/LengthField.vue';
import { crossfading, previewCrossfade } from './crossfade.ts';

const doc = useDocument();

function setLength(length: string): void {
  crossfading.length = length;
  if (crossfading.previewed) previewCrossfade(doc).catch(reportProblem);
}
</script>

<template>
  <span class="label">Crossfade</span>
  <div class="crossfade">
    <LengthField
      label="Crossfade length"
      bare
      :model-value="crossfading.length"
      :sample-rate="doc.sampleRate"
      @update:model-value="setLength"
    />
    <ActionButton action="hearCrossfade" :icon="Ear" />
    <ActionButton action="crossfadeLoop" :icon="Check" text="Apply" />
  </div>
</template>

<style scoped>
.crossfade {
  display: grid;
  grid-template-columns: 1fr auto auto;
}
.crossfade :deep(.field) {
  margin-right: 4px;
}
</style>
