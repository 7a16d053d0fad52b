<script setup lang="ts">
import { FileMusic, Folder, FolderOpen, FolderSync, Mic, Music, Table } from '@lucide/vue';
import { onMounted, useTemplateRef } from 'vue';
import { recentFiles } from '../document/documents.ts';
import { runAction } from '../services/actions.ts';
import { request } from '../services/bridge.ts';
import { dialog } from '../services/dialogs.ts';
import WaitingEdits from './WaitingEdits.vue';

const BARS = [10, 22, 44, 30, 54, 36, 20, 40, 26, 14, 8];

const open = useTemplateRef('open');
onMounted(() => dialog.value || open.value?.focus());
</script>

<template>
  <main class="start">
    <div class="column">
      <div class="drop-target">
        <svg viewBox="0 0 88 72" aria-hidden="true">
          <rect
            v-for="(height, bar) in BARS"
            :key="bar"
            :x="2 + bar * 8"
            :y="44 - height / 2"
            width="4"
            :height="height"
            rx="2"
          />
          <path d="M34 2a2 2 0 0 1 2-2h24l-5 7.500L60 15H38v55a2 2 0 0 1-4 0z" />
        </svg>
        <h1>Earmark</h1>
        <p class="muted">Drop audio files here to edit them, or a folder to see it as a table.</p>
        <div class="row">
          <button ref="open" class="primary" @click="runAction('open')"><FolderOpen />Open a file</button>
          <button @click="runAction('openFolder')"><Table />Open a folder</button>
          <button @click="runAction('openSample')"><Music />Open a sample</button>
          <button @click="runAction('showInput')"><Mic />Record</button>
          <button @click="runAction('batch')"><FolderSync />Batch export</button>
        </div>
      </div>
      <WaitingEdits />
      <section v-if="recentFiles.length > 0" aria-labelledby="recent">
        <h2 id="recent" class="muted">Recent files</h2>
        <ul>
          <li v-for="{ handle, name, path } in recentFiles" :key="handle">
            <button class="quiet" :title="path" @click="request('openRecent', { place: handle })">
              <component :is="/\.\w{2,4}$/.test(name) ? FileMusic : Folder" class="muted" />
              <span class="clipped name">{{ name }}</span>
              <span class="clipped muted grow">{{ path.slice(0, -name.length - 1) }}</span>
            </button>
          </li>
        </ul>
      </section>
      <p class="muted hint"><kbd>F1</kbd> shows the keyboard shortcuts</p>
    </div>
  </main>
</template>

<style scoped>
.start {
  display: flex;
  flex: 1;
  overflow: auto;
}
.column {
  display: grid;
  grid-template-columns: 740px;
  gap: 20px;
  margin: auto;
  padding: 20px;
}
.drop-target {
  display: grid;
  justify-items: center;
  gap: 6px;
  padding: 34px;
  border: 1.5px dashed var(--field-line);
  border-radius: 14px;
  background: var(--canvas);
}
.drop-target > svg {
  width: 80px;
  fill: var(--wave);
}
.drop-target > svg path {
  fill: var(--marker);
}
h1 {
  font-size: 24px;
  letter-spacing: -0.02em;
}
.drop-target .row {
  margin-top: 16px;
}
.drop-target button {
  height: 32px;
  padding: 0 14px;
}
h2 {
  padding: 0 9px 4px;
}
li button.quiet {
  justify-content: flex-start;
  gap: 8px;
  width: 100%;
  padding: 0 8px;
  text-align: left;
}
.name {
  max-width: 60%;
}
.hint {
  text-align: center;
}
</style>
