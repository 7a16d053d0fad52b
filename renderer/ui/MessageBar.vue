<script setup lang="ts">
import { CircleAlert, Info, TriangleAlert } from '@lucide/vue';

const ICONS = { error: CircleAlert, warning: TriangleAlert, info: Info };

defineProps<{ tone: keyof typeof ICONS }>();
</script>

<template>
  <div class="message" :class="tone" :role="tone === 'info' ? 'status' : 'alert'">
    <component :is="ICONS[tone]" />
    <div class="grow copyable"><slot /></div>
    <slot name="actions" />
  </div>
</template>

<style scoped>
.message {
  display: flex;
  flex: none;
  align-items: flex-start;
  gap: 8px;
  padding: 6px 8px 6px 12px;
  background: var(--chosen);
}
.message > svg {
  margin-top: 5px;
  color: var(--accent-text);
}
.message > div {
  padding: 4px 0;
}
.warning {
  background: var(--warning-back);
}
.warning > svg {
  color: var(--warning);
}
.error {
  background: var(--danger-back);
}
.error > svg {
  color: var(--danger);
}
</style>
