<script setup lang="ts">
import { computed, onBeforeUnmount, ref, shallowRef, watch } from 'vue';
import { withoutFlags } from '../../../shared/errors.ts';
import type { InstrumentResult } from '../../../shared/instruments/map.ts';
import {
  INSTRUMENT_FORMAT_NAMES,
  INSTRUMENT_FORMATS,
  type InstrumentFormat,
} from '../../../shared/instruments/zone.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import { request } from '../../services/bridge.ts';
import { closeDialog } from '../../services/dialogs.ts';
import { allFieldsRead } from '../../services/focus.ts';
import { explain } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { fileNameOf, formatCount, plural, sentence } from '../../ui/format.ts';
import MessageBar from '../../ui/MessageBar.vue';
import ModalDialog from '../../ui/ModalDialog.vue';
import SelectField from '../../ui/SelectField.vue';
import LossList from '../export/LossList.vue';
import OutputFields from '../export/OutputFields.vue';
import PresetField from '../export/PresetField.vue';
import StepChain from '../export/StepChain.vue';
import type { FolderTab } from '../folder/folder-tab.ts';
import FormatFields from '../format/FormatFields.vue';
import { withOptions } from '../format/options.ts';
import { describeArea } from './zones.ts';

const FORMATS = INSTRUMENT_FORMATS.map((format) => [format, INSTRUMENT_FORMAT_NAMES[format]] as const);

const { folder, files } = defineProps<{ folder: FolderTab; files: string[] }>();

const format = ref<InstrumentFormat>('sfz');
const options = shallowRef<ExportOptions>({ to: 'wav' });
const phase = ref<'mapping' | 'mapped' | 'writing' | 'written'>('mapping');
const result = shallowRef<InstrumentResult | null>(null);
const error = ref<string | null>(null);
const slot = new TaskSlot();

async function run(dryRun: boolean): Promise<void> {
  [phase.value, error.value] = [dryRun ? 'mapping' : 'writing', null];
  const input = { folder: folder.handle, files, format: format.value, options: options.value, dryRun };
  try {
    const reply = await slot.run(null, (task) => request('makeInstrument', { ...input, task }));
    if (reply === undefined) return;
    result.value = reply ?? result.value;
    phase.value = reply && !dryRun ? 'written' : 'mapped';
  } catch (cause) {
    [phase.value, error.value] = ['mapped', explain(cause)];
    if (dryRun) result.value = null;
  }
}
// No other option changes the map.
watch([format, () => options.value.to, () => options.value.setRate], () => run(true), { immediate: true });
onBeforeUnmount(() => slot.abandon());

function replaceOptions(next: ExportOptions): void {
  options.value = { ...next, to: format.value === 'sf2' ? 'wav' : (next.to ?? 'wav') };
  if (phase.value === 'written') phase.value = 'mapped';
}
const setOptions = (change: ExportOptions): void => replaceOptions(withOptions(options.value, change, null));

function setFormat(chosen: InstrumentFormat): void {
  format.value = chosen;
  setOptions(chosen === 'sf2' ? { to: 'wav' } : {});
}

const heading = computed(() => {
  const { zones = [], unplaced = [], output = '' } = result.value ?? {};
  if (phase.value === 'mapping') return 'Finding the notes…';
  const counts =
    plural(zones.length, 'sample') + (unplaced.length > 0 ? `, ${formatCount(unplaced.length)} not placed` : '');
  return phase.value === 'written' ? `Wrote ${fileNameOf(output)}: ${counts}` : counts;
});
const main = computed(() => {
  if (phase.value === 'writing') return { text: 'Cancel', act: () => slot.cancel() };
  if (phase.value === 'written') return { text: 'Done', act: closeDialog };
  return { text: 'Export…', act: async () => (await allFieldsRead()) && run(false) };
});
const nameOf = (path: string): string => path.slice(folder.folder.place.path.length + 1);
</script>

<template>
  <ModalDialog
    title="Export as instrument"
    :description="`Makes an instrument of the ${plural(files.length, 'file')} that the table shows. The options apply to each sample.`"
    :width="860"
    @close="closeDialog"
    @submit="phase === 'writing' || main.act()"
  >
    <div class="columns">
      <fieldset class="form" aria-label="Options" :disabled="phase === 'writing'">
        <SelectField label="Instrument" :value="format" :choices="FORMATS" @choose="setFormat" />
        <FormatFields several :options="options" :source="null" @change="setOptions">
          <StepChain :options="options" @change="setOptions" />
        </FormatFields>
        <OutputFields :options="options" :source="null" @change="setOptions" />
      </fieldset>
      <div class="map">
        <h3 role="status">{{ heading }}</h3>
        <MessageBar v-if="error" tone="error">{{ error }}</MessageBar>
        <ul class="well grow" tabindex="0" aria-label="Samples">
          <li v-for="{ input, reason } in result?.unplaced" :key="input">
            <div class="row">
              <span class="grow clipped">{{ nameOf(input) }}</span><span class="danger">Not placed</span>
            </div>
            <p class="muted copyable">{{ sentence(withoutFlags(reason).replace(`${input}: `, '')) }}</p>
          </li>
          <li v-for="zone in result?.zones" :key="zone.input">
            <div class="row">
              <span class="grow clipped">{{ nameOf(zone.input) }}</span>
              <span class="muted number">
                {{ describeArea(zone) }}{{ zone.turns > 1 && format !== 'sf2' ? `, turn ${zone.turn}` : '' }}
              </span>
            </div>
            <LossList :result="zone" />
          </li>
        </ul>
      </div>
    </div>
    <template #footer>
      <progress v-if="phase === 'writing'" class="grow" aria-label="Exporting" :value="slot.task?.part ?? 0" />
      <template v-else>
        <PresetField :options="options" :source="null" @choose="replaceOptions" />
        <span class="grow" />
        <button v-if="phase !== 'written'" @click="closeDialog">Close</button>
      </template>
      <button class="primary" @mousedown.prevent @click="main.act()">{{ main.text }}</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.columns {
  display: flex;
  gap: 14px;
  height: min(420px, 100vh - 170px);
}
fieldset {
  position: relative;
  flex: 0 0 294px;
  min-width: 0;
  padding: 0 8px 0 0;
  overflow: auto;
  border: 0;
}
.map {
  display: flex;
  flex: 1;
  flex-direction: column;
  gap: 6px;
  min-width: 0;
}
.map ul {
  display: block;
  overflow: auto;
}
.map > ul > li {
  padding: 5px 10px;
  border-bottom: 1px solid var(--grid);
}
</style>
