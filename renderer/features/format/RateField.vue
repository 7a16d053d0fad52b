<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { formatCount } from '../../ui/format.ts';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { HERTZ, parseNumber } from '../../ui/typed-numbers.ts';

const COMMON_RATES = [8000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const MAX_RATE = 2 ** 32 - 1;

const props = defineProps<{
  label: string;
  title?: string;
  focusName?: string;
  value: number | undefined;
  /** The name of leaving the rate alone, and the rate that this gives, if it is known. */
  unchanged: string;
  currentRate?: number;
}>();
const emit = defineEmits<{ choose: [rate: number | undefined] }>();

const typing = ref(false);
const isOther = computed(() => typing.value || (props.value !== undefined && !COMMON_RATES.includes(props.value)));
const choices = computed((): [number | 'other' | undefined, string][] => [
  [undefined, props.unchanged],
  ...COMMON_RATES.filter((rate) => rate !== props.currentRate).map((rate): [number, string] => [
    rate,
    `${formatCount(rate)} Hz`,
  ]),
  ['other', 'Other…'],
]);

function choose(choice: number | 'other' | undefined): void {
  typing.value = choice === 'other';
  if (choice !== 'other') emit('choose', choice);
}

function commitTyped(rate: number): void {
  if (rate === props.currentRate) typing.value = false;
  emit('choose', rate);
}

// An undo or a revert closes the field, which would otherwise stay empty and in error.
watch(
  () => props.value,
  (rate) => rate === undefined && (typing.value = false),
);
</script>

<template>
  <SelectField
    :label="label"
    :title="title"
    :data-focus="focusName"
    :value="isOther ? 'other' : value"
    :choices="choices"
    @choose="choose"
  />
  <div v-if="isOther" class="second">
    <TextField
      :label="`${label}, in hertz`"
      bare
      required
      unit="Hz"
      :value="String(value ?? '')"
      :parse="(text) => parseNumber(text, 1, MAX_RATE, false, HERTZ)"
      @commit="commitTyped"
    />
  </div>
</template>
