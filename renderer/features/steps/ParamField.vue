<!-- The label and the control of one parameter, for a `.form`. -->
<script setup lang="ts">
import { TextSelect } from '@lucide/vue';
import { computed, shallowRef } from 'vue';
import type { FrameRange } from '../../../shared/model/time-map.ts';
import type { Param } from '../../../shared/steps/params.ts';
import { request } from '../../services/bridge.ts';
import CheckField from '../../ui/CheckField.vue';
import { fileNameOf, sentence } from '../../ui/format.ts';
import IconButton from '../../ui/IconButton.vue';
import PlaceField from '../../ui/PlaceField.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { lengthUnit } from '../../ui/typed-numbers.ts';
import { readTyped, showValue, sliderScale } from './typed-values.ts';

const props = defineProps<{
  param: Param;
  /** Undefined where it is not given. */
  value: unknown;
  /** In a tab's form, where each key is heard and a number has a slider. */
  tab?: { selection: FrameRange | null };
}>();
const emit = defineEmits<{ change: [value: unknown] }>();

/** Kept as typed, so that a point or a unit that is still being written stays in the field. */
const typed = shallowRef<{ text: string; value: unknown }>();

const value = computed(
  () => props.value ?? (props.param.default === undefined ? undefined : props.param.read(props.param.default)),
);
const text = computed(() =>
  props.tab && typed.value?.text && showValue(typed.value.value) === showValue(value.value)
    ? typed.value.text
    : showValue(value.value),
);

/** A unit that is typed needs no other beside it. */
function unitOf(entered: string): string | undefined {
  const { type, unit } = props.param;
  return type === 'length' || type === 'position' ? lengthUnit(entered) : /[\d.,]$/.test(entered) ? unit : undefined;
}

const slider = computed(() => props.tab && sliderScale(props.param));

const choices = computed(() => {
  const { choices: given = [], unit: suffix, default: usual } = props.param;
  const named = given.map(
    (choice) => [choice, sentence([choice, suffix].filter((word) => word !== undefined).join(' '))] as const,
  );
  return usual === undefined ? [[undefined, sentence(props.param.otherwise ?? 'none')] as const, ...named] : named;
});

function take(entry: { text: string; value: unknown }): void {
  typed.value = entry;
  emit('change', entry.value);
}

async function chooseFile(): Promise<void> {
  const path = await request('chooseStepFile');
  if (path !== null) emit('change', path);
}
</script>

<template>
  <CheckField
    v-if="param.type === 'switch'"
    :label="param.label"
    :model-value="value === true"
    @update:model-value="emit('change', $event)"
  />
  <SelectField
    v-else-if="param.choices"
    :label="param.label"
    :value="choices.find(([choice]) => choice === value)?.[0]"
    :choices="choices"
    @choose="emit('change', $event)"
  />
  <PlaceField
    v-else-if="param.type === 'file'"
    :label="param.label"
    :place="text ? { handle: 0, path: text, name: fileNameOf(text) } : null"
    @choose="chooseFile"
  />
  <template v-else>
    <TextField
      :label="param.label"
      :title="param.otherwise && `Left empty: ${param.otherwise}`"
      :class="{ number: param.type === 'number' }"
      :live="tab !== undefined"
      :unit="unitOf"
      :placeholder="param.otherwise && sentence(param.otherwise)"
      :value="text"
      :parse="(entered) => ({ text: entered, value: readTyped(param, entered) })"
      @commit="take"
      @focus="$event.target.select()"
    >
      <input
        v-if="slider"
        type="range"
        :aria-label="`${param.label} slider`"
        :aria-valuetext="`${text} ${param.unit ?? ''}`"
        :min="slider.min"
        :max="slider.max"
        :step="slider.step"
        :value="value === undefined ? (slider.min + slider.max) / 2 : slider.placeOf(Number(value))"
        @input="emit('change', slider.valueAt(($event.target as HTMLInputElement).valueAsNumber))"
      />
      <IconButton
        v-else-if="tab && param.type === 'range'"
        :label="`Take the selection as the ${param.label.toLowerCase()}`"
        :icon="TextSelect"
        :disabled="!tab.selection"
        @click="emit('change', { ...tab.selection })"
      />
    </TextField>
  </template>
</template>

<style scoped>
input[type='range'] {
  width: 100px;
  margin-left: 8px;
}
</style>
