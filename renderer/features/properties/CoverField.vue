<script setup lang="ts">
import { useFileDialog, useObjectUrl } from '@vueuse/core';
import { computed } from 'vue';
import { fromBase64 } from '../../../shared/io/base64.ts';
import { imageType, setCover } from '../../../shared/model/cover.ts';
import { useDocument } from '../../document/use-document.ts';
import { takeCover } from './cover.ts';

const doc = useDocument();

// Apart, so that other edits do not decode the image again.
const cover = computed(() => (doc.metadata.cover === undefined ? doc.facts.cover : doc.metadata.cover));
const url = useObjectUrl(
  computed(() => {
    const bytes = typeof cover.value === 'string' ? fromBase64(cover.value) : cover.value;
    return bytes && new Blob([bytes as Uint8Array<ArrayBuffer>], { type: imageType(bytes) });
  }),
);

const dialog = useFileDialog({ accept: 'image/*', multiple: false, reset: true });
dialog.onChange((files) => files?.[0] && void takeCover(doc, files[0]));
</script>

<template>
  <span class="label">Cover</span>
  <div class="cover">
    <img v-if="url" :src="url" alt="Cover art" />
    <div class="row">
      <button
        name="tag-cover"
        title="You can also drop an image on the window"
        aria-label="Choose a cover"
        @click="dialog.open()"
      >
        Choose…
      </button>
      <button v-if="url" aria-label="Remove the cover" @click="doc.edit('Remove cover', setCover(doc.metadata, null))">
        Remove
      </button>
    </div>
  </div>
</template>

<style scoped>
.cover {
  display: grid;
  gap: 6px;
  justify-items: start;
  min-width: 0;
}
img {
  max-width: 100%;
  max-height: 160px;
  border-radius: 5px;
}
</style>
