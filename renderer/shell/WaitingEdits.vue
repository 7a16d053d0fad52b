<script setup lang="ts">
// Unsaved work whose file or folder is missing, or holds another recording.
import { FileMusic, Folder } from '@lucide/vue';
import { onMounted, shallowRef } from 'vue';
import type { WaitingEdits } from '../../shared/ipc.ts';
import { request } from '../services/bridge.ts';
import { ask } from '../services/dialogs.ts';

const waiting = shallowRef<WaitingEdits[]>([]);

async function refresh(): Promise<void> {
  waiting.value = await request('listWaitingEdits');
}
onMounted(refresh);

const open = ({ handle, time }: WaitingEdits): Promise<void> => request('openWaitingEdits', { place: handle, time });

async function discard({ handle, time, name }: WaitingEdits): Promise<void> {
  if (!(await ask(`Discard your edits of ${name}?`, 'This cannot be undone.', ['Discard'], { cautious: true }))) return;
  await request('discardWaitingEdits', { place: handle, time });
  await refresh();
}

const dateOf = (time: number): string => new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
</script>

<template>
  <section v-if="waiting.length > 0" aria-labelledby="waiting">
    <h2 id="waiting" class="muted">Unsaved work whose file has moved or changed</h2>
    <ul>
      <li v-for="edits in waiting" :key="`${edits.handle} ${edits.time}`" class="row" :title="edits.path">
        <component :is="edits.isFolder ? Folder : FileMusic" class="muted" />
        <span class="clipped">{{ edits.name }}</span>
        <span class="clipped muted grow">{{ dateOf(edits.time) }}</span>
        <button :aria-label="`Open the edits of ${edits.name}`" @click="open(edits)">Open</button>
        <button :aria-label="`Discard the edits of ${edits.name}`" @click="discard(edits)">Discard</button>
      </li>
    </ul>
  </section>
</template>

<style scoped>
h2 {
  padding: 0 9px 4px;
}
li {
  gap: 8px;
  padding: 2px 0 2px 9px;
}
</style>
