<script setup lang="ts">
import { closeDialog } from '../../services/dialogs.ts';
import CheckField from '../../ui/CheckField.vue';
import ModalDialog from '../../ui/ModalDialog.vue';
import type { FolderTab } from './folder-tab.ts';
import { columnGroups } from './grid-columns.ts';
import { shownContent, withContent } from './rows.ts';

const { folder } = defineProps<{ folder: FolderTab }>();

const groups = columnGroups(
  folder.rows.all.flatMap((row) => {
    const content = shownContent(row);
    return content ? withContent('', content) : [];
  }),
  folder.columns.flatMap(({ field }) => field ?? []),
);
</script>

<template>
  <ModalDialog
    title="Columns"
    description="The choice is kept for this folder. Columns that take reading the audio, such as the waveform and the loudness, fill in for the rows in sight first."
    :width="800"
    @close="closeDialog"
    @submit="closeDialog"
  >
    <div class="groups">
      <fieldset v-for="[name, columns] in groups" :key="name">
        <legend class="muted">{{ name }}</legend>
        <CheckField
          v-for="{ id, label } in columns"
          :key="id"
          :label="label"
          :model-value="folder.columns.some((column) => column.id === id)"
          @update:model-value="folder.choice.choose(id, $event)"
        />
      </fieldset>
    </div>
    <template #footer>
      <button @click="folder.choice.reset()">Reset</button>
      <span class="grow" />
      <button class="primary" @click="closeDialog">Done</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.groups {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(100px, 1fr));
  gap: 12px;
}
fieldset {
  min-width: 0;
  padding: 0;
  border: 0;
  overflow-wrap: anywhere;
}
legend {
  padding: 0 0 4px;
  font-weight: 600;
}
</style>
