<script setup lang="ts">
import { useEventListener } from '@vueuse/core';
import { computed, ref, watch } from 'vue';
import { activeDocument } from '../document/documents.ts';
import FolderEditor from '../features/folder/FolderEditor.vue';
import { activeFolder } from '../features/folder/folders.ts';
import InstrumentPane from '../features/instrument/InstrumentPane.vue';
import { withKeyboard } from '../features/instrument/row-notes.ts';
import { isImage, takeCover } from '../features/properties/cover.ts';
import { recorder } from '../features/recording/recorder.ts';
import RecordingBar from '../features/recording/RecordingBar.vue';
import { menuState } from '../services/actions.ts';
import { request, sendDroppedFiles } from '../services/bridge.ts';
import { isTextField } from '../services/focus.ts';
import DialogHost from './DialogHost.vue';
import DocumentEditor from './DocumentEditor.vue';
import DocumentTabs from './DocumentTabs.vue';
import { guardAltRelease, onKeyDown } from './keyboard.ts';
import NoticeStack from './NoticeStack.vue';
import StartScreen from './StartScreen.vue';
import StatusBar from './StatusBar.vue';
import { activeTab } from './tabs.ts';

const title = computed(() => {
  const tab = activeTab.value;
  return tab ? `${tab.dirty ? '• ' : ''}${tab.name} – Earmark` : 'Earmark';
});
watch(
  () => JSON.stringify([title.value, activeTab.value?.path, menuState()]),
  () =>
    request('setMenuState', {
      ...menuState(),
      title: title.value,
      document: activeDocument.value?.handle,
      folder: activeFolder.value?.handle,
    }),
  { immediate: true },
);

const dropping = ref(false);
useEventListener('keydown', onKeyDown);
guardAltRelease();
useEventListener('contextmenu', ({ target }) => isTextField(target) && request('showContextMenu', []));
useEventListener('dragover', (event) => {
  dropping.value = event.dataTransfer?.types.includes('Files') ?? false;
  if (dropping.value) event.preventDefault();
});
useEventListener('dragleave', ({ relatedTarget }) => relatedTarget || (dropping.value = false));
useEventListener('drop', (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  dropping.value = false;
  if (files.length === 0) return;
  event.preventDefault();
  const [image, document] = [files.length === 1 && isImage(files[0]), activeDocument.value];
  void (image && document ? takeCover(document, files[0]) : sendDroppedFiles(files));
});
</script>

<template>
  <div class="window">
    <DocumentTabs v-if="activeTab" />
    <DocumentEditor v-if="activeDocument" :key="activeDocument.handle" :doc="activeDocument" />
    <FolderEditor v-else-if="activeFolder" :key="`folder ${activeFolder.handle}`" :folder="activeFolder">
      <InstrumentPane v-if="withKeyboard.has(activeFolder)" :folder="activeFolder" />
    </FolderEditor>
    <StartScreen v-else />
    <RecordingBar v-if="recorder.isBusy || recorder.state.isListening" />
    <StatusBar />
    <NoticeStack />
    <DialogHost />
    <div v-if="dropping" class="drop-veil">
      <p>Drop audio or a folder to open it, a list to import it, or an image as the cover</p>
    </div>
  </div>
</template>

<style scoped>
.window {
  display: flex;
  flex-direction: column;
  height: 100vh;
}
.drop-veil {
  position: fixed;
  z-index: 30;
  inset: 6px;
  display: grid;
  place-content: center;
  border: 2px dashed var(--accent);
  border-radius: 10px;
  background: var(--selection);
  pointer-events: none;
}
.drop-veil p {
  padding: 10px 18px;
  border-radius: 8px;
  background: var(--accent);
  color: var(--on-accent);
  font-size: 14px;
}
</style>
