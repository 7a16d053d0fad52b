<!-- The steps of an export, for a `.form`. -->
<script setup lang="ts">
import { ArrowDown, ArrowUp, ChevronDown, ChevronRight, X } from '@lucide/vue';
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import type { ExportOptions } from '../../../shared/model/export.ts';
import { printStep, type Step } from '../../../shared/model/step.ts';
import { STEP_GROUPS } from '../../../shared/steps/kind.ts';
import { STEPS } from '../../../shared/steps/table.ts';
import { allFieldsRead } from '../../services/focus.ts';
import IconButton from '../../ui/IconButton.vue';
import StepFields from '../steps/StepFields.vue';
import { newStep, stepTitle } from '../steps/values.ts';
import { chainOf, flagSteps, WITHOUT_FLAGS } from './chain.ts';

const props = defineProps<{ options: ExportOptions }>();
const emit = defineEmits<{ change: [change: ExportOptions] }>();

const root = useTemplateRef('root');
const steps = computed(() => chainOf(props.options));
const flags = computed(() => flagSteps(props.options).map(printStep).join(', '));
/** The index of the step whose fields show. */
const opened = ref<number | null>(null);

const set = (changed: Step[]): void => emit('change', { steps: changed.length > 0 ? changed : undefined });
const update = (index: number, values: Partial<Step>): void =>
  set(steps.value.with(index, { ...steps.value[index], ...values }));

async function focus(selector: string): Promise<void> {
  await nextTick();
  root.value?.querySelector<HTMLElement>(selector)?.focus();
}

/** Fields that hold an error stay in sight. */
async function toggle(index: number): Promise<void> {
  if (await allFieldsRead()) opened.value = opened.value === index ? null : index;
}

function add({ target }: Event): void {
  const select = target as HTMLSelectElement;
  opened.value = steps.value.length;
  set([...steps.value, newStep(select.value)]);
  select.value = '';
  void focus('li:last-child .form :is(input, select, button)');
}

/** On a closed list, each of these keys would add a step. */
function openList(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || !/^(\S|Enter|Arrow.*|Page.*|Home|End)$/u.test(event.key)) return;
  event.preventDefault();
  event.stopPropagation();
  (event.target as HTMLSelectElement).showPicker();
}

function move(index: number, by: -1 | 1): void {
  const to = index + by;
  opened.value = null;
  set(steps.value.with(index, steps.value[to]).with(to, steps.value[index]));
  const hasRoom = steps.value[to + by] !== undefined;
  void focus(`li:nth-child(${to + 1}) ${hasRoom ? (by < 0 ? '.up' : '.down') : '.name'}`);
}

function remove(index: number): void {
  opened.value = null;
  set(steps.value.toSpliced(index, 1));
  void focus('.add');
}
</script>

<template>
  <div ref="root" class="wide chain">
    <div v-if="flags" class="row">
      <span class="grow muted">From the preset: {{ flags }}</span>
      <IconButton label="Remove the preset’s edits" :icon="X" @click="emit('change', WITHOUT_FLAGS)" />
    </div>
    <ol v-if="steps.length > 0" class="well" aria-label="Steps">
      <li v-for="(step, index) in steps" :key="`${index} ${step.step}`">
        <div class="row head">
          <input
            type="checkbox"
            :aria-label="`Use ${stepTitle(step)}`"
            :checked="!step.off"
            @change="update(index, { off: !step.off || undefined })"
          />
          <button
            class="quiet grow name"
            :class="{ muted: step.off }"
            :title="printStep(step)"
            :aria-expanded="opened === index"
            @click="toggle(index)"
          >
            <component :is="opened === index ? ChevronDown : ChevronRight" />
            <span class="clipped">{{ stepTitle(step) }}</span>
          </button>
          <IconButton
            class="up"
            :label="`Move ${stepTitle(step)} up`"
            :icon="ArrowUp"
            :disabled="index === 0"
            @click="move(index, -1)"
          />
          <IconButton
            class="down"
            :label="`Move ${stepTitle(step)} down`"
            :icon="ArrowDown"
            :disabled="index === steps.length - 1"
            @click="move(index, 1)"
          />
          <IconButton :label="`Remove ${stepTitle(step)}`" :icon="X" @click="remove(index)" />
        </div>
        <div v-if="opened === index && step.step in STEPS" class="form">
          <StepFields :step="step" @change="update(index, $event)" />
        </div>
      </li>
    </ol>
    <select class="add" aria-label="Add a step" @change="add" @keydown="openList">
      <option value="" hidden>Add a step…</option>
      <optgroup v-for="group in STEP_GROUPS" :key="group" :label="group">
        <template v-for="(kind, name) in STEPS" :key="name">
          <option v-if="kind.group === group" :value="name">{{ kind.label }}</option>
        </template>
      </optgroup>
    </select>
  </div>
</template>

<style scoped>
.chain {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
  margin-block: 4px;
}
ol {
  padding: 0;
  list-style: none;
}
li + li {
  border-top: 1px solid var(--line);
}
.head {
  gap: 0;
  padding: 1px 2px 1px 7px;
}
.head button.quiet {
  min-width: 24px;
  padding: 0;
}
.head button.name {
  flex: 1;
  justify-content: flex-start;
  gap: 2px;
  margin-left: 4px;
}
li > .form :deep(label) {
  white-space: normal;
}
li > .form {
  padding: 2px 7px 7px;
}
</style>
