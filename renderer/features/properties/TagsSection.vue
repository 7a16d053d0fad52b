<script setup lang="ts">
import { computed, nextTick, ref, shallowReactive, watchEffect } from 'vue';
import { setTag } from '../../../shared/model/edits.ts';
import { TAG_TABLE, VALUE_SEPARATOR } from '../../../shared/model/tag-table.ts';
import { reload } from '../../document/reloading.ts';
import { useDocument } from '../../document/use-document.ts';
import { sentence } from '../../ui/format.ts';
import PropertySection from '../../ui/PropertySection.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { TEXT_ENCODINGS } from '../format/text-encodings.ts';
import CoverField from './CoverField.vue';

const COVER = 'cover';

const doc = useDocument();

// A field stays once it has been shown, also if it is emptied.
const shown = shallowReactive(new Set<string>(['title', 'artist', 'copyright']));
watchEffect(() => Object.keys(doc.metadata.tags).forEach((key) => shown.add(key)));
const hasCover = computed(() => doc.facts.cover !== null || doc.metadata.cover !== undefined);
const asksForCover = ref(false);
const labelOf = (key: string): string => TAG_TABLE.get(key)?.label ?? sentence(key);
const more = computed((): [string, string][] => [
  ['', 'Add a tag…'],
  ...(hasCover.value || asksForCover.value ? [] : [[COVER, 'Cover'] as [string, string]]),
  ...[...TAG_TABLE.keys()].filter((key) => !shown.has(key)).map((key): [string, string] => [key, labelOf(key)]),
]);

const valueOf = (key: string): string => (Object.hasOwn(doc.metadata.tags, key) ? doc.metadata.tags[key] : '');

function commit(key: string, text: string): void {
  const values = text.split(VALUE_SEPARATOR);
  // While a list is being typed its last value is empty, and the text must stay as it is.
  const isList = TAG_TABLE.get(key)?.isList && values.every(Boolean) && new Set(values).size === values.length;
  doc.edit(`Edit ${key}`, setTag(doc.metadata, key, isList ? values : [text]), `tag ${key}`);
}

async function show(key: string): Promise<void> {
  if (key === COVER) asksForCover.value = true;
  else shown.add(key);
  await nextTick();
  document.querySelector<HTMLElement>(`[name="tag-${key}"]`)?.focus();
}

const asksForCodePage = computed(() => doc.file.facts.hasLegacyText || doc.file.textEncoding !== undefined);
const readAs = (textEncoding: string | null): Promise<void> => reload(doc, { textEncoding, keepEdits: true });
</script>

<template>
  <PropertySection title="Tags">
    <TextField
      v-for="key in shown"
      :key="key"
      :label="labelOf(key)"
      :name="`tag-${key}`"
      live
      :multiline="key === 'lyrics' || valueOf(key).includes('\n')"
      :value="valueOf(key)"
      :parse="String"
      @commit="commit(key, $event)"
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
    <CoverField v-if="hasCover || asksForCover" />
    <SelectField
      v-if="asksForCodePage"
      label="Legacy text"
      title="How to read text that is not UTF-8, if names look garbled"
      :value="doc.file.textEncoding"
      :choices="TEXT_ENCODINGS"
      @choose="readAs($event ?? null)"
    />
  </PropertySection>
</template>
