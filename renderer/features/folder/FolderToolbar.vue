<script setup lang="ts">
import {
  ArrowDownToLine,
  Bandage,
  Blend,
  CircleCheck,
  ClipboardList,
  Clock,
  Columns3,
  FileOutput,
  FilePen,
  FolderSync,
  Funnel,
  ListMusic,
  Music2,
  Piano,
  Play,
  Redo2,
  Repeat,
  Repeat1,
  Save,
  Search,
  Square,
  TextCursorInput,
  Undo2,
} from '@lucide/vue';
import { computed } from 'vue';
import { seamVerdict } from '../../../shared/model/seam.ts';
import { isEnabled, runAction } from '../../services/actions.ts';
import { focusOn } from '../../services/focus.ts';
import { tooltipFor } from '../../services/keys.ts';
import ActionButton from '../../ui/ActionButton.vue';
import SelectField from '../../ui/SelectField.vue';
import ToolBar from '../../ui/ToolBar.vue';
import { KINDS, type Kind } from './arrangement.ts';
import { audition } from './audition.ts';
import type { FolderTab } from './folder-tab.ts';

const KIND_CHOICES = Object.entries(KINDS).map(([kind, { name }]) => [kind as Kind, name] as const);

const { folder } = defineProps<{ folder: FolderTab }>();

const hasClicks = computed(() =>
  folder.selected.flatMap((row) => folder.measures.seam.of(row) ?? []).some((seam) => seamVerdict(seam) === 'clicks'),
);
const shows = (pattern: RegExp): boolean => folder.columns.some(({ id }) => pattern.test(id));
/** A recorder's folder gets its own tools in the place of a sampler's. The Table menu has both. */
const isRecorded = computed(() => shows(/^(scene$|timecode$|guano:)/) && !shows(/^loop$/));

function leaveSearch(): void {
  folder.view.setSearch('');
  void focusOn('table');
}
</script>

<template>
  <ToolBar label="Main">
    <div class="group">
      <ActionButton action="save" :icon="Save" />
      <ActionButton action="undo" :icon="Undo2" />
      <ActionButton action="redo" :icon="Redo2" />
    </div>
    <div class="group">
      <ActionButton action="play" :icon="Play" :pressed="audition.state.isOn && !audition.state.looping" class="play" />
      <ActionButton action="stop" :icon="Square" />
      <ActionButton action="playLoop" :icon="Repeat" :pressed="audition.state.looping" />
      <ActionButton action="playOn" :icon="ListMusic" />
    </div>
    <div class="search">
      <Search class="muted" />
      <input
        data-focus="search"
        aria-label="Search"
        placeholder="Search"
        :value="folder.view.search"
        @input="folder.view.setSearch(($event.target as HTMLInputElement).value)"
        @keydown.down.prevent="focusOn('table')"
        @keydown.enter.prevent="focusOn('table')"
        @keydown.esc.prevent="leaveSearch"
      />
    </div>
    <div class="group">
      <SelectField
        label="Show"
        bare
        :value="folder.view.kind"
        :choices="KIND_CHOICES"
        @choose="folder.view.setKind($event)"
      />
      <ActionButton action="columnFilters" :icon="Funnel" />
      <ActionButton action="chooseColumns" :icon="Columns3" />
      <ActionButton action="showZones" :icon="Piano" />
    </div>
    <button class="batch" :title="tooltipFor('batch')" @mousedown.prevent @click="runAction('batch')">
      <FolderSync />Batch export
    </button>
  </ToolBar>
  <ToolBar class="tools" label="Selected rows">
    <div class="group">
      <ActionButton action="fillDown" :icon="ArrowDownToLine" text="Fill down" />
      <ActionButton action="fillFromNames" :icon="TextCursorInput" text="Fill from names" />
      <ActionButton action="renameFiles" :icon="FilePen" text="Rename" />
    </div>
    <div class="group">
      <template v-if="isRecorded">
        <ActionButton v-if="shows(/^circled$/)" action="circleTakes" :icon="CircleCheck" text="Circle takes" />
        <ActionButton v-if="shows(/^timecode$/)" action="offsetTimecode" :icon="Clock" text="Offset" />
        <ActionButton action="saveSoundReport" :icon="ClipboardList" text="Sound report" />
      </template>
      <template v-else>
        <ActionButton action="findRowLoops" :icon="Repeat1" text="Find loops" />
        <ActionButton v-if="hasClicks" action="crossfadeRows" :icon="Blend" text="Crossfade" />
        <ActionButton action="detectRootNotes" :icon="Music2" text="Detect root notes" />
      </template>
      <ActionButton action="exportRows" :icon="FileOutput" text="Export selected" />
      <ActionButton v-if="isEnabled('repairRows')" action="repairRows" :icon="Bandage" text="Repair" />
    </div>
  </ToolBar>
</template>

<style scoped>
.group button {
  min-width: 30px;
  height: 28px;
}
.tools {
  --toolbar-height: auto;
  flex-wrap: wrap;
  min-height: 34px;
}
.tools .group button {
  height: 26px;
  padding: 0 8px;
}
.tools :deep(svg) {
  color: var(--muted);
}
.search {
  position: relative;
  flex: 0 1 300px;
  margin-left: auto;
}
.search svg {
  position: absolute;
  top: 5px;
  left: 8px;
  width: 14px;
  pointer-events: none;
}
.search input {
  padding-left: 28px;
}
.group :deep(select) {
  width: 128px;
  margin-right: 4px;
}
.batch {
  height: 28px;
}
</style>
