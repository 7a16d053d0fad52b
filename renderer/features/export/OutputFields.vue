<script setup lang="ts">
import { computed, ref, watchEffect } from 'vue';
import type { ExportOptions } from '../../../shared/model/export.ts';
import CheckField from '../../ui/CheckField.vue';
import MoreButton from '../../ui/MoreButton.vue';
import SelectField from '../../ui/SelectField.vue';
import { withOptions, type SourceFacts } from '../format/options.ts';

const METADATA = [
  ['all', 'Keep everything'],
  ['standard', 'Standard fields only'],
  ['none', 'None'],
] as const;

const RARE_SWITCHES = [
  ['plainResampling', 'Resample loops plainly'],
  ['fillLoudness', 'Fill in bext’s loudness'],
  ['storeMd5', 'Store the MD5'],
  ['clip', 'Let samples clip'],
  ['salvage', 'Salvage damaged audio'],
] as const;

const props = defineProps<{ options: ExportOptions; source: SourceFacts | null }>();
const emit = defineEmits<{ change: [change: ExportOptions] }>();

const showsAll = ref(false);
// A preset may set these options, and a batch keeps its own while its dialog is closed.
watchEffect(() => (showsAll.value ||= RARE_SWITCHES.some(([key]) => props.options[key])));
/** A switch that the other options rule out would seem to be on, and do nothing. */
const switches = computed(() =>
  RARE_SWITCHES.filter(([key]) => key in withOptions(props.options, { [key]: true }, props.source)),
);
</script>

<template>
  <SelectField
    label="Metadata"
    :value="options.metadata ?? 'all'"
    :choices="METADATA"
    @choose="emit('change', { metadata: $event })"
  />
  <CheckField
    label="Dither when bits are lost"
    :model-value="options.dither ?? true"
    @update:model-value="emit('change', { dither: $event })"
  />
  <CheckField
    label="Fail on unasked changes"
    title="Write nothing if anything would be changed or dropped that these options do not ask for"
    :model-value="options.strict ?? false"
    @update:model-value="emit('change', { strict: $event })"
  />
  <MoreButton v-model="showsAll" first="rare-switches">More options</MoreButton>
  <CheckField
    v-for="[key, label] in showsAll ? switches : []"
    :key="key"
    :label="label"
    data-focus="rare-switches"
    :model-value="options[key] === true"
    @update:model-value="emit('change', { [key]: $event || undefined })"
  />
</template>
