<!-- All that a step of a chain can be given, for a `.form`. -->
<script setup lang="ts">
import type { Step } from '../../../shared/model/step.ts';
import { CHANNELS } from '../../../shared/steps/runner/check.ts';
import { readRange } from '../../../shared/steps/runner/positions.ts';
import { kindOf } from '../../../shared/steps/table.ts';
import TextField from '../../ui/TextField.vue';
import ParamField from './ParamField.vue';
import { plainRange, showValue } from './typed-values.ts';
import { paramsOf } from './values.ts';

defineProps<{ step: Step }>();
const emit = defineEmits<{ change: [values: Partial<Step>] }>();

const parseRanges = (text: string): Step['range'] =>
  text.trim() === '' ? undefined : text.split(';').map((range) => readRange(plainRange(range)));
</script>

<template>
  <ParamField
    v-for="[key, param] in paramsOf(step)"
    :key="key"
    :param="param"
    :value="step[key]"
    @change="emit('change', { [key]: $event })"
  />
  <TextField
    v-if="kindOf(step.step).range !== 'no'"
    label="Range"
    :placeholder="kindOf(step.step).range ? '1s..2s' : 'All; or 1s..2s'"
    title="START..END, “loop” or the name of a region. Semicolons part several."
    :value="showValue(step.range, '; ')"
    :parse="parseRanges"
    @commit="emit('change', { range: $event })"
  />
  <ParamField
    v-if="kindOf(step.step).channels !== 'no'"
    :param="{ ...CHANNELS, label: 'On channels', otherwise: 'all; or 1, 2' }"
    :value="step.channels"
    @change="emit('change', { channels: $event as Step['channels'] })"
  />
</template>
