<script setup lang="ts">
import {
  FileOutput,
  FolderOpen,
  FolderSync,
  Magnet,
  MoveHorizontal,
  PanelRight,
  Pause,
  Play,
  Rainbow,
  Redo2,
  Repeat,
  Save,
  ScanSearch,
  SkipBack,
  Square,
  Undo2,
  ZoomIn,
  ZoomOut,
} from '@lucide/vue';
import ListeningButton from '../features/playback/ListeningButton.vue';
import { player } from '../features/playback/player.ts';
import PositionDisplay from '../features/playback/PositionDisplay.vue';
import RecordButton from '../features/recording/RecordButton.vue';
import ActionButton from '../ui/ActionButton.vue';
import ToolBar from '../ui/ToolBar.vue';
</script>

<template>
  <ToolBar label="Main">
    <div class="group">
      <ActionButton action="open" :icon="FolderOpen" class="spare" />
      <ActionButton action="save" :icon="Save" />
      <ActionButton action="exportCopy" :icon="FileOutput" />
      <ActionButton action="batch" :icon="FolderSync" class="spare" />
    </div>
    <div class="group">
      <ActionButton action="undo" :icon="Undo2" />
      <ActionButton action="redo" :icon="Redo2" />
    </div>
    <div class="group">
      <ActionButton action="toStart" :icon="SkipBack" class="spare" />
      <ActionButton action="play" :icon="player.playing ? Pause : Play" :pressed="player.playing" class="play" />
      <ActionButton action="stop" :icon="Square" class="spare" />
      <ActionButton action="playLoop" :icon="Repeat" :pressed="player.looping" />
      <RecordButton />
      <ListeningButton />
    </div>
    <PositionDisplay />
    <div class="group">
      <ActionButton action="zoomOut" :icon="ZoomOut" />
      <ActionButton action="zoomIn" :icon="ZoomIn" />
      <ActionButton action="zoomAll" :icon="MoveHorizontal" class="spare" />
      <ActionButton action="zoomSamples" :icon="ScanSearch" class="spare" />
    </div>
    <div class="group">
      <ActionButton action="spectrogram" :icon="Rainbow" class="mode" />
      <ActionButton action="snap" :icon="Magnet" class="mode" />
      <ActionButton action="inspector" :icon="PanelRight" />
    </div>
  </ToolBar>
</template>

<style scoped>
.group button:not(.listening) {
  width: 30px;
  height: 28px;
}
@media (width < 1180px) {
  .group button:not(.listening) {
    width: 28px;
  }
  .spare {
    display: none;
  }
}
/* These also show what is turned on, so they are the last to go. */
@media (width < 940px) {
  .mode {
    display: none;
  }
}
</style>
