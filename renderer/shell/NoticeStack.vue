<script setup lang="ts">
import { X } from '@lucide/vue';
import { dismiss, notices } from '../services/notices.ts';
import IconButton from '../ui/IconButton.vue';
import MessageBar from '../ui/MessageBar.vue';
</script>

<template>
  <section class="notices" aria-label="Notices" aria-live="polite">
    <MessageBar v-for="notice in notices" :key="notice.text" :tone="notice.tone" class="notice">
      {{ notice.text }}
      <template #actions><IconButton label="Dismiss" :icon="X" @click="dismiss(notice)" /></template>
    </MessageBar>
  </section>
</template>

<style scoped>
.notices {
  position: fixed;
  z-index: 20;
  right: 12px;
  bottom: 36px;
  display: grid;
  gap: 8px;
  width: 420px;
  pointer-events: auto;
}
/* They must not cover the buttons of a step's form. */
body:has(.step-form:not(.left)) .notices {
  right: auto;
  left: 12px;
}
/* Nor those of a dialog. They wait behind it, unless one is an error, which may be the dialog's own. */
body:has(.modal) .notices {
  z-index: 9;
}
body:has(.modal) .notices:has(.error) {
  z-index: 20;
  top: 12px;
  bottom: auto;
}
.notice {
  max-height: 140px;
  overflow: auto;
  border-radius: 8px;
  box-shadow: var(--shadow);
}
</style>
