<script setup lang="ts">
import { X } from '@lucide/vue';
import { DialogContent, DialogDescription, DialogOverlay, DialogPortal, DialogRoot, DialogTitle } from 'reka-ui';
import { useTemplateRef } from 'vue';
import IconButton from './IconButton.vue';

defineProps<{ title: string; description: string; width: number }>();
const emit = defineEmits<{ close: []; submit: [] }>();

const body = useTemplateRef('body');
const opener = document.activeElement;

function focusFirst(): void {
  const find = (selector: string): HTMLElement | null | undefined => body.value?.querySelector<HTMLElement>(selector);
  (
    find('[data-first]') ??
    find('.modal-content :is(:enabled:not(fieldset), [role=tree])') ??
    find('.primary:enabled') ??
    find('button')
  )?.focus();
}

function focusBack(): void {
  const target =
    opener?.isConnected && opener !== document.body
      ? opener
      : document.querySelector('[data-focus="waveform"], [data-focus="table"]');
  // What the dialog started, such as another dialog or a form, may have taken the focus.
  if (target instanceof HTMLElement && document.activeElement === document.body) target.focus();
}

/** Enter presses the main button, unless the focus is on another, or a field's text is wrong. */
function onEnter({ target, isComposing }: KeyboardEvent): void {
  if (isComposing || target instanceof HTMLTextAreaElement) return;
  if (target instanceof HTMLButtonElement || body.value?.querySelector('[aria-invalid=true]')) return;
  emit('submit');
}
</script>

<template>
  <DialogRoot open @update:open="emit('close')">
    <DialogPortal>
      <DialogOverlay class="modal-overlay" />
      <DialogContent
        class="modal"
        :style="{ width: `${width}px` }"
        @open-auto-focus.prevent="focusFirst"
        @close-auto-focus.prevent="focusBack"
        @interact-outside.prevent
      >
        <div ref="body" class="modal-body" @keydown.enter="onEnter">
          <div class="modal-head">
            <div class="grow">
              <DialogTitle>{{ title }}</DialogTitle>
              <DialogDescription class="muted">{{ description }}</DialogDescription>
            </div>
            <IconButton label="Close" :icon="X" @click="emit('close')" />
          </div>
          <div v-if="$slots.default" class="modal-content"><slot /></div>
          <div v-if="$slots.footer" class="modal-foot"><slot name="footer" /></div>
        </div>
      </DialogContent>
    </DialogPortal>
  </DialogRoot>
</template>

<style>
.modal-overlay {
  position: fixed;
  z-index: 10;
  inset: 0;
  background: #0a0d1466;
}
.modal {
  position: fixed;
  z-index: 10;
  inset: 0;
  max-width: calc(100vw - 32px);
  height: fit-content;
  margin: auto;
  border-radius: 10px;
  outline: none;
  background: var(--panel);
  box-shadow: var(--shadow);
}
.modal-body {
  display: flex;
  flex-direction: column;
  max-height: calc(100vh - 24px);
}
.modal-head {
  display: flex;
  gap: 12px;
  padding: 14px 12px 12px 18px;
  overflow-wrap: anywhere;
}
.modal-head h2 {
  margin-bottom: 2px;
  font-size: 15px;
}
.modal-content {
  min-height: 0;
  padding: 2px 18px 16px;
  overflow: auto;
}
.modal-foot {
  display: flex;
  align-items: center;
  justify-content: flex-end;
  gap: 8px;
  padding: 11px 18px;
  border-top: 1px solid var(--line);
}
.modal-foot > button {
  min-width: 76px;
  height: 28px;
}
</style>
