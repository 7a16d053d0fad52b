<script setup lang="ts">
import { Check, Copy } from '@lucide/vue';
import { refAutoReset } from '@vueuse/core';
import { computed, ref, useTemplateRef, watch } from 'vue';
import type { ExportResult } from '../../../shared/model/export.ts';
import { formatClock } from '../../../shared/model/position.ts';
import { request } from '../../services/bridge.ts';
import { closeDialog } from '../../services/dialogs.ts';
import { allFieldsRead } from '../../services/focus.ts';
import { say } from '../../services/notices.ts';
import CheckField from '../../ui/CheckField.vue';
import { formatBytes, formatCount, plural } from '../../ui/format.ts';
import IconButton from '../../ui/IconButton.vue';
import MessageBar from '../../ui/MessageBar.vue';
import ModalDialog from '../../ui/ModalDialog.vue';
import PlaceField from '../../ui/PlaceField.vue';
import SelectField from '../../ui/SelectField.vue';
import OutputFields from '../export/OutputFields.vue';
import PresetField from '../export/PresetField.vue';
import ResultList from '../export/ResultList.vue';
import StepChain from '../export/StepChain.vue';
import FormatFields from '../format/FormatFields.vue';
import TargetField from '../format/TargetField.vue';
import { TEXT_ENCODINGS } from '../format/text-encodings.ts';
import { batch } from './batch.ts';
import { batchCommand } from './command-line.ts';

const EXISTING = [
  ['check', 'Keep and check them'],
  ['update', 'Replace if different'],
  ['skip', 'Skip them'],
  ['overwrite', 'Replace them'],
] as const;
const JOBS = [[undefined, 'Automatic'] as const, ...[1, 2, 4, 8, 16].map((jobs) => [jobs, String(jobs)] as const)];
const HEADINGS = {
  empty: 'Preview',
  previewing: 'Preview',
  previewed: 'Preview',
  running: 'Exporting',
  cancelled: 'Cancelled',
  finished: 'Finished',
};

defineProps<{ note?: string }>();

const running = computed(() => batch.phase === 'running');
const hasRun = computed(() => batch.phase === 'cancelled' || batch.phase === 'finished');
const onlyProblems = ref(false);
const copied = refAutoReset(false, 1500);

const count = (status: ExportResult['status']): number => batch.files.filter((file) => file.status === status).length;
const hasProblem = ({ status, replaces, error, warnings, losses, upToDate }: ExportResult): boolean =>
  (status === 'skipped' && !upToDate) ||
  replaces !== undefined ||
  error !== null ||
  warnings.length > 0 ||
  losses.some(({ kind }) => kind !== 'carried');
const shown = computed(() => (onlyProblems.value ? batch.files.filter(hasProblem) : batch.files));

const tally = computed(() => {
  if (batch.phase === 'previewing') return `Checking the files… ${Math.round(100 * (batch.slot.task?.part ?? 0))}%`;
  const names = {
    written: 'written',
    planned: hasRun.value ? 'left' : 'to export',
    skipped: 'skipped',
    failed: hasRun.value ? 'failed' : 'will fail',
  };
  const statuses = Object.keys(names) as ExportResult['status'][];
  const counts = statuses.map((status) => [count(status), names[status]] as const);
  return [...counts, [batch.passedOver, 'passed over'] as const]
    .flatMap(([files, name]) => (files > 0 ? `${formatCount(files)} ${name}` : []))
    .join(', ');
});

const progress = computed(() => {
  const now = batch.slot.task?.batch;
  if (!now) return 'Starting…';
  const left = now.secondsLeft === null ? '' : ` · ${formatClock(now.secondsLeft, 0)} left`;
  return `${formatCount(now.filesDone)} of ${plural(now.filesTotal, 'file')} · ${formatBytes(now.bytesPerSecond)}/s${left}`;
});

async function start(): Promise<void> {
  if (await allFieldsRead()) await batch.start();
}

/** One button that starts, cancels and resumes, so that it keeps the focus. */
const main = computed(() => {
  if (running.value) return { text: 'Cancel', act: () => batch.slot.cancel() };
  if (batch.phase === 'cancelled') return { text: 'Resume', act: () => batch.run('unfinished') };
  if (batch.phase === 'finished') return { text: 'Done', act: closeDialog };
  // A preview reads the audio to count clipping, which nobody need wait for.
  if (batch.phase === 'previewing') return { text: 'Export', act: start };
  const ready = batch.phase === 'previewed' && count('planned') > 0;
  return ready ? { text: `Export ${plural(count('planned'), 'file')}`, act: start } : { text: 'Export', act: null };
});
const mainButton = useTemplateRef('mainButton');
watch(running, () => mainButton.value?.focus(), { flush: 'post' });

const command = computed(
  () =>
    !batch.selected &&
    batch.source &&
    batch.target &&
    batchCommand(batch.source.path, batch.target.path, batch.settings),
);

const description = computed(() => {
  const files = batch.selected ? `the ${plural(batch.selected.length, 'selected file')}` : 'every audio file';
  return `Converts ${files} in a folder and its subfolders, and mirrors the tree.`;
});

async function copyCommand(): Promise<void> {
  await request('copyText', command.value || '');
  copied.value = true;
}

async function saveReport(): Promise<void> {
  const path = await request('saveBatchReport');
  if (path !== null) say(`Saved the report to ${path}`);
}
</script>

<template>
  <ModalDialog
    title="Batch export"
    :description="description"
    :width="920"
    @close="closeDialog"
    @submit="running || main.act?.()"
  >
    <div class="layout">
      <div class="form">
        <PlaceField
          label="Source folder"
          :place="batch.source"
          :disabled="running"
          @choose="batch.chooseFolder('source')"
        />
      </div>
      <div class="form">
        <PlaceField
          label="Output folder"
          :place="batch.target"
          :disabled="running"
          @choose="batch.chooseFolder('target')"
        />
      </div>
      <div class="split">
        <fieldset class="form" aria-label="Options" :disabled="running">
          <TargetField :options="batch.settings.options" @change="batch.setOptions($event)" />
          <FormatFields several :options="batch.settings.options" :source="null" @change="batch.setOptions($event)">
            <StepChain :options="batch.settings.options" @change="batch.setOptions($event)" />
          </FormatFields>
          <OutputFields :options="batch.settings.options" :source="null" @change="batch.setOptions($event)" />
          <SelectField
            label="If files exist"
            :value="batch.existing"
            :choices="EXISTING"
            @choose="batch.set({ existing: $event })"
          />
          <SelectField
            label="Legacy text"
            :value="batch.settings.options.textEncoding"
            :choices="TEXT_ENCODINGS"
            @choose="batch.setOptions({ textEncoding: $event })"
          />
          <SelectField label="Threads" :value="batch.jobs" :choices="JOBS" @choose="batch.set({ jobs: $event })" />
        </fieldset>
        <div class="outcome">
          <div class="row">
            <h3>{{ HEADINGS[batch.phase] }}</h3>
            <span
              class="grow clipped muted number"
              role="status"
              title="Files whose extension is not one of audio are passed over"
              >{{ running ? '' : tally }}</span
            >
            <CheckField v-model="onlyProblems" label="Only problems" />
          </div>
          <MessageBar v-if="batch.error" tone="error">{{ batch.error }}</MessageBar>
          <MessageBar v-else-if="note" tone="info">{{ note }}</MessageBar>
          <ResultList class="grow" label="Files" :results="shown" :has-run="hasRun" :folder="batch.source?.path">
            <template v-if="!batch.source">Choose a source folder.</template>
            <template v-else-if="batch.files.length > 0">No file has a problem.</template>
            <template v-else-if="batch.phase === 'previewed'"
              >This folder holds no audio files that Earmark reads.</template
            >
          </ResultList>
          <div v-if="command" class="row">
            <input class="command" readonly aria-label="The same as a command" :value="command" />
            <IconButton label="Copy the command" :icon="copied ? Check : Copy" @click="copyCommand" />
          </div>
        </div>
      </div>
    </div>
    <template #footer>
      <template v-if="running">
        <progress class="grow" aria-label="Exporting" :value="batch.slot.task?.part ?? 0" />
        <span class="muted number progress">{{ progress }}</span>
      </template>
      <template v-else-if="hasRun">
        <button @click="saveReport">Save report…</button>
        <button v-if="count('failed') > 0" @click="batch.run('failed')">
          Retry {{ formatCount(count('failed')) }} failed
        </button>
        <span class="grow" />
      </template>
      <template v-else>
        <PresetField :options="batch.settings.options" :source="null" @choose="batch.replaceOptions($event)" />
        <span class="grow" />
      </template>
      <button v-if="batch.phase !== 'finished'" @click="closeDialog">{{ running ? 'Hide' : 'Close' }}</button>
      <button
        ref="mainButton"
        class="primary"
        :disabled="!main.act"
        @mousedown="running || hasRun || $event.preventDefault()"
        @click="main.act?.()"
      >
        {{ main.text }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.layout {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 12px 22px;
}
.layout > .form {
  grid-template-columns: minmax(82px, max-content) minmax(0, 1fr);
}
.split {
  display: grid;
  grid-column: 1 / -1;
  grid-template-columns: 294px minmax(0, 1fr);
  gap: 14px;
  height: min(420px, 100vh - 208px);
  padding-top: 12px;
  border-top: 1px solid var(--line);
}
fieldset {
  position: relative;
  min-width: 0;
  padding: 0 8px 0 0;
  overflow: auto;
  border: 0;
}
.outcome {
  display: flex;
  flex-direction: column;
  gap: 6px;
  min-height: 0;
}
.outcome > .row {
  flex: none;
  height: 26px;
}
.row input.command {
  border-color: transparent;
  background: var(--sunken);
  font: 11px var(--mono);
}
.progress {
  min-width: 240px;
}
</style>
