<script setup lang="ts">
import { Circle, Square } from '@lucide/vue';
import ActionButton from '../../ui/ActionButton.vue';
import { recorder } from './recorder.ts';
</script>

<template>
  <ActionButton action="record" :icon="recorder.isBusy ? Square : Circle" class="record" />
</template>

<style scoped>
.record :deep(svg) {
  color: var(--playhead);
  fill: currentColor;
  scale: 0.85;
}
</style>
