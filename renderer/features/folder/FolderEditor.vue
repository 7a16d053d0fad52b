<script setup lang="ts">
import { useEventListener } from '@vueuse/core';
import { isClipboardAction } from '../../../shared/actions.ts';
import { isModal } from '../../services/dialogs.ts';
import { isTextField } from '../../services/focus.ts';
import { actionForKey } from '../../services/keys.ts';
import { reportProblem, say } from '../../services/notices.ts';
import { plural } from '../../ui/format.ts';
import { clearCells, hasEditableCells } from './cell-edits.ts';
import type { FolderTab } from './folder-tab.ts';
import FolderBanners from './FolderBanners.vue';
import FolderGrid from './FolderGrid.vue';
import FolderToolbar from './FolderToolbar.vue';

const { folder } = defineProps<{ folder: FolderTab }>();

// It brings a CSV parser and the code pages, which the window's start can do without.
let cells: typeof import('./clipboard.ts') | undefined;
const loading = import('./clipboard.ts').then((loaded) => (cells = loaded));

/** The page may read the clipboard only in the system's own events, so their keys are kept from the table of actions. */
function leaveClipboardKeys(event: KeyboardEvent): void {
  const action = actionForKey(event);
  if (action && isClipboardAction(action)) event.stopPropagation();
}
useEventListener(document, 'keydown', leaveClipboardKeys);

useEventListener(['copy', 'cut', 'paste'], (event) => {
  const isForText = isTextField(document.activeElement) || (event.type !== 'paste' && String(getSelection()) !== '');
  if (isForText || isModal() || !folder.current || !event.clipboardData) return;
  event.preventDefault();
  if (event.type === 'paste') {
    const text = event.clipboardData.getData('text/plain');
    loading.then(({ pasteText }) => pasteText(folder, text)).catch(reportProblem);
  } else if (cells) {
    event.clipboardData.setData('text/plain', cells.copiedText(folder));
    say(`Copied ${plural(folder.selection.ids.size, 'row')}`);
    if (event.type === 'cut' && hasEditableCells(folder)) clearCells(folder);
  }
});
</script>

<template>
  <main class="folder">
    <h1 class="unseen">{{ folder.folder.place.name }}</h1>
    <FolderToolbar :folder="folder" />
    <FolderBanners :folder="folder" />
    <div class="table">
      <FolderGrid :folder="folder" />
      <div v-if="folder.view.order.length === 0 && folder.state.phase === 'read'" class="empty">
        <p v-if="folder.rows.count === 0">This folder holds no audio files that Earmark reads.</p>
        <template v-else>
          <p>No file matches.</p>
          <button @click="folder.view.showAll()">Show all files</button>
        </template>
      </div>
    </div>
    <slot />
  </main>
</template>

<style scoped>
.folder,
.table {
  position: relative;
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
}
.empty {
  position: absolute;
  inset: 52px 0 0;
  width: fit-content;
  height: fit-content;
}
.empty button {
  margin-top: 10px;
  color: var(--text);
}
</style>
