<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed } from 'vue';
import { withoutFlags } from '../../../shared/errors.ts';
import BannerStack from '../../ui/BannerStack.vue';
import { formatCount, plural } from '../../ui/format.ts';
import IconButton from '../../ui/IconButton.vue';
import MessageBar from '../../ui/MessageBar.vue';
import type { FolderTab } from './folder-tab.ts';
import { isStale, obstacleOf } from './rows.ts';

const MAX_LISTED = 200;

const { folder } = defineProps<{ folder: FolderTab }>();
const { state } = folder;

const blocked = computed(() => (state.saving ? [] : folder.changed.filter((row) => obstacleOf(row) !== null)));
const stale = computed(() => blocked.value.filter(isStale));

function listed(files: { file: string; message: string | null }[]): string[] {
  const lines = files.slice(0, MAX_LISTED).map(({ file, message }) => withoutFlags(`${file}: ${message}`));
  return files.length > MAX_LISTED ? [...lines, `and ${formatCount(files.length - MAX_LISTED)} more`] : lines;
}

const obstacles = computed(() =>
  listed(blocked.value.map((row) => ({ file: row.stored.file, message: obstacleOf(row) }))),
);
</script>

<template>
  <BannerStack>
    <MessageBar v-if="state.phase === 'stopped'" :tone="state.error ? 'error' : 'info'">
      {{ state.error ?? 'Reading was cancelled, so files may be missing here.' }}
      <template #actions><button @click="folder.read()">Read again</button></template>
    </MessageBar>

    <MessageBar v-if="state.recovered" tone="info">
      <b>Your unsaved edits are back.</b> Save to keep them.
      <template #actions>
        <button @click="folder.edits.revert(folder.changed)">Discard edits</button>
        <IconButton label="Dismiss" :icon="X" @click="state.recovered = false" />
      </template>
    </MessageBar>

    <MessageBar v-if="blocked.length > 0" tone="error">
      <b>{{ plural(blocked.length, 'file') }} {{ blocked.length === 1 ? 'is' : 'are' }} not saved.</b>
      Your edits are still here.
      <ul tabindex="0" aria-label="Files that are not saved">
        <li v-for="line in obstacles" :key="line">{{ line }}</li>
      </ul>
      <template #actions>
        <button
          v-if="stale.length > 0"
          title="Lets the next save put your cells into the files as they are now"
          @click="folder.edits.keep(stale)"
        >
          Keep my edits
        </button>
        <button v-if="blocked.some(({ pending }) => pending)" @click="folder.edits.revert(blocked)">
          Discard these edits
        </button>
      </template>
    </MessageBar>

    <MessageBar v-if="state.remarks" tone="warning">
      <b>{{ state.remarks.title }}.</b>
      <ul tabindex="0" aria-label="Remarks">
        <li v-for="(line, index) in listed(state.remarks.files)" :key="index">{{ line }}</li>
      </ul>
      <template #actions><IconButton label="Dismiss" :icon="X" @click="state.remarks = null" /></template>
    </MessageBar>
  </BannerStack>
</template>
