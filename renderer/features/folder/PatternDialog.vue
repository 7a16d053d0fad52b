<script setup lang="ts">
import { nextTick, ref, useTemplateRef } from 'vue';
import { COLUMNS } from '../../../shared/table/columns.ts';
import { preferences } from '../../services/preferences.ts';
import SelectField from '../../ui/SelectField.vue';
import type { FolderTab } from './folder-tab.ts';
import { previewFill, previewRename } from './name-patterns.ts';
import PreviewDialog from './PreviewDialog.vue';

const PURPOSES = {
  fill: {
    title: 'Fill from names',
    description:
      'Name fields in braces, as in {title}_{rootNote}_*. A * passes over any text, and a / takes in a folder.',
    verb: 'Fill',
    preview: previewFill,
    preference: 'fillPattern',
    fields: COLUMNS.filter(({ write }) => write),
  },
  rename: {
    title: 'Rename files',
    description:
      'Name fields in braces, as in {scene}_T{take:2}. The files are renamed on saving, and none is replaced.',
    verb: 'Rename',
    preview: previewRename,
    preference: 'renamePattern',
    fields: [
      { id: 'name', label: 'Present name' },
      { id: 'folder', label: 'Folder' },
      { id: 'number:2', label: 'Number of the row' },
      ...COLUMNS.filter(({ needs, id }) => !needs && id !== 'warnings'),
    ],
  },
} as const;

const { folder, purpose } = defineProps<{ folder: FolderTab; purpose: keyof typeof PURPOSES }>();
const { title, description, verb, preview, preference, fields } = PURPOSES[purpose];

const fieldChoices = [['', 'Add a field'] as const, ...fields.map(({ id, label }) => [id, label] as const)];

const pattern = ref(preferences[preference]);
const input = useTemplateRef('input');

async function addField(id: string): Promise<void> {
  if (!input.value || id === '') return;
  const { selectionStart, selectionEnd } = input.value;
  input.value.setRangeText(`{${id}}`, selectionStart ?? 0, selectionEnd ?? 0, 'end');
  pattern.value = input.value.value;
  await nextTick();
  input.value.focus();
}
</script>

<template>
  <PreviewDialog
    v-slot="{ isWrong }"
    v-bind="{ folder, title, description, verb }"
    :preview="(rows) => preview(folder, rows, pattern)"
    :problem-prefix="purpose === 'rename' ? 'Keeps its name: ' : undefined"
    @applied="preferences[preference] = pattern"
  >
    <label for="name-pattern">Pattern</label>
    <div class="row">
      <input id="name-pattern" ref="input" v-model="pattern" maxlength="1024" :aria-invalid="isWrong" />
      <SelectField label="Add a field" bare class="narrow" value="" :choices="fieldChoices" @choose="addField" />
    </div>
  </PreviewDialog>
</template>

<style scoped>
.row :deep(.narrow) {
  flex: none;
  width: 130px;
}
</style>
