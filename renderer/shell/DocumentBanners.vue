<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed } from 'vue';
import { reload } from '../document/reloading.ts';
import { formatTime } from '../document/positions.ts';
import { useDocument } from '../document/use-document.ts';
import ExportDialog from '../features/export/ExportDialog.vue';
import { runAction } from '../services/actions.ts';
import { openDialog } from '../services/dialogs.ts';
import { explain } from '../services/notices.ts';
import BannerStack from '../ui/BannerStack.vue';
import { plural } from '../ui/format.ts';
import IconButton from '../ui/IconButton.vue';
import MessageBar from '../ui/MessageBar.vue';
import { importFile } from './importing.ts';

const MAX_WARNINGS = 50;

const doc = useDocument();

const recovered = computed(() => {
  const { frames, sampleRate, saved } = doc;
  const audio = `${formatTime(frames, sampleRate)} of audio (${plural(frames, 'frame')})`;
  const markers = saved.metadata.markers.length;
  return markers > 0 ? `${audio} and ${plural(markers, 'marker')}` : audio;
});

const recoveryAdvice = computed(() => {
  const madeOn = doc.file.recovered?.madeOn;
  if (madeOn) return `They have a tab of their own, as ${madeOn} is gone or now holds other audio.`;
  return doc.recovery === 'stale'
    ? 'A file has changed since you made them, so check them before you save.'
    : 'Save to keep them.';
});
</script>

<template>
  <BannerStack>
    <MessageBar v-if="doc.diskState === 'changed'" tone="warning">
      <b>Another program has changed this file.</b>
      {{ doc.dirty ? 'Keep your edits to have both its changes and yours.' : '' }}
      <template #actions>
        <button v-if="doc.dirty" @click="reload(doc, { keepEdits: true })">Keep my edits</button>
        <button @click="reload(doc, {})">Reload</button>
      </template>
    </MessageBar>
    <MessageBar v-else-if="doc.diskState === 'gone'" tone="warning">
      <b>This file has been moved or deleted.</b> It was at {{ doc.file.path }}.
      <template #actions>
        <button @click="reload(doc, { keepEdits: true, locate: true })">Locate…</button>
        <button @click="runAction('saveAs')">Save as…</button>
      </template>
    </MessageBar>

    <MessageBar v-if="doc.recovery !== 'none'" :tone="doc.recovery === 'stale' ? 'warning' : 'info'">
      <b>Your unsaved edits are back.</b>
      {{ recoveryAdvice }} {{ doc.recoveryProblems.join(' ') }}
      <template #actions>
        <button @click="doc.discardEdits()">Discard edits</button>
        <IconButton label="Dismiss" :icon="X" @click="doc.recovery = 'none'" />
      </template>
    </MessageBar>

    <MessageBar v-if="!doc.facts.decodable" tone="info">
      ffmpeg can import this audio into a new tab, with its markers and tags.
      <template #actions>
        <button @click="importFile(doc.file, { document: doc.handle })">Import with ffmpeg</button>
      </template>
    </MessageBar>

    <MessageBar v-if="doc.facts.warnings.length > 0 && !doc.warningsDismissed" tone="warning">
      <p v-if="doc.facts.damaged"><b>This file is damaged.</b> Recovered {{ recovered }}.</p>
      <ul tabindex="0" aria-label="Warnings">
        <li v-for="({ message }, index) in doc.facts.warnings.slice(0, MAX_WARNINGS)" :key="index">
          {{ explain(message) }}
        </li>
      </ul>
      <template #actions>
        <button v-if="doc.facts.damaged" @click="openDialog(ExportDialog, { doc, purpose: 'repair' })">
          Save a repaired copy…
        </button>
        <IconButton label="Dismiss" :icon="X" @click="doc.warningsDismissed = true" />
      </template>
    </MessageBar>
  </BannerStack>
</template>
