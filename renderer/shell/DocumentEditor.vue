<script setup lang="ts">
import { useElementSize } from '@vueuse/core';
import { computed, onMounted, provide, useTemplateRef } from 'vue';
import type { EditorDocument } from '../document/editor-document.ts';
import { DOCUMENT } from '../document/use-document.ts';
import { recorder } from '../features/recording/recorder.ts';
import TakeView from '../features/recording/TakeView.vue';
import SpectrogramBar from '../features/spectrogram/SpectrogramBar.vue';
import FileOverview from '../features/waveform/FileOverview.vue';
import WaveformView from '../features/waveform/WaveformView.vue';
import { isModal } from '../services/dialogs.ts';
import { focusOn } from '../services/focus.ts';
import { panes } from '../services/panes.ts';
import { preferences } from '../services/preferences.ts';
import PanelDivider from '../ui/PanelDivider.vue';
import DocumentBanners from './DocumentBanners.vue';
import DocumentPanels from './DocumentPanels.vue';
import EditorToolbar from './EditorToolbar.vue';
import { BARS } from './parts.ts';
import PropertiesPanel from './PropertiesPanel.vue';

const MIN_PANEL_PIXELS = 120;
const MIN_WAVEFORM_PIXELS = 270;

const props = defineProps<{ doc: EditorDocument }>();
provide(DOCUMENT, props.doc);

const { height } = useElementSize(useTemplateRef('stack'), { width: 0, height: innerHeight });
const { height: barsHeight } = useElementSize(useTemplateRef('bars'));
const mostPanelPixels = computed(() =>
  Math.max(MIN_PANEL_PIXELS, Math.round(height.value - barsHeight.value) - MIN_WAVEFORM_PIXELS),
);

onMounted(() => isModal() || focusOn('waveform'));
</script>

<template>
  <main class="editor">
    <h1 class="unseen">{{ doc.file.name }}</h1>
    <EditorToolbar />
    <DocumentBanners />
    <div class="body">
      <div
        ref="stack"
        class="stack"
        :style="{ '--panel-height': `${Math.min(preferences.panelHeight, mostPanelPixels)}px` }"
      >
        <FileOverview />
        <WaveformView>
          <TakeView
            v-if="recorder.state.outline && recorder.state.document === doc"
            :outline="recorder.state.outline"
          />
        </WaveformView>
        <div ref="bars">
          <SpectrogramBar v-if="preferences.spectrogram && doc.hasAudio" />
          <component :is="BARS[panes.bar]" v-if="panes.bar" />
        </div>
        <PanelDivider
          v-model="preferences.panelHeight"
          label="Height of the lists"
          :least="MIN_PANEL_PIXELS"
          :most="mostPanelPixels"
        />
        <DocumentPanels style="height: var(--panel-height)" />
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
  position: relative;
  container-type: inline-size;
}
</style>
