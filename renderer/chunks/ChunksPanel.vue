<script setup lang="ts">
import { ChevronDown, ChevronRight, Trash2, Undo2 } from '@lucide/vue';
import { computedAsync } from '@vueuse/core';
import { computed, ref, shallowReactive, useTemplateRef } from 'vue';
import { fromJson } from '../../shared/ipc.ts';
import { request } from '../app/bridge.ts';
import { reportProblem } from '../app/notices.ts';
import { useDocument } from '../document/use-document.ts';
import { formatCount } from '../ui/format.ts';
import { rowAfterKey } from '../ui/list-keys.ts';
import VirtualList from '../ui/VirtualList.vue';
import { chunkRows, type ChunkRow } from './chunk-rows.ts';
import ChunkDetail from './ChunkDetail.vue';

defineProps<{ tools: HTMLElement }>();
const doc = useDocument();
const list = useTemplateRef('list');

const tree = computedAsync(async () => fromJson(await request('listChunks', { document: doc.file.handle })), [], {
  onError: reportProblem,
});
const toggled = shallowReactive(new Set<string>());
const rows = computed(() => chunkRows(tree.value, doc.facts.vendorChunks, toggled));
const chosenKey = ref('');
const currentRow = computed(() =>
  Math.max(
    0,
    rows.value.findIndex(({ key }) => key === chosenKey.value),
  ),
);
const current = computed((): ChunkRow | undefined => rows.value[currentRow.value]);

const isRemoved = (row?: ChunkRow): boolean =>
  row?.vendorKey !== undefined && doc.draft.removedChunks.includes(row.vendorKey);
const toggleOpen = ({ key }: ChunkRow): unknown => toggled.delete(key) || toggled.add(key);

function toggleRemoved(): void {
  const key = current.value?.vendorKey;
  const { removedChunks } = doc.draft;
  if (key === undefined) return;
  if (removedChunks.includes(key))
    doc.change('Keep chunk', { removedChunks: removedChunks.filter((other) => other !== key) });
  else doc.change('Remove chunk', { removedChunks: [...removedChunks, key] });
}

function onKeyDown(event: KeyboardEvent): void {
  const row = rowAfterKey(event, currentRow.value, rows.value.length);
  if (row !== null) {
    chosenKey.value = rows.value[row].key;
    list.value?.reveal(row);
  } else if (current.value?.open !== undefined && event.key === (current.value.open ? 'ArrowLeft' : 'ArrowRight'))
    toggleOpen(current.value);
  else if (event.key === 'Delete' || event.key === 'Backspace') toggleRemoved();
  else return;
  event.preventDefault();
}
</script>

<template>
  <Teleport :to="tools">
    <button
      class="quiet"
      title="Chunks that Earmark keeps without interpreting can be left out when you save"
      :disabled="current?.vendorKey === undefined"
      @click="toggleRemoved"
    >
      <component :is="isRemoved(current) ? Undo2 : Trash2" />{{ isRemoved(current) ? 'Keep chunk' : 'Remove chunk' }}
    </button>
  </Teleport>
  <div class="tree">
    <div class="cells head muted" aria-hidden="true"><span>Chunk</span><span>Offset</span><span>Size</span></div>
    <VirtualList
      ref="list"
      v-slot="{ item: row, index }"
      role="tree"
      aria-label="Chunks"
      :aria-activedescendant="current && `chunk-${currentRow}`"
      data-focus="chunks"
      :items="rows"
      :row-pixels="24"
      @keydown="onKeyDown"
    >
      <div
        :id="`chunk-${index}`"
        role="treeitem"
        class="cells number"
        :aria-level="row.depth + 1"
        :aria-expanded="row.open"
        :aria-selected="index === currentRow"
        @click="chosenKey = row.key"
        @dblclick="toggleOpen(row)"
      >
        <span class="row name" :style="{ paddingLeft: `${Math.min(row.depth, 6) * 12}px` }">
          <span class="twist muted" @click="toggleOpen(row)" @dblclick.stop
            ><component :is="row.open ? ChevronDown : ChevronRight" v-if="row.open !== undefined"
          /></span>
          <component :is="isRemoved(row) ? 'del' : 'span'" class="clipped id">{{ row.name }}</component>
        </span>
        <span class="muted">{{ row.chunk ? formatCount(row.chunk.offset) : 'carried' }}</span>
        <span>{{ formatCount(row.size) }}</span>
      </div>
    </VirtualList>
  </div>
  <ChunkDetail v-if="current?.chunk" :key="current.key" :chunk="current.chunk" />
  <p v-else-if="current" class="empty">
    This chunk belongs to another format. It travels in the carrier, and returns when the file is converted back.
  </p>
</template>

<style scoped>
.tree {
  display: flex;
  flex: 0 0 min(330px, 50%);
  flex-direction: column;
  border-right: 1px solid var(--line);
}
.cells {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto 96px;
  align-items: center;
  height: 24px;
  padding: 0 10px 0 6px;
  text-align: right;
}
.head {
  flex: none;
  padding-left: 14px;
  border-bottom: 1px solid var(--line);
  font-size: 11.5px;
}
.head > :first-child {
  text-align: left;
}
[role='treeitem']:hover {
  background: var(--hover);
}
.cells[aria-selected='true'] {
  background: var(--chosen);
}
.name {
  gap: 2px;
}
.twist {
  display: flex;
  flex: none;
  width: 14px;
}
.twist svg {
  width: 13px;
}
.id {
  font: 12px var(--mono);
}
del {
  color: var(--danger);
}
</style>
