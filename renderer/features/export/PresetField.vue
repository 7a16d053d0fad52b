<script setup lang="ts">
import { BookmarkPlus, Trash2 } from '@lucide/vue';
import { computed, nextTick, ref, shallowRef, useTemplateRef } from 'vue';
import type { ExportOptions } from '../../../shared/model/export.ts';
import type { Preset } from '../../../shared/model/presets.ts';
import { request } from '../../services/bridge.ts';
import { ask } from '../../services/dialogs.ts';
import { allFieldsRead } from '../../services/focus.ts';
import { reportProblem, say } from '../../services/notices.ts';
import IconButton from '../../ui/IconButton.vue';
import SelectField from '../../ui/SelectField.vue';
import { withOptions, type SourceFacts } from '../format/options.ts';
import { withFlagsAsSteps } from './chain.ts';

const props = defineProps<{ options: ExportOptions; source: SourceFacts | null }>();
const emit = defineEmits<{ choose: [options: ExportOptions] }>();

const presets = shallowRef<Preset[]>([]);
request('listPresets').then((all) => (presets.value = all), reportProblem);

/** The name that is being typed for a new preset. */
const name = ref<string | null>(null);
const lastChosen = ref<string>();
const [field, nameInput] = [useTemplateRef('field'), useTemplateRef('nameInput')];

const optionsOf = ({ options }: Preset): ExportOptions => withOptions({}, withFlagsAsSteps(options), props.source);
const keyOf = (options: ExportOptions): string => JSON.stringify(Object.entries(options).sort());

/** The preset that the options are now. Of several that say the same, it is the one that was chosen. */
const current = computed(() => {
  const fitting = presets.value.filter(
    (preset) => keyOf(optionsOf(preset)) === keyOf(optionsOf({ name: '', options: props.options })),
  );
  return fitting.find((preset) => preset.name === lastChosen.value) ?? fitting.at(0);
});
const choices = computed(() => [
  ['', presets.value.length > 0 ? 'Choose a preset' : 'No presets yet'] as const,
  ...presets.value.map((preset) => [preset.name, preset.name] as const),
]);

function choose(chosen: string): void {
  const preset = presets.value.find((each) => each.name === chosen);
  lastChosen.value = chosen;
  if (preset) emit('choose', optionsOf(preset));
}

async function setNaming(text: string | null): Promise<void> {
  name.value = text;
  await nextTick();
  (nameInput.value ?? field.value?.querySelector('select'))?.focus();
  nameInput.value?.select();
}

async function save(): Promise<void> {
  const wanted = name.value?.trim();
  if (!wanted || !(await allFieldsRead())) return;
  const taken = presets.value.find((preset) => preset.name.toLowerCase() === wanted.toLowerCase());
  const text = 'It gets the options that are set now.';
  if (taken && !(await ask(`Replace the preset “${taken.name}”?`, text, ['Replace']))) return;
  presets.value = await request('savePreset', { name: wanted, options: props.options });
  lastChosen.value = wanted;
  say(`Saved the preset “${wanted}”`);
  await setNaming(null);
}

async function remove({ name: removed }: Preset): Promise<void> {
  if (!(await ask(`Delete the preset “${removed}”?`, 'This cannot be undone.', ['Delete'], { cautious: true }))) return;
  presets.value = await request('removePreset', { name: removed });
  await setNaming(null);
}
</script>

<template>
  <div ref="field" class="presets row">
    <template v-if="name === null">
      <SelectField label="Preset" bare :value="current?.name ?? ''" :choices="choices" @choose="choose" />
      <IconButton label="Keep these options as a preset" :icon="BookmarkPlus" @click="setNaming(lastChosen ?? '')" />
      <IconButton v-if="current" label="Delete the preset" :icon="Trash2" @click="remove(current)" />
    </template>
    <template v-else>
      <input
        ref="nameInput"
        v-model="name"
        aria-label="Name of the preset"
        placeholder="Name of the preset"
        maxlength="80"
        @keydown.enter.stop.prevent="save"
        @keydown.esc.stop.prevent="setNaming(null)"
      />
      <button :disabled="name.trim() === ''" @click="save">Keep</button>
    </template>
  </div>
</template>

<style scoped>
.presets {
  flex: none;
  gap: 4px;
}
.presets :deep(select),
input {
  width: 168px;
}
</style>
