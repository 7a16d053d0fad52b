<script setup lang="ts">
import { Check } from '@lucide/vue';
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue';
import { ACTIONS, type ActionId } from '../../shared/actions.ts';
import { isChecked, isEnabled, runAction } from '../services/actions.ts';
import { closeDialog } from '../services/dialogs.ts';
import { showKeys } from '../services/keys.ts';
import { searchActions } from '../services/search-actions.ts';
import { rowAfterKey } from '../ui/list-keys.ts';
import ModalDialog from '../ui/ModalDialog.vue';

const opener = document.activeElement;
const query = ref('');
const index = ref(0);
const list = useTemplateRef('list');

const rows = computed(() =>
  searchActions(query.value)
    .map(({ id, menu }) => ({ id, menu, ...ACTIONS[id], enabled: isEnabled(id) }))
    .sort((a, b) => Number(b.enabled) - Number(a.enabled)),
);

watch(query, () => (index.value = 0));
watch([index, query], () => list.value?.children[index.value]?.scrollIntoView({ block: 'nearest' }), { flush: 'post' });

function onKeyDown(event: KeyboardEvent): void {
  // Home and End move within the text.
  const row = /^(Home|End)$/.test(event.key) ? null : rowAfterKey(event, index.value, rows.value.length);
  if (row === null) return;
  event.preventDefault();
  index.value = row;
}

async function run(id: ActionId | undefined): Promise<void> {
  if (!id || !isEnabled(id)) return;
  closeDialog();
  await nextTick();
  if (opener instanceof HTMLElement) opener.focus();
  runAction(id);
}
</script>

<template>
  <ModalDialog
    title="Find a step or action"
    description="Type a few letters, and press Enter."
    :width="480"
    @close="closeDialog"
    @submit="run(rows[index]?.id)"
  >
    <input
      v-model="query"
      role="combobox"
      aria-label="Step or action"
      aria-controls="found-actions"
      :aria-expanded="rows.length > 0"
      :aria-activedescendant="rows[index] && `found-action-${index}`"
      spellcheck="false"
      @keydown="onKeyDown"
      @keydown.enter.prevent
    />
    <div class="well">
      <ul v-show="rows.length > 0" id="found-actions" ref="list" role="listbox" aria-label="Steps and actions">
        <li
          v-for="({ id, label, menu, keys, enabled }, row) in rows"
          :id="`found-action-${row}`"
          :key="id"
          role="option"
          class="row"
          :aria-selected="row === index"
          :aria-disabled="!enabled"
          @mousedown.prevent
          @click="run(id)"
        >
          <span class="clipped">{{ label }}</span>
          <Check v-if="isChecked(id)" role="img" aria-label="is on" />
          <span class="grow muted">{{ menu }}</span>
          <kbd v-if="keys">{{ showKeys(keys[0]) }}</kbd>
        </li>
      </ul>
      <p v-if="rows.length === 0" class="empty" role="status">Nothing has that name.</p>
    </div>
  </ModalDialog>
</template>

<style scoped>
.well {
  height: min(320px, 100vh - 170px);
  margin-top: 8px;
}
ul {
  overflow: auto;
}
li {
  height: 28px;
  padding: 0 8px;
}
li:hover {
  background: var(--hover);
}
li[aria-selected='true'] {
  background: var(--chosen);
}
li[aria-disabled='true'] {
  opacity: 0.5;
}
</style>
