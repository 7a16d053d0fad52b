<script setup lang="ts">
import { ChevronDown, ChevronUp } from '@lucide/vue';
import { useTimeoutFn } from '@vueuse/core';
import { computed, onMounted, shallowRef, useTemplateRef, watch } from 'vue';
import { groupBy } from '../../../shared/model/group-by.ts';
import { nextMarkerId, type Marker } from '../../../shared/model/metadata.ts';
import { hasTracks } from '../../../shared/model/tracks.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { panes } from '../../services/panes.ts';
import { preferences } from '../../services/preferences.ts';
import InlineEditor from '../../ui/InlineEditor.vue';
import { rowAfterKey } from '../../ui/list-keys.ts';
import VirtualList from '../../ui/VirtualList.vue';
import { goToMarker } from '../annotations/marker-edits.ts';
import { filterMarkers } from '../annotations/marker-filter.ts';
import { player } from '../playback/player.ts';
import { markerColumns } from './marker-columns.ts';
import { sortMarkers } from './marker-rows.ts';
import { useListPaste } from './use-list-paste.ts';

const ROW_PIXELS = 24;
/** The longest that systems wait, by default, for the second click of a double click. */
const DOUBLE_CLICK_MS = 500;
const [NAME_COLUMN, TIME_COLUMN] = [1, 2];

const doc = useDocument();
const list = useTemplateRef('list');
useListPaste(doc);

const comments = computed(() => groupBy(doc.metadata.comments, ({ markerId }) => markerId));
const commentsOf = ({ id }: Marker): string[] => comments.value.get(id)?.map(({ text }) => text) ?? [];
const allColumns = markerColumns(doc, commentsOf, () => preferences.showFrames);
const hasBands = computed(() => doc.metadata.markers.some(({ band }) => band));
const isAlbum = computed(() => hasTracks(doc.metadata.markers));
const columns = computed(() =>
  allColumns.filter(({ sortKey }) => (hasBands.value || sortKey !== 'band') && (isAlbum.value || sortKey !== 'artist')),
);
const lastWidths = computed(
  () => `${hasBands.value ? '128px ' : ''}${isAlbum.value ? 'minmax(60px, 2fr) ' : ''}minmax(60px, 3fr)`,
);

const sort = shallowRef({ column: TIME_COLUMN, descending: false });
watch([hasBands, isAlbum], () => (sort.value = { column: TIME_COLUMN, descending: false }), { flush: 'sync' });
const rows = computed(() => {
  const order = { key: columns.value[sort.value.column].sortKey, descending: sort.value.descending };
  return sortMarkers(filterMarkers(doc.metadata, panes.markerFilter), (marker) => commentsOf(marker).join(' '), order);
});
const currentRow = computed(() => {
  // Read once, as each read of a reactive property is tracked.
  const { currentId } = doc;
  return rows.value.findIndex(({ id }) => id === currentId);
});
const idWidth = computed(() => `${26 + 8 * String(nextMarkerId(doc.metadata.markers)).length}px`);
const editing = shallowRef<{ id: number; column: number } | null>(null);
/** The marker from which Shift extends the selection. */
let anchorId: number | null = null;

const revealCurrent = (): unknown => currentRow.value >= 0 && list.value?.reveal(currentRow.value);
watch(currentRow, revealCurrent, { flush: 'post' });
onMounted(revealCurrent);

// What the filter hides is deselected, so that no key moves or changes a marker that the table does not show.
watch(
  () => panes.markerFilter,
  () => {
    const shown = rows.value.flatMap(({ id }) => (doc.selectedIds.has(id) ? id : []));
    if (shown.length < doc.selectedIds.size) doc.selectMarkers(shown, doc.currentId ?? undefined);
  },
);

const lateJump = useTimeoutFn(
  (id: number) => doc.currentId === id && doc.currentMarker && goToMarker(doc, doc.currentMarker),
  DOUBLE_CLICK_MS,
  { immediate: false },
);

/** During playback, a click moves the playhead only once it is sure not to be the start of a double click. */
function onClick(row: number, event: MouseEvent): void {
  lateJump.stop();
  if (editing.value) return;
  if (!player.playing || event.shiftKey || event.ctrlKey || event.metaKey) return choose(row, event);
  anchorId = rows.value[row].id;
  doc.selectMarkers([anchorId]);
  if (event.detail <= 1) lateJump.start(anchorId);
}

function sortBy(column: number): void {
  sort.value = { column, descending: sort.value.column === column && !sort.value.descending };
}

function choose(row: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
  const marker = rows.value[row];
  const { selectedIds } = doc;
  const anchor = selectedIds.size > 1 ? rows.value.findIndex(({ id }) => id === anchorId) : currentRow.value;
  if (shiftKey && anchor >= 0) {
    anchorId = rows.value[anchor].id;
    const range = rows.value.slice(Math.min(anchor, row), Math.max(anchor, row) + 1);
    return doc.selectMarkers(
      range.map(({ id }) => id),
      marker.id,
    );
  }
  anchorId = marker.id;
  if (!ctrlKey && !metaKey) return goToMarker(doc, marker);
  doc.selectMarkers(
    selectedIds.has(marker.id) ? [...selectedIds].filter((id) => id !== marker.id) : [...selectedIds, marker.id],
  );
}

function edit(id: number | null, column: number): void {
  if (id === null || !columns.value[column]?.write) return;
  lateJump.stop();
  editing.value = { id, column };
  revealCurrent();
}

function endEditing(by: 'key' | 'blur'): void {
  editing.value = null;
  if (by === 'key') list.value?.focus();
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.target !== event.currentTarget) return;
  const row = rowAfterKey(event, currentRow.value, rows.value.length);
  if (row !== null) choose(row, event);
  else if (event.key === 'Enter' || event.key === 'F2') edit(doc.currentId, NAME_COLUMN);
  else if (event.key === 'a' && (event.ctrlKey || event.metaKey))
    doc.selectMarkers(
      rows.value.map(({ id }) => id),
      doc.currentId ?? undefined,
    );
  else return;
  event.preventDefault();
}

function showMenu(row: number, event: MouseEvent): void {
  if (editing.value) return;
  const { id } = rows.value[row];
  if (!doc.selectedIds.has(id)) {
    if (player.playing) doc.selectMarkers([id]);
    else choose(row, event);
  }
  void request('showContextMenu', [
    ['rename', 'renameMany', 'startTracks', 'nearestCrossing'],
    ['removeMarkers', 'deleteRegionAudio', 'silenceRegionAudio'],
  ]);
}
</script>

<template>
  <div class="table">
    <VirtualList
      ref="list"
      role="grid"
      aria-label="Markers"
      aria-multiselectable="true"
      :aria-rowcount="rows.length + 1"
      :aria-activedescendant="currentRow >= 0 ? `marker-${doc.currentId}` : undefined"
      data-focus="markers"
      :items="rows"
      :row-pixels="ROW_PIXELS"
      :head-pixels="ROW_PIXELS"
      @keydown="onKeyDown"
    >
      <template #head>
        <div role="row" aria-rowindex="1" class="cells head">
          <div
            v-for="({ title, numeric }, column) in columns"
            :key="title"
            role="columnheader"
            :aria-sort="sort.column !== column ? undefined : sort.descending ? 'descending' : 'ascending'"
          >
            <button :class="{ numeric }" @click="sortBy(column)">
              {{ title }}<component :is="sort.descending ? ChevronDown : ChevronUp" v-if="sort.column === column" />
            </button>
          </div>
        </div>
      </template>
      <template #default="{ item: marker, index }">
        <div
          :id="`marker-${marker.id}`"
          role="row"
          class="cells"
          :class="{ current: marker.id === doc.currentId }"
          :aria-rowindex="index + 2"
          :aria-selected="doc.selectedIds.has(marker.id)"
          @click="onClick(index, $event)"
          @contextmenu="showMenu(index, $event)"
        >
          <div
            v-for="({ title, numeric, show, editable = show, write, multiline }, column) in columns"
            :key="title"
            role="gridcell"
            class="clipped"
            :class="{ numeric, muted: column === 0 }"
            @dblclick="edit(marker.id, column)"
          >
            <InlineEditor
              v-if="editing?.id === marker.id && editing.column === column"
              :key="marker.id"
              :label="title"
              :multiline="multiline"
              :value="editable(marker)"
              :commit="(text) => write?.(marker, text)"
              @done="endEditing"
              @tab="edit(marker.id, column + $event)"
            />
            <template v-else>{{ show(marker) }}</template>
          </div>
        </div>
      </template>
    </VirtualList>
    <p v-if="rows.length === 0" class="empty">
      <template v-if="doc.metadata.markers.length > 0">No marker matches the filter.</template>
      <template v-else>No markers yet. Press <kbd>M</kbd> to add one at the cursor, also while playing.</template>
    </p>
  </div>
</template>

<style scoped>
.table {
  position: relative;
  display: flex;
  flex: 1;
}
.cells {
  display: grid;
  grid-template-columns: v-bind(idWidth) minmax(128px, 2fr) 98px 102px 92px v-bind(lastWidths);
  height: 24px;
  line-height: 24px;
}
.cells:not(.head):hover {
  background: var(--hover);
}
.cells.cells[aria-selected='true'] {
  background: var(--chosen);
}
:focus-visible .cells.current {
  box-shadow: inset 2px 0 var(--accent);
}
[role='gridcell'] {
  padding: 0 9px;
}
[role='gridcell']:has(input) {
  display: flex;
  align-items: center;
  padding: 0 3px;
}
[role='gridcell']:has(textarea) {
  position: relative;
  overflow: visible;
}
[role='gridcell'] textarea {
  position: absolute;
  inset: 0 3px auto;
  width: calc(100% - 6px);
}
.numeric {
  font-variant-numeric: tabular-nums;
  text-align: right;
}
.head {
  position: sticky;
  z-index: 1;
  top: 0;
  background: var(--canvas);
  box-shadow: inset 0 -1px var(--line);
}
.head button {
  display: flex;
  justify-content: flex-start;
  gap: 2px;
  width: 100%;
  height: 23px;
  padding: 0 9px;
  border: 0;
  border-radius: 0;
  background-color: transparent;
  color: var(--muted);
  font-size: 11.5px;
}
.head button.numeric {
  flex-direction: row-reverse;
}
.head svg {
  width: 12px;
}
.empty {
  position: absolute;
  inset: 24px 0 0;
  height: fit-content;
  pointer-events: none;
}
</style>
