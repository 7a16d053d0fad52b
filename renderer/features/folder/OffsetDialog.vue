<script setup lang="ts">
import { ref } from 'vue';
import { offsetStart, parseOffset } from '../../../shared/model/timecode-offset.ts';
import { cellText, withCells } from '../../../shared/table/cells.ts';
import { columnNamed } from '../../../shared/table/columns.ts';
import type { RowContent } from '../../../shared/table/row.ts';
import { explain } from '../../services/notices.ts';
import type { FolderTab } from './folder-tab.ts';
import type { PreviewLine } from './name-patterns.ts';
import PreviewDialog from './PreviewDialog.vue';
import { shownContent, shownName, type FolderRow } from './rows.ts';

const { folder } = defineProps<{ folder: FolderTab }>();

const offset = ref('+00:00:00:00');

const startText = (content: RowContent): string =>
  cellText(columnNamed(content.metadata.timecode ? 'timecode' : 'timeReference'), content);

function lineOf(row: FolderRow): PreviewLine {
  const [name, before] = [shownName(row), shownContent(row)];
  if (!before) return { name, results: [], edit: null, problem: row.stored.error };
  try {
    const cells = { timeReference: String(offsetStart(before.metadata, offset.value, before.sampleRate)) };
    const { content } = withCells(before, cells);
    const results = [
      { label: 'From', text: startText(before) },
      { label: 'to', text: startText(content) },
    ];
    return { name, results, edit: content === before ? null : { id: row.id, cells }, problem: null };
  } catch (error) {
    return { name, results: [], edit: null, problem: explain(error) };
  }
}

function preview(rows: FolderRow[]): PreviewLine[] {
  parseOffset(offset.value);
  return rows.map(lineOf);
}
</script>

<template>
  <PreviewDialog
    v-slot="{ isWrong }"
    title="Offset timecode"
    description="Moves the start of each file, as by +01:00:00:00, by -2f for two frames, or by 1.5s."
    verb="Offset"
    :folder="folder"
    :preview="preview"
  >
    <label for="timecode-offset">Offset</label>
    <input id="timecode-offset" v-model="offset" class="number" maxlength="32" :aria-invalid="isWrong" />
  </PreviewDialog>
</template>
