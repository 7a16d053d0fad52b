<script setup lang="ts">
import { BadgeCheck, Bandage, Fingerprint, Flag, Radio } from '@lucide/vue';
import { watchDebounced } from '@vueuse/core';
import { computed, onBeforeUnmount, shallowRef, watch } from 'vue';
import { describeFigure, describeMeasurements, describeOffset } from '../../../shared/model/describe-measurements.ts';
import { repairsFor } from '../../../shared/model/measurements.ts';
import { kindOf } from '../../../shared/steps/table.ts';
import { formatTime } from '../../document/positions.ts';
import { useDocument } from '../../document/use-document.ts';
import { explain } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import ActionButton from '../../ui/ActionButton.vue';
import { sentence } from '../../ui/format.ts';
import { openStep } from '../steps/form.ts';
import { checksums, readMd5 } from './checksum.ts';
import { knownFigures, measure, subjectOf } from './measuring.ts';

defineProps<{ tools: HTMLElement }>();
const doc = useDocument();
const slot = new TaskSlot();
const figures = shallowRef(knownFigures(doc));
const problem = shallowRef<string | null>(null);

async function update(): Promise<void> {
  if (!doc.hasAudio || isGone) return;
  try {
    const found = await measure(doc, slot);
    if (!found) return;
    figures.value = found;
    if (!checksums.has(doc.file)) await readMd5(doc, slot);
  } catch (error) {
    problem.value = explain(error);
  }
}

let isGone = false;
const subject = [() => doc.heard, () => doc.file, () => JSON.stringify(subjectOf(doc))];
watch(subject, () => {
  slot.abandon();
  [figures.value, problem.value] = [knownFigures(doc), null];
});
watchDebounced(subject, update, { debounce: 150, immediate: true });
onBeforeUnmount(() => {
  isGone = true;
  slot.abandon();
});

const heading = computed(() => {
  const { selection, chosenChannels, sampleRate } = doc;
  const times = selection && [selection.start, selection.end].map((frame) => formatTime(frame, sampleRate));
  const channels = chosenChannels ? `, channel ${chosenChannels.map((channel) => channel + 1).join(', ')}` : '';
  return `${times ? `Selection, ${times.join(' to ')}` : 'Whole file'}${channels}`;
});

const repairs = computed(() => repairsFor(figures.value ? [figures.value] : []));

const checksum = computed(() => {
  const found = checksums.get(doc.file);
  if (!found) return null;
  const differs = found.storedMd5 !== null && found.storedMd5 !== found.md5;
  const verdict = differs
    ? `does not match the stored ${found.storedMd5}`
    : found.storedMd5
      ? 'as stored'
      : 'not stored';
  return { md5: found.md5, verdict, differs };
});
</script>

<template>
  <Teleport :to="tools">
    <ActionButton action="markClipping" :icon="Flag" text="Mark clipping" />
    <ActionButton action="fillLoudness" :icon="Radio" text="Fill in bext" />
    <ActionButton action="storeMd5" :icon="Fingerprint" text="Store MD5" />
    <ActionButton action="verifyMd5" :icon="BadgeCheck" text="Verify MD5" />
  </Teleport>
  <section class="levels" aria-label="Levels" tabindex="0" data-focus="levels">
    <p role="status" class="heading">
      <template v-if="doc.hasAudio">{{ heading }}{{ figures ? '' : `: ${problem ?? 'measuring…'}` }}</template>
      <template v-else>There is no audio to measure.</template>
    </p>
    <template v-if="figures && doc.hasAudio">
      <p v-if="repairs.length > 0" class="repairs">
        <button
          v-for="step in repairs"
          :key="step"
          @click="openStep(step, step === 'dehum' ? { value: undefined } : { mark: false })"
        >
          <Bandage />{{ kindOf(step).label }}…
        </button>
      </p>
      <dl>
        <div v-for="[name, text] in describeMeasurements(figures, doc.sampleRate)" :key="name">
          <dt>{{ sentence(name) }}</dt>
          <dd class="number">{{ text }}</dd>
        </div>
      </dl>
      <p v-if="checksum" class="md5" :class="{ differs: checksum.differs }">
        MD5 of the saved audio: <span class="number digest">{{ checksum.md5 }}</span>, {{ checksum.verdict }}
      </p>
      <p v-else-if="problem" class="md5">MD5 of the saved audio: {{ problem }}</p>
      <table v-if="figures.perChannel.length > 1">
        <thead>
          <tr>
            <th v-for="name in ['Channel', 'True peak', 'Sample peak', 'RMS', 'DC offset', 'Weight']" :key="name">
              {{ name }}
            </th>
          </tr>
        </thead>
        <tbody class="number">
          <tr v-for="(channel, index) in figures.perChannel" :key="index">
            <th scope="row">{{ (doc.chosenChannels?.[index] ?? index) + 1 }}</th>
            <td>{{ describeFigure(channel.truePeak, 'dBTP', 2) }}</td>
            <td>{{ describeFigure(channel.samplePeak, 'dBFS', 2) }}</td>
            <td>{{ describeFigure(channel.rms, 'dBFS', 2) }}</td>
            <td>{{ describeOffset(channel.dcOffset) }}</td>
            <td>{{ channel.weight }}</td>
          </tr>
        </tbody>
      </table>
    </template>
  </section>
</template>

<style scoped>
.levels {
  flex: 1;
  padding: 7px 14px;
  overflow: auto;
  outline-offset: -2px;
}
.heading {
  font-weight: 550;
}
dl {
  margin: 4px 0;
  columns: 215px;
  column-gap: 28px;
}
dl div {
  display: flex;
  justify-content: space-between;
  gap: 10px;
  break-inside: avoid;
}
dt,
th,
.md5 {
  color: var(--muted);
  font-weight: 400;
}
dd,
td,
.digest {
  margin: 0;
  color: var(--text);
  user-select: text;
}
.repairs {
  display: flex;
  gap: 6px;
  margin: 4px 0;
}
.md5.differs {
  color: var(--danger);
}
table {
  margin-top: 6px;
  border-spacing: 0;
}
th,
td {
  padding: 0 0 0 18px;
  text-align: right;
}
th:first-child {
  padding: 0;
  text-align: left;
}
</style>
