<script setup lang="ts">
import { until } from '@vueuse/core';
import { computed, ref, shallowRef } from 'vue';
import { CONTAINER_TABLE, isLossy, sharesChunks } from '../../../shared/formats/capabilities.ts';
import type { Place } from '../../../shared/ipc.ts';
import type { ExportOptions, ExportResult } from '../../../shared/model/export.ts';
import type { SplitOptions } from '../../../shared/model/split-options.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { closeDialog } from '../../services/dialogs.ts';
import { allFieldsRead } from '../../services/focus.ts';
import { explain, isCancellation } from '../../services/notices.ts';
import { preferences } from '../../services/preferences.ts';
import { TaskSlot } from '../../services/tasks.ts';
import CheckField from '../../ui/CheckField.vue';
import { formatBytes, plural } from '../../ui/format.ts';
import MessageBar from '../../ui/MessageBar.vue';
import ModalDialog from '../../ui/ModalDialog.vue';
import FormatFields from '../format/FormatFields.vue';
import { lastingOptions, withOptions } from '../format/options.ts';
import TargetField from '../format/TargetField.vue';
import { useExportPlan } from './export-plan.ts';
import OutputFields from './OutputFields.vue';
import PlanReport from './PlanReport.vue';
import PresetField from './PresetField.vue';
import ResultList from './ResultList.vue';
import { tellOfUnreported } from './save-notices.ts';
import SliceFields from './SliceFields.vue';
import StepChain from './StepChain.vue';
import { writeInPlace, writeSlices, writeTo, type ExportPurpose } from './writing.ts';

const { doc, purpose: asked } = defineProps<{ doc: EditorDocument; purpose: ExportPurpose }>();
const { name } = doc.file;
// Each names the file, as one that is dropped meanwhile comes to the front behind the dialog.
const WORDS: Record<ExportPurpose, [title: string, description: string, button: string]> = {
  save: ['Save', `These changes rewrite ${name}. Undo takes them back until you close it.`, 'Save'],
  saveAs: ['Save as', `Writes ${name} to a new file, and goes on editing that one.`, 'Save as…'],
  copy: ['Export a copy', `Writes a new file, and leaves ${name} as it is.`, 'Export…'],
  slices: [
    'Export slices',
    `Splits ${name} into a file for each region, stretch between markers, channel or sound.`,
    'Export to folder…',
  ],
  repair: [
    'Save a repaired copy',
    `Writes all that was recovered to a healthy file, and leaves ${name} alone.`,
    'Save as…',
  ],
};
const remembers = (asked === 'copy' || asked === 'slices') && doc.facts.decodable;
const options = shallowRef(
  withOptions(
    remembers ? lastingOptions(preferences.exportOptions, doc.facts) : asked === 'repair' ? { salvage: true } : {},
    doc.options,
    doc.facts,
  ),
);
const firstSplit = doc.metadata.markers.length > 0 ? 'markers' : doc.channels > 1 ? 'channels' : 'silences';
const split = shallowRef<SplitOptions | undefined>(asked === 'slices' ? { by: firstSplit } : undefined);
const plan = useExportPlan(doc, options, split);
const slot = new TaskSlot();
const replace = ref(false);
const failure = ref<string | null>(null);
/** A name that was chosen with another format's extension. It waits while the user reads that format's report. */
const chosen = shallowRef<Place | null>(null);

const container = computed(() => options.value.to ?? doc.facts.container);
// A file cannot become another format under its old extension, so such a save asks for a name.
const purpose = computed(() =>
  asked === 'save' && !sharesChunks(container.value, doc.facts.container) ? 'saveAs' : asked,
);
/** Earmark cannot go on editing what it only imports, so such a file is a copy. */
const adopts = computed(() => purpose.value !== 'copy' && !CONTAINER_TABLE[container.value].needsFfmpeg);
const codesAgain = computed(() => asked === 'save' && isLossy(container.value) && isLossy(doc.facts.container));
const size = computed(() => {
  const bytes = formatBytes(plan.results.reduce((sum, result) => sum + (result.size ?? 0), 0));
  // Only packing the audio would tell.
  return CONTAINER_TABLE[container.value].packing ? `about ${bytes}` : bytes;
});
const canWrite = computed(() => plan.phase !== 'stale' && !plan.error && plan.results.length > 0 && !slot.task);
const isSelectionOnly = computed(
  () => options.value.trim?.start === doc.selection?.start && options.value.trim?.end === doc.selection?.end,
);

function change(changed: ExportOptions): void {
  options.value = withOptions(options.value, changed, doc.facts);
  failure.value = null;
  if ('to' in changed) chosen.value = null;
}

function usePreset(preset: ExportOptions): void {
  options.value = {};
  change({ to: undefined, ...preset });
}

/** False if the user has more to decide. */
async function write(): Promise<boolean> {
  const [reported] = plan.results;
  function conclude(written: ExportResult | undefined): boolean {
    if (written) tellOfUnreported(reported, written);
    return written !== undefined;
  }
  if (purpose.value === 'save') return conclude(await writeInPlace(doc, options.value, slot));
  if (purpose.value === 'slices') {
    const folder = (await request('chooseFolder', { purpose: 'target' }))?.place;
    if (folder) await writeSlices(doc, options.value, slot, { folder, force: replace.value, split: split.value });
    return folder !== undefined;
  }
  let output = chosen.value;
  if (!output) {
    const use = purpose.value === 'saveAs' ? 'save' : purpose.value;
    const answer = await request('chooseOutput', { document: doc.handle, container: container.value, purpose: use });
    if (!answer) return false;
    output = answer.place;
    if (answer.container !== container.value) {
      change({ to: answer.container });
      chosen.value = output;
      return false;
    }
  }
  return conclude(await writeTo(doc, options.value, slot, { output, adopt: adopts.value }));
}

async function submit(): Promise<void> {
  if (!canWrite.value) return;
  failure.value = null;
  try {
    if (!(await write())) return;
    if (remembers) preferences.exportOptions = lastingOptions(options.value, null);
    closeDialog();
  } catch (error) {
    chosen.value = null;
    if (!isCancellation(error)) failure.value = explain(error);
  }
}

/** A click takes the text that is being typed, and waits for the plan that follows from it. */
async function onClick(): Promise<void> {
  const planned = options.value;
  if (!(await allFieldsRead())) return;
  // A save over the file is never made on a report that the user has not seen.
  if (purpose.value === 'save' && options.value !== planned) return;
  await until(() => plan.phase).not.toBe('stale');
  await submit();
}

const cancel = (): void => (slot.task ? slot.cancel() : closeDialog());
</script>

<template>
  <ModalDialog
    :title="WORDS[purpose][0]"
    :description="WORDS[purpose][1]"
    :width="760"
    @close="cancel"
    @submit="submit"
  >
    <div class="columns">
      <div class="form" :inert="slot.task !== null">
        <SliceFields v-if="split" v-model="split" :sample-rate="doc.sampleRate" />
        <TargetField
          v-if="['copy', 'slices'].includes(purpose) && doc.facts.decodable"
          :options="options"
          @change="change"
        />
        <FormatFields :several="purpose === 'slices'" :options="options" :source="doc.facts" @change="change">
          <CheckField
            v-if="doc.selection && doc.hasAudio && purpose === 'copy'"
            label="Only the selection"
            :model-value="isSelectionOnly"
            @update:model-value="change({ trim: $event ? { ...doc.selection } : undefined })"
          />
          <StepChain v-if="doc.facts.decodable" :options="options" @change="change" />
        </FormatFields>
        <OutputFields :options="options" :source="doc.facts" @change="change" />
        <CheckField v-if="purpose === 'slices'" v-model="replace" label="Replace files that exist" />
      </div>
      <div class="outcome" :aria-busy="plan.phase === 'stale'">
        <div class="row">
          <h3 class="grow">{{ purpose === 'slices' ? plural(plan.results.length, 'slice') : 'What carries over' }}</h3>
          <span v-if="plan.results.length > 0 && !plan.error" class="number" role="status"
            ><span class="muted">Size</span> {{ size }}</span
          >
        </div>
        <MessageBar v-if="failure ?? plan.error" tone="error" class="note">{{ failure ?? plan.error }}</MessageBar>
        <MessageBar v-else-if="chosen" tone="info" class="note"
          >The name {{ chosen.name }} asks for another format. This is its report.</MessageBar
        >
        <MessageBar v-else-if="codesAgain" tone="warning" class="note"
          >Saving codes the audio again, which loses some quality. A WAV loses none.
          <template #actions><button @click="change({ to: 'wav' })">Use WAV</button></template>
        </MessageBar>
        <MessageBar v-else-if="purpose === 'saveAs' && !adopts" tone="info" class="note"
          >This format is written as a copy, and {{ name }} stays open.</MessageBar
        >
        <ResultList v-if="purpose === 'slices'" class="grow" label="Slices" :results="plan.results" />
        <PlanReport
          v-else
          class="grow"
          :result="plan.error ? undefined : plan.results[0]"
          :metadata="doc.metadata"
          :options="options"
        />
      </div>
    </div>
    <template #footer>
      <PresetField
        v-if="doc.facts.decodable && !slot.task"
        :options="options"
        :source="doc.facts"
        @choose="usePreset"
      />
      <progress v-if="slot.task" class="grow" aria-label="Writing" :value="slot.task.part ?? 0" />
      <span v-else class="grow clipped muted">{{
        plan.phase === 'checking' ? 'Checking the audio for clipping…' : ''
      }}</span>
      <button @click="cancel">Cancel</button>
      <button class="primary" :disabled="!canWrite" @mousedown.prevent @click="onClick">
        {{ chosen ? 'Save' : WORDS[purpose][2] }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: 286px minmax(0, 1fr);
  gap: 22px;
  min-height: 300px;
}
.columns > .form {
  position: relative;
  max-height: calc(100vh - 170px);
  /* The padding leaves room for a field's focus ring. */
  margin-block: -2px;
  padding: 2px 4px 2px 0;
  overflow: hidden auto;
}
.outcome {
  display: flex;
  flex-direction: column;
  gap: 6px;
  contain: size;
}
.outcome > .row {
  flex: none;
  height: 26px;
}
.note {
  max-height: 50%;
  overflow: auto;
  border-radius: 6px;
}
</style>
