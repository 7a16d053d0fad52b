<script setup lang="ts">
import { useObjectUrl } from '@vueuse/core';
import { computed, nextTick, shallowReactive, watchEffect } from 'vue';
import { setTag } from '../../../shared/model/edits.ts';
import { TAG_NAMES } from '../../../shared/model/metadata.ts';
import { reload } from '../../document/reloading.ts';
import { useDocument } from '../../document/use-document.ts';
import { sentence } from '../../ui/format.ts';
import PropertySection from '../../ui/PropertySection.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { TEXT_ENCODINGS } from '../format/text-encodings.ts';

const doc = useDocument();

// A field stays once it has been shown, also if it is emptied.
const shown = shallowReactive(new Set<string>(['title', 'artist', 'copyright']));
watchEffect(() => Object.keys(doc.metadata.tags).forEach((key) => shown.add(key)));
const more = computed((): [string, string][] => [
  ['', 'Add a tag…'],
  ...TAG_NAMES.filter((key) => !shown.has(key)).map((key): [string, string] => [key, sentence(key)]),
]);

const cover = useObjectUrl(() => {
  const { cover } = doc.facts;
  return cover && new Blob([cover.bytes as Uint8Array<ArrayBuffer>], { type: cover.mimeType });
});

const valueOf = (key: string): string => (Object.hasOwn(doc.metadata.tags, key) ? doc.metadata.tags[key] : '');

async function show(key: string): Promise<void> {
  shown.add(key);
  await nextTick();
  document.querySelector<HTMLElement>(`[name="tag-${key}"]`)?.focus();
}

const readAs = (textEncoding: string | null): Promise<void> => reload(doc, { textEncoding, keepEdits: true });
</script>

<template>
  <PropertySection title="Tags">
    <TextField
      v-for="key in shown"
      :key="key"
      :label="sentence(key)"
      :name="`tag-${key}`"
      live
      :multiline="valueOf(key).includes('\n')"
      :value="valueOf(key)"
      :parse="String"
      @commit="doc.edit(`Edit ${key}`, setTag(doc.metadata, key, $event), `tag ${key}`)"
    />
    <SelectField
      v-if="more.length > 1"
      label="Add a tag"
      bare
      class="second muted"
      value=""
      :choices="more"
      @choose="show"
    />
    <template v-if="cover">
      <span class="label">Cover</span>
      <img :src="cover" alt="Cover art" />
    </template>
    <SelectField
      label="Legacy text"
      title="How to read text that is not UTF-8, if names look garbled"
      :value="doc.file.textEncoding"
      :choices="TEXT_ENCODINGS"
      @choose="readAs($event ?? null)"
    />
  </PropertySection>
</template>

<style scoped>
img {
  max-width: 100%;
  max-height: 160px;
  border-radius: 5px;
}
</style>
