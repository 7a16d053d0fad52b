<script setup lang="ts">
import { DEFAULT_TRUE_PEAK_DB, LOUDNESS_LIMITS, TRUE_PEAK_LIMITS } from '../../../shared/model/export-options.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import CheckField from '../../ui/CheckField.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { DECIBELS, parseNumber } from '../../ui/typed-numbers.ts';

const PEAK_LIMITS = [-120, 0] as const;
const GAINS = [
  ['each', 'Each by itself'],
  ['together', 'Together, with one gain'],
] as const;

defineProps<{ options: ExportOptions; several?: boolean }>();
const emit = defineEmits<{ change: [change: ExportOptions, label: string] }>();

const parseLevel = (text: string, [least, most]: readonly [number, number]): number | undefined =>
  text.trim() === '' ? undefined : parseNumber(text, least, most, false, { ...DECIBELS, lufs: 1, lkfs: 1 });
</script>

<template>
  <TextField
    label="Normalise"
    placeholder="Off"
    unit="dBFS"
    :value="String(options.normalize ?? '')"
    :parse="(text) => parseLevel(text, PEAK_LIMITS)"
    @commit="emit('change', { normalize: $event }, 'Normalise')"
  />
  <TextField
    label="Loudness"
    placeholder="Off"
    unit="LUFS"
    title="Brings the loudness to this level, such as -23 for broadcast or -16 for podcasts"
    :value="String(options.loudness ?? '')"
    :parse="(text) => parseLevel(text, LOUDNESS_LIMITS)"
    @commit="emit('change', { loudness: $event }, 'Set loudness')"
  />
  <TextField
    v-if="options.loudness !== undefined"
    label="Ceiling"
    :placeholder="String(DEFAULT_TRUE_PEAK_DB)"
    unit="dBTP"
    title="The true peak stays under this level"
    :value="String(options.truePeak ?? '')"
    :parse="(text) => parseLevel(text, TRUE_PEAK_LIMITS)"
    @commit="emit('change', { truePeak: $event }, 'Set ceiling')"
  />
  <CheckField
    v-if="options.loudness !== undefined"
    label="Limit peaks to reach it"
    title="Otherwise the gain is lowered until the peaks fit under the ceiling"
    :model-value="options.limit ?? true"
    @update:model-value="emit('change', { limit: $event }, 'Set limiting')"
  />
  <SelectField
    v-if="several && (options.loudness ?? options.normalize) !== undefined"
    label="Set the level"
    :value="options.together ? 'together' : 'each'"
    :choices="GAINS"
    @choose="emit('change', { together: $event === 'together' }, 'Set the level')"
  />
</template>
