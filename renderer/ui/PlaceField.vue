<script setup lang="ts">
import type { Place } from '../../shared/ipc.ts';

defineProps<{ label: string; place: Place | null; disabled?: boolean }>();
defineEmits<{ choose: [] }>();
</script>

<template>
  <span class="label">{{ label }}</span>
  <div class="row">
    <!-- Right to left, so that a long path loses its start and not its name. -->
    <span class="grow clipped path" :class="{ muted: !place }" :title="place?.path"
      ><bdi>{{ place?.path ?? 'None chosen' }}</bdi></span
    >
    <button :aria-label="`Choose ${label.toLowerCase()}`" :disabled="disabled" @click="$emit('choose')">Choose…</button>
  </div>
</template>

<style scoped>
.path {
  height: 26px;
  padding: 0 8px;
  border-radius: 5px;
  background: var(--sunken);
  direction: rtl;
  line-height: 26px;
  text-align: left;
}
</style>
