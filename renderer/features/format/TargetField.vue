<script setup lang="ts">
import type { ExportOptions } from '../../../shared/model/export.ts';
import { containersFor, TARGET_NAMES, TARGETS, type TargetName } from '../../../shared/model/targets.ts';
import SelectField from '../../ui/SelectField.vue';

defineProps<{ options: ExportOptions }>();
const emit = defineEmits<{ change: [change: ExportOptions] }>();

const CHOICES: [TargetName | undefined, string][] = [
  [undefined, 'Any use'],
  ...TARGET_NAMES.map((name): [TargetName, string] => [name, TARGETS[name].label]),
];

/** What was chosen by hand would go before the target's own options. */
const CLEARED = ['encoding', 'rate', 'bitrate', 'quality', 'normalize', 'loudness', 'truePeak'] as const;

function choose(target: TargetName | undefined): void {
  const cleared = Object.fromEntries(CLEARED.map((key) => [key, undefined]));
  emit('change', target ? { ...cleared, for: target, to: containersFor(target)[0] } : { for: undefined });
}
</script>

<template>
  <SelectField
    label="Make it for"
    title="Sets the format and the level that a service or a game engine needs, and checks the result"
    :value="options.for"
    :choices="CHOICES"
    @choose="choose"
  />
</template>
