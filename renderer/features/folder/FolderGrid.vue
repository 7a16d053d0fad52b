<script setup lang="ts">
import { useElementSize, useEventListener, useTimeoutFn } from '@vueuse/core';
import { computed, onBeforeUnmount, onMounted, shallowRef, useTemplateRef, watch, watchEffect } from 'vue';
import { runAction } from '../../services/actions.ts';
import { request } from '../../services/bridge.ts';
import { isModal } from '../../services/dialogs.ts';
import { allFieldsRead, commitTyping, isTextField } from '../../services/focus.ts';
import { preferences } from '../../services/preferences.ts';
import { afterPaint } from '../../ui/canvas.ts';
import { rowAfterKey } from '../../ui/list-keys.ts';
import VirtualList from '../../ui/VirtualList.vue';
import { canEditCell, editCell } from './actions.ts';
import type { FolderTab } from './folder-tab.ts';
import { defaultWidth } from './grid-columns.ts';
import GridHead from './GridHead.vue';
import GridRow from './GridRow.vue';

const ROW_PIXELS = 26;
/** Rows that move by this many in one step pass too quickly to be looked at, so their audio is read once they rest. */
const FLYING_ROWS = 3;
const REST_MILLISECONDS = 120;

const { folder } = defineProps<{ folder: FolderTab }>();
const { selection, view, state, rows, scroll } = folder;

const list = useTemplateRef('list');
const scroller = computed(() => (list.value as { $el?: HTMLElement } | null)?.$el);
const { height } = useElementSize(scroller);
const top = shallowRef(scroll.top);
const headRows = computed(() => (state.showsFilters ? 2 : 1));
const pageRows = computed(() => Math.max(1, Math.floor(height.value / ROW_PIXELS) - headRows.value));
const firstInSight = computed(() => Math.floor(top.value / ROW_PIXELS));
const widths = computed(() =>
  folder.columns.map((column) => preferences.folderWidths[column.id] ?? defaultWidth(column)),
);
const currentIndex = computed(() => view.order.indexOf(selection.currentId ?? 0));
const isCurrentInSight = computed(
  () => Math.abs(currentIndex.value - firstInSight.value - pageRows.value / 2) <= pageRows.value / 2 + 1,
);

const flight = useTimeoutFn(() => {}, REST_MILLISECONDS, { immediate: false });
watch(
  () => (flight.isPending.value ? [] : view.order.slice(firstInSight.value, firstInSight.value + pageRows.value + 2)),
  (ids) => folder.show(ids),
  { immediate: true },
);

/** It runs before the list adds its rows, after which reading the offset would lay the page out once more. */
function onScroll(): void {
  const { scrollLeft: left = 0, scrollTop = 0 } = scroller.value ?? {};
  Object.assign(scroll, { left, top: scrollTop });
  if (Math.abs(scrollTop - top.value) >= FLYING_ROWS * ROW_PIXELS) flight.start();
  top.value = scrollTop;
}

function reveal(): void {
  const element = scroller.value;
  if (!element || currentIndex.value < 0) return;
  const [y, room] = [currentIndex.value * ROW_PIXELS, element.clientHeight - (headRows.value + 1) * ROW_PIXELS];
  element.scrollTop = Math.min(y, Math.max(element.scrollTop, y - room));
  if (selection.column === 0) return;
  // The names stay at the left, over what is scrolled beneath them.
  const x = widths.value.slice(0, selection.column).reduce((sum, width) => sum + width, 0);
  const right = x + widths.value[selection.column];
  element.scrollLeft = Math.min(x - widths.value[0], Math.max(element.scrollLeft, right - element.clientWidth));
}

watch([() => selection.currentId, () => selection.column, () => state.editing], reveal, { flush: 'post' });
watchEffect(() => state.editing && state.editing.id !== selection.currentId && (state.editing = null));
// The table's keys need the focus, which a dialog that closes can leave nowhere.
watch(isModal, () => afterPaint(() => isModal() || document.activeElement !== document.body || list.value?.focus()));
onMounted(() => {
  scroller.value?.scrollTo(scroll);
  if (!isModal()) list.value?.focus();
});
onBeforeUnmount(() => {
  state.editing = null;
  folder.show(null);
});

function cellAt({ target }: MouseEvent): { id: number; column: number } | null {
  if (!(target instanceof Element) || isTextField(target)) return null;
  const id = target.closest<HTMLElement>('[data-row]')?.dataset.row;
  const column = target.closest<HTMLElement>('[data-column]')?.dataset.column;
  return id === undefined ? null : { id: Number(id), column: Number(column ?? selection.column) };
}

let isDragging = false;

function onMouseDown(event: MouseEvent): void {
  const cell = cellAt(event);
  if (!cell) return;
  // The text that is being typed belongs to the rows that are selected now.
  commitTyping();
  list.value?.focus();
  isDragging = event.button === 0;
  if (event.shiftKey) selection.extendTo(view.order, cell.id, cell.column);
  else if (event.button === 0 && (event.ctrlKey || event.metaKey)) selection.toggle(cell.id, cell.column);
  else if (event.button === 0 || !selection.ids.has(cell.id)) selection.goTo(cell.id, cell.column);
  else if (cell.column < selection.firstColumn || cell.column > selection.lastColumn) selection.goToColumn(cell.column);
}

function onMouseOver(event: MouseEvent): void {
  const cell = isDragging && event.buttons === 1 && !event.ctrlKey && !event.metaKey && cellAt(event);
  if (!cell || (cell.id === selection.currentId && cell.column === selection.column)) return;
  selection.extendTo(view.order, cell.id, cell.column);
}
useEventListener('mouseup', () => (isDragging = false));

function onDoubleClick(event: MouseEvent): void {
  const cell = cellAt(event);
  if (cell && cell.column > 0 && canEditCell(folder)) editCell(folder);
  else if (cell) {
    selection.goTo(cell.id);
    runAction('openRows');
  }
}

function showMenu(event: MouseEvent): void {
  if (isTextField(event.target)) return;
  const isHead = event.target instanceof Element && event.target.closest('[role=columnheader]');
  void request(
    'showContextMenu',
    isHead
      ? [['chooseColumns', 'columnFilters']]
      : [
          ['openRows', 'editCell'],
          ['copy', 'paste', 'fillDown', 'remove', 'revertRows'],
          ['fillFromNames', 'renameFiles'],
          ['findRowLoops', 'detectRootNotes', 'crossfadeRows', 'exportRows', 'repairRows'],
        ],
  );
}

function moveBy(event: KeyboardEvent): boolean {
  const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
  const [last, toEnd] = [view.order.length - 1, ctrlKey || metaKey];
  const across = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (across && !altKey) {
    const wanted = selection.column + across * (toEnd ? folder.columns.length : 1);
    selection.goToColumn(Math.max(0, Math.min(folder.columns.length - 1, wanted)), shiftKey);
    return true;
  }
  const leap = { PageUp: -pageRows.value, PageDown: pageRows.value, ...(toEnd && { ArrowUp: -last, ArrowDown: last }) }[
    key
  ];
  const index = leap === undefined ? rowAfterKey(event, currentIndex.value, last + 1) : currentIndex.value + leap;
  if (index === null || last < 0) return false;
  const id = view.order[Math.max(0, Math.min(last, index))];
  if (shiftKey) selection.extendTo(view.order, id);
  else selection.goTo(id);
  reveal();
  return true;
}

/** As in a spreadsheet, an arrow up or down enters the text and moves on. */
async function leaveEditor(event: KeyboardEvent): Promise<void> {
  const isUpOrDown = event.key === 'ArrowUp' || event.key === 'ArrowDown';
  if (!isUpOrDown || event.isComposing || !state.editing || !(event.target instanceof HTMLInputElement)) return;
  event.preventDefault();
  if (!(await allFieldsRead())) return;
  endEditing('key');
  moveBy(event);
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.target !== event.currentTarget) return void leaveEditor(event);
  const { key, ctrlKey, metaKey } = event;
  // AltGr, with which some layouts type, comes with Ctrl on Windows.
  const isText = /^\S$/u.test(key) && !metaKey && (!ctrlKey || event.getModifierState('AltGraph'));
  if (key === 'Enter') runAction('openRows');
  else if (key === 'F2') runAction('editCell');
  else if (isText && selection.column > 0 && canEditCell(folder)) editCell(folder, key);
  else if (!moveBy(event)) return;
  event.preventDefault();
}

function endEditing(by: 'key' | 'blur'): void {
  state.editing = null;
  if (by === 'key') list.value?.focus();
}

/** Goes on to the nearest cell on that side that can be edited. */
function editNext(by: -1 | 1): void {
  const places = folder.columns.flatMap(({ field }, place) => (field?.write ? place : []));
  const next = by > 0 ? places.find((at) => at > selection.column) : places.findLast((at) => at < selection.column);
  if (next === undefined) return;
  selection.goToColumn(next);
  editCell(folder);
}
</script>

<template>
  <VirtualList
    ref="list"
    class="grid"
    role="grid"
    data-focus="table"
    aria-label="Files"
    aria-multiselectable="true"
    :aria-busy="state.phase === 'reading'"
    :aria-rowcount="view.order.length + headRows"
    :aria-activedescendant="
      currentIndex >= 0 && isCurrentInSight ? `cell-${selection.currentId}-${selection.column}` : undefined
    "
    :style="{ '--columns': widths.map((width) => `${width}px`).join(' ') }"
    :items="view.order"
    :row-pixels="ROW_PIXELS"
    :head-pixels="headRows * ROW_PIXELS"
    @scroll.capture.passive="onScroll"
    @keydown="onKeyDown"
    @mousedown="onMouseDown"
    @mouseover="onMouseOver"
    @dblclick="onDoubleClick"
    @contextmenu="showMenu"
  >
    <template #head><GridHead :folder="folder" /></template>
    <template #default="{ item: id, index }">
      <GridRow
        v-if="rows.get(id)"
        :key="id"
        :folder="folder"
        :row="rows.get(id)!"
        :aria-rowindex="index + headRows + 1"
        :is-selected="selection.ids.has(id)"
        :is-current="selection.currentId === id"
        @done="endEditing"
        @tab="editNext"
      />
    </template>
  </VirtualList>
</template>

<style scoped>
.grid.grid {
  --cursor: var(--field-line);
  overflow: auto;
  outline: none;
  background: var(--canvas);
}
.grid.grid:focus {
  --cursor: var(--focus);
}
.grid :deep(.cells) {
  display: grid;
  grid-template-columns: var(--columns);
  width: fit-content;
  min-width: 100%;
}
</style>
