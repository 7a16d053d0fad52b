<script setup lang="ts">
import { shallowReactive, watchEffect } from 'vue';
import { GUANO_FACTS, GUANO_SURVEY_FIELDS, guanoField, setGuano } from '../../../shared/model/parts/guano.ts';
import { useDocument } from '../../document/use-document.ts';
import PropertySection from '../../ui/PropertySection.vue';
import TextField from '../../ui/TextField.vue';

/** A field for each line of a damaged chunk would be slow. */
const MAX_FIELDS = 200;

const doc = useDocument();

// A field stays once it has been shown, also if it is emptied.
const shown = shallowReactive(new Set<string>());
watchEffect(() => {
  const { guano } = doc.metadata;
  for (const name of guano ? [...Object.keys(guano).slice(0, MAX_FIELDS), ...GUANO_SURVEY_FIELDS] : [])
    if (!GUANO_FACTS.includes(name)) shown.add(name);
});
</script>

<template>
  <PropertySection v-if="shown.size > 0" title="GUANO">
    <TextField
      v-for="name in shown"
      :key="name"
      :label="name"
      :multiline="name === 'Note'"
      :value="guanoField(doc.metadata.guano, name)"
      :parse="(text) => setGuano(doc.metadata, name, text)"
      @commit="doc.edit(`Edit ${name}`, $event)"
    />
  </PropertySection>
</template>
