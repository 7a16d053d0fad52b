<script setup lang="ts">
import { useElementSize } from '@vueuse/core';
import { computed, onMounted, provide, useTemplateRef } from 'vue';
import { dialog, question } from '../app/dialogs.ts';
import { focusOn, layout } from '../app/layout.ts';
import { preferences } from '../app/preferences.ts';
import DetectBar from '../markers/DetectBar.vue';
import PropertiesPanel from '../params/PropertiesPanel.vue';
import PanelDivider from '../ui/PanelDivider.vue';
import FileOverview from '../waveform/FileOverview.vue';
import WaveformView from '../waveform/WaveformView.vue';
import DocumentBanners from './DocumentBanners.vue';
import DocumentPanels from './DocumentPanels.vue';
import type { EditorDocument } from './editor-document.ts';
import EditorToolbar from './EditorToolbar.vue';
import { DOCUMENT } from './use-document.ts';

const LEAST_PANEL_PIXELS = 120;
const LEAST_WAVEFORM_PIXELS = 270;

const props = defineProps<{ doc: EditorDocument }>();
provide(DOCUMENT, props.doc);

const { height } = useElementSize(useTemplateRef('stack'), { width: 0, height: innerHeight });
const mostPanelPixels = computed(() => Math.max(LEAST_PANEL_PIXELS, Math.round(height.value) - LEAST_WAVEFORM_PIXELS));

onMounted(() => dialog.value || question.value || focusOn('waveform'));
</script>

<template>
  <main class="editor">
    <h1 class="unseen">{{ doc.file.name }}</h1>
    <EditorToolbar />
    <DocumentBanners />
    <div class="body">
      <div ref="stack" class="stack">
        <FileOverview />
        <WaveformView />
        <DetectBar v-if="layout.detecting" />
        <PanelDivider
          v-model="preferences.panelHeight"
          label="Height of the lists"
          :least="LEAST_PANEL_PIXELS"
          :most="mostPanelPixels"
        />
        <DocumentPanels :style="{ height: `${Math.min(preferences.panelHeight, mostPanelPixels)}px` }" />
      </div>
      <PropertiesPanel v-if="preferences.inspector" />
    </div>
  </main>
</template>

<style scoped>
.editor,
.stack,
.body {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
}
.body {
  flex-direction: row;
}
.stack {
  container-type: inline-size;
}
</style>
