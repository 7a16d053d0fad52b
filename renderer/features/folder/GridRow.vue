<script setup lang="ts">
import { CircleAlert, TriangleAlert, Volume2 } from '@lucide/vue';
import { computed } from 'vue';
import { withoutFlags } from '../../../shared/errors.ts';
import { seamFigures } from '../../../shared/model/seam.ts';
import { cellText } from '../../../shared/table/cells.ts';
import { sentence } from '../../ui/format.ts';
import InlineEditor from '../../ui/InlineEditor.vue';
import { audition } from './audition.ts';
import { partsOfName, setField, setName } from './cell-edits.ts';
import type { FolderTab } from './folder-tab.ts';
import { FILE_COLUMN, type GridColumn } from './grid-columns.ts';
import { isChanged, obstacleOf, savedContent, shownContent, shownName, type FolderRow } from './rows.ts';
import RowWaveform from './RowWaveform.vue';

const { folder, row, isSelected, isCurrent } = defineProps<{
  folder: FolderTab;
  row: FolderRow;
  isSelected: boolean;
  isCurrent: boolean;
}>();
const emit = defineEmits<{ done: [by: 'key' | 'blur']; tab: [by: -1 | 1] }>();

const content = computed(() => shownContent(row));
const name = computed(() => partsOfName(shownName(row)));
const problem = computed(() => withoutFlags(sentence(obstacleOf(row) ?? row.stored.error ?? '')));
const warnings = computed(() => withoutFlags(content.value?.warnings.map(({ message }) => message).join('\n') ?? ''));
const editing = computed(() => (folder.state.editing?.id === row.id ? folder.state.editing : null));

/** The cell's text on disk, if that is another. */
function textBefore({ field }: GridColumn, text: string): string | null {
  const saved = savedContent(row);
  if (!field || field.needs || !saved || saved === content.value) return null;
  return cellText(field, saved) === text ? null : cellText(field, saved);
}

const cells = computed(() =>
  folder.columns.slice(1).map((column) => {
    const { text } = folder.cell(row, column);
    const before = textBefore(column, text);
    const measured = column.field?.needs && folder.measures[column.field.needs].of(row);
    const seam = column.id === 'seam' ? folder.measures.seam.of(row) : null;
    const isWaiting = column.field?.needs !== undefined && measured === undefined;
    return {
      column,
      text: isWaiting ? '…' : column.id === 'warnings' ? withoutFlags(text) : text,
      title:
        before === null ? (seam ? seamFigures(seam) : text || undefined) : `${text}\nWas: ${before || 'empty'}`.trim(),
      style: {
        numeric: column.field?.isNumeric,
        muted: !column.field?.write,
        changed: before !== null,
        good: seam?.clean,
        doubtful:
          seam?.clean === false ||
          column.id === 'warnings' ||
          (column.id === 'damage' && !isWaiting && text !== 'none'),
      },
    };
  }),
);

function stateOf(place: number): Record<string, boolean> {
  const { selection } = folder;
  const isInSpan = isSelected && place >= selection.firstColumn && place <= selection.lastColumn;
  return { spanned: isInSpan, current: isCurrent && place === selection.column };
}

function commit(column: GridColumn, text: string): void {
  if (column === FILE_COLUMN) setName(folder, row, text);
  else setField(folder, column, text);
}

function typeFirstKey(): void {
  if (editing.value?.typed) document.execCommand('insertText', false, editing.value.typed);
}
</script>

<template>
  <div role="row" class="cells" :aria-selected="isSelected" :data-row="row.id">
    <div
      :id="`cell-${row.id}-0`"
      role="rowheader"
      class="name"
      data-column="0"
      :class="[stateOf(0), { changed: row.pending?.name !== undefined }]"
      :title="row.pending?.name === undefined ? row.stored.file : `${row.pending.name}\nWas: ${row.stored.file}`"
    >
      <span class="sign" :title="problem || warnings || undefined">
        <Volume2 v-if="audition.state.id === row.id" class="sounding" role="img" aria-label="playing" />
        <CircleAlert v-else-if="problem" class="danger" role="img" :aria-label="problem" />
        <span v-else-if="isChanged(row)" class="dot" role="img" aria-label="changed" />
        <TriangleAlert v-else-if="warnings" class="doubtful" role="img" aria-label="has warnings" />
      </span>
      <InlineEditor
        v-if="editing?.column === FILE_COLUMN.id"
        label="File name"
        :value="name[1]"
        :commit="(text) => commit(FILE_COLUMN, text)"
        @done="emit('done', $event)"
        @tab="emit('tab', $event)"
      />
      <template v-else>
        <span v-if="name[0]" class="clipped muted path">{{ name[0] }}</span>
        <span class="clipped">{{ name[1] + name[2] }}</span>
      </template>
    </div>
    <div
      v-if="!content"
      :id="`cell-${row.id}-${Math.max(1, folder.selection.column)}`"
      role="gridcell"
      class="clipped danger reason"
      :class="{ current: isCurrent && folder.selection.column > 0 }"
      :title="problem"
    >
      {{ problem }}
    </div>
    <div
      v-for="({ column, text, title, style }, index) in content ? cells : []"
      :id="`cell-${row.id}-${index + 1}`"
      :key="column.id"
      role="gridcell"
      class="clipped"
      :class="[style, stateOf(index + 1)]"
      :data-column="index + 1"
      :title="title"
    >
      <InlineEditor
        v-if="editing?.column === column.id"
        :label="column.label"
        :multiline="column.id === 'comment' || column.id === 'description'"
        :value="text"
        :always-commits="folder.selection.ids.size > 1"
        :commit="(typed) => commit(column, typed)"
        @vue:mounted="typeFirstKey"
        @done="emit('done', $event)"
        @tab="emit('tab', $event)"
      />
      <RowWaveform v-else-if="!column.field" :folder="folder" :row="row" />
      <template v-else>{{ text }}</template>
    </div>
  </div>
</template>

<style scoped>
.cells {
  --back: var(--canvas);
  height: 26px;
  background: var(--back);
  line-height: 25px;
}
.cells:hover {
  --back: var(--panel);
}
.cells[aria-selected='true'] {
  --back: color-mix(in srgb, var(--chosen) 55%, var(--canvas));
}
.cells > div {
  position: relative;
  padding: 0 8px;
  border-right: 1px solid var(--grid);
  border-bottom: 1px solid var(--grid);
  background-color: var(--back);
}
.cells > .spanned {
  --back: var(--chosen);
}
/* The corner marks a change for those who cannot tell the tint. */
.cells > .changed {
  background-image:
    linear-gradient(225deg, var(--marker) 5px, transparent 5.5px), linear-gradient(var(--region), var(--region));
  color: var(--text);
  font-weight: 550;
}
.cells > .current {
  box-shadow: inset 0 0 0 1.5px var(--cursor);
}
.cells > .name {
  position: sticky;
  z-index: 1;
  left: 0;
  display: flex;
  align-items: center;
  min-width: 0;
  padding-left: 0;
  border-right-color: var(--line);
}
.path {
  flex-shrink: 1000;
  min-width: 20px;
}
.sign {
  display: grid;
  flex: none;
  place-items: center;
  width: 24px;
}
.sign svg {
  width: 13px;
}
.dot {
  width: 7px;
  height: 7px;
  border-radius: 50%;
  background: var(--marker);
}
.sounding {
  color: var(--accent-text);
}
.reason {
  grid-column: 2 / -1;
}
.numeric {
  font-variant-numeric: tabular-nums;
  text-align: right;
}
.cells .good {
  color: var(--good);
}
.cells .doubtful {
  color: var(--warning);
}
.cells > [role='gridcell']:has(.inline-editor) {
  padding: 0;
  overflow: visible;
}
[role='gridcell'] > .inline-editor {
  position: absolute;
  z-index: 2;
  inset: 0 auto auto 0;
  min-height: 25px;
  padding-inline: 7px;
  font-weight: 400;
}
</style>
