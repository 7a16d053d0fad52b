<script setup lang="ts">
import {
  checkSplitOptions,
  NAME_FIELDS,
  SPLIT_DEFAULTS,
  type SplitOptions,
} from '../../../shared/model/split-options.ts';
import LengthField from '../../ui/LengthField.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { parseNumber } from '../../ui/typed-numbers.ts';

const MODES = [
  ['markers', 'Tracks, regions or markers'],
  ['tracks', 'Tracks of an album'],
  ['regions', 'Regions only'],
  ['stretches', 'Stretches between markers'],
  ['channels', 'Channels'],
  ['silences', 'Silences'],
  ['onsets', 'Onsets'],
] as const;
const FIELD_LIST = Object.keys(NAME_FIELDS)
  .map((field) => `{${field}}`)
  .join(' ');
const FIELD_HELP = Object.entries(NAME_FIELDS)
  .map(([field, meaning]) => `{${field}}: ${meaning}`)
  .join('\n');

const split = defineModel<SplitOptions>({ required: true });
defineProps<{ sampleRate: number }>();

const change = (changed: SplitOptions): void => void (split.value = { ...split.value, ...changed });

function parseName(text: string): string | undefined {
  const name = text.trim() || undefined;
  checkSplitOptions({ name });
  return name;
}
</script>

<template>
  <SelectField
    label="Split by"
    :value="split.by ?? 'markers'"
    :choices="MODES"
    @choose="split = { by: $event, name: split.name }"
  />
  <TextField
    v-if="split.by === 'onsets'"
    label="Sensitivity"
    :value="String(split.sensitivity ?? SPLIT_DEFAULTS.sensitivity)"
    :parse="(text) => parseNumber(text, 0, 100)"
    @commit="change({ sensitivity: $event })"
  />
  <LengthField
    v-if="split.by === 'onsets' || split.by === 'silences'"
    label="Least gap"
    may-be-zero
    :model-value="String(split.minGap ?? SPLIT_DEFAULTS.minGap[split.by])"
    :sample-rate="sampleRate"
    @update:model-value="change({ minGap: $event })"
  />
  <p v-if="split.by === 'tracks'" class="second muted">
    Each gets its own title, artist and number, and the album's tags and cover.
  </p>
  <TextField
    label="Names"
    placeholder="Automatic"
    :title="FIELD_HELP"
    :value="split.name ?? ''"
    :parse="parseName"
    @commit="change({ name: $event })"
  />
  <p class="second muted" :title="FIELD_HELP">Can use {{ FIELD_LIST }}</p>
</template>
