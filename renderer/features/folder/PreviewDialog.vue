<script setup lang="ts">
// An edit of many rows, with each file's result. The slot holds the fields that say what to do.
import { ArrowRight } from '@lucide/vue';
import { computed, ref } from 'vue';
import { closeDialog } from '../../services/dialogs.ts';
import { explain } from '../../services/notices.ts';
import { formatCount, plural, sentence } from '../../ui/format.ts';
import ModalDialog from '../../ui/ModalDialog.vue';
import SelectField from '../../ui/SelectField.vue';
import VirtualList from '../../ui/VirtualList.vue';
import { applyEdits } from './cell-edits.ts';
import type { FolderTab } from './folder-tab.ts';
import type { PreviewLine } from './name-patterns.ts';
import type { FolderRow } from './rows.ts';

const {
  folder,
  title,
  preview,
  problemPrefix = '',
} = defineProps<{
  folder: FolderTab;
  title: string;
  description: string;
  verb: string;
  /** It throws if the fields are wrong. */
  preview: (rows: FolderRow[]) => PreviewLine[];
  problemPrefix?: string;
}>();
const emit = defineEmits<{ applied: [] }>();

const groups = { selected: folder.selected, shown: folder.view.order.flatMap((id) => folder.rows.get(id) ?? []) };
const shownCount = formatCount(groups.shown.length);
const scopes = [
  ['shown', folder.view.isFiltered ? `The ${shownCount} that are shown` : `All ${shownCount}`],
  ['selected', `The ${formatCount(groups.selected.length)} selected`],
] as const;
const scope = ref<keyof typeof groups>(groups.selected.length > 1 ? 'selected' : 'shown');

const outcome = computed(() => {
  try {
    return { lines: preview(groups[scope.value]), error: null };
  } catch (error) {
    return { lines: [], error: explain(error) };
  }
});
const edits = computed(() => outcome.value.lines.flatMap(({ edit }) => edit ?? []));
const leftOut = computed(() => outcome.value.lines.filter(({ problem }) => problem !== null).length);

function apply(): void {
  if (edits.value.length === 0) return;
  emit('applied');
  applyEdits(folder, title, edits.value);
  closeDialog();
}
</script>

<template>
  <ModalDialog :title="title" :description="description" :width="760" @close="closeDialog" @submit="apply">
    <div class="form">
      <slot :is-wrong="outcome.error !== null" />
      <SelectField label="Files" :value="scope" :choices="scopes" @choose="scope = $event" />
      <div class="wide well">
        <p v-if="outcome.error" class="empty" role="alert">{{ outcome.error }}</p>
        <VirtualList
          v-else
          v-slot="{ item: { name, results, edit, problem } }"
          role="list"
          aria-label="Preview"
          :items="outcome.lines"
          :row-pixels="24"
        >
          <div role="listitem" class="line">
            <span class="clipped muted" :title="name">{{ name }}</span>
            <ArrowRight class="muted" role="img" aria-label="gives" />
            <span v-if="problem !== null" class="clipped problem" :title="problem">
              {{ problemPrefix ? problemPrefix + problem : sentence(problem) }}
            </span>
            <span v-else class="clipped" :class="{ muted: !edit }">
              <span v-for="{ label, text } in results" :key="label" class="result">
                <span v-if="label" class="muted">{{ `${label} ` }}</span>{{ text }}
              </span>
            </span>
          </div>
        </VirtualList>
      </div>
    </div>
    <template #footer>
      <span class="grow muted" role="status">{{ leftOut > 0 ? `${plural(leftOut, 'file')} left out` : '' }}</span>
      <button @click="closeDialog">Cancel</button>
      <button class="primary" :disabled="edits.length === 0" @click="apply">
        {{ verb }} {{ plural(edits.length, 'file') }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.well {
  height: min(290px, 100vh - 260px);
  margin-top: 6px;
}
.line {
  display: grid;
  grid-template-columns: minmax(0, 2fr) 16px minmax(0, 3fr);
  align-items: center;
  gap: 8px;
  height: 24px;
  padding: 0 10px;
}
.line svg {
  width: 12px;
}
.result + .result {
  margin-left: 12px;
}
.problem {
  color: var(--warning);
}
</style>
