<script setup lang="ts">
import { Volume2, X } from '@lucide/vue';
import { computed, onBeforeUnmount, ref, useId, watch, watchEffect } from 'vue';
import { seamFigures, seamVerdict, type LoopSearchResult } from '../../../shared/model/seam.ts';
import { formatTime } from '../../document/positions.ts';
import { useDocument } from '../../document/use-document.ts';
import { runAction } from '../../services/actions.ts';
import { formatCount, sentence } from '../../ui/format.ts';
import IconButton from '../../ui/IconButton.vue';
import { rowAfterKey } from '../../ui/list-keys.ts';
import LengthField from '../../ui/LengthField.vue';
import { player } from '../playback/player.ts';
import { shownCandidates } from '../waveform/shown.ts';
import { closeSearch, hearCandidate, isHeard, searchSettings, searchSlot, takeCandidate } from './candidates.ts';

const props = defineProps<{ result: LoopSearchResult | null }>();
const doc = useDocument();
const id = useId();
const candidates = computed(() => props.result?.candidates ?? []);
const chosen = ref(0);
watch(candidates, () => (chosen.value = 0));
watch(chosen, (index) => document.getElementById(`${id}-${index}`)?.scrollIntoView({ block: 'nearest' }));
watchEffect(() => shownCandidates.set(doc, { loops: candidates.value, chosen: chosen.value }));
onBeforeUnmount(() => shownCandidates.delete(doc));

function hear(index: number): void {
  chosen.value = index;
  hearCandidate(doc, candidates.value[index]);
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { length } = candidates.value;
  // By its place on the keyboard, since some layouts need Shift for digits.
  const digit = Number(/^(?:Digit|Numpad)([1-9])$/.exec(event.code)?.[1]);
  const row = rowAfterKey(event, chosen.value, length);
  if (event.key === 'Escape') closeSearch(doc);
  else if (row !== null) {
    if (player.triedLoop && row !== chosen.value) hear(row);
    chosen.value = row;
  } else if (length > 0 && event.key === 'Enter') takeCandidate(doc, candidates.value[chosen.value]);
  else if (digit <= length || (length > 0 && event.key === ' ')) {
    if (!event.repeat) hear(digit ? digit - 1 : chosen.value);
  } else return;
  event.preventDefault();
}

function searchAgain(length: string): void {
  searchSettings.minLength = length;
  // Once the field has finished its commit, as an action takes all that is being typed.
  queueMicrotask(() => runAction('findLoops'));
}
</script>

<template>
  <section class="candidates" aria-label="Loop search">
    <div class="head">
      <LengthField
        label="At least"
        :model-value="searchSettings.minLength"
        :sample-rate="doc.sampleRate"
        @update:model-value="searchAgain"
      />
      <button
        :disabled="candidates.length === 0"
        title="Use the chosen loop (Enter)"
        @mousedown.prevent
        @click="takeCandidate(doc, candidates[chosen])"
      >
        Use
      </button>
      <IconButton :label="result ? 'Close the candidates' : 'Cancel the search'" :icon="X" @click="closeSearch(doc)" />
    </div>
    <div
      class="list"
      tabindex="0"
      data-focus="loop-candidates"
      :role="candidates.length > 0 ? 'listbox' : 'status'"
      aria-label="Loop candidates. A digit plays one, and Enter uses it."
      :aria-activedescendant="candidates.length > 0 ? `${id}-${chosen}` : undefined"
      @keydown="onKeyDown"
    >
      <progress v-if="!result" aria-label="Finding loops" :value="searchSlot.task?.part ?? 0" />
      <p v-else-if="result.reason" class="muted">No loop was found, as {{ result.reason.message }}.</p>
      <div
        v-for="(candidate, index) in candidates"
        :id="`${id}-${index}`"
        :key="index"
        role="option"
        :aria-selected="index === chosen"
        :title="`${formatCount(candidate.start)} to ${formatCount(candidate.end)}: ${seamFigures(candidate)}. Press ${index + 1} to hear it, and Enter to use it.`"
        @click="hear(index)"
        @dblclick="takeCandidate(doc, candidate)"
      >
        <Volume2 v-if="isHeard(candidate)" data-testid="heard" />
        <kbd v-else>{{ index + 1 }}</kbd>
        <span class="number">{{ formatTime(candidate.start, doc.sampleRate) }}</span>
        <span class="number">+{{ ((candidate.end - candidate.start) / doc.sampleRate).toFixed(2) }} s</span>
        <span>{{ sentence(seamVerdict(candidate)) }}</span>
        <span class="number figures">{{ candidate.click.toFixed(1) }} / {{ candidate.mismatch.toFixed(1) }} dB</span>
      </div>
    </div>
  </section>
</template>

<style scoped>
.candidates {
  display: flex;
  flex: 0 1 330px;
  flex-direction: column;
  min-width: 0;
  border-left: 1px solid var(--line);
}
.head {
  display: grid;
  grid-template-columns: auto 1fr auto auto;
  align-items: center;
  gap: 6px;
  padding: 4px 4px 4px 10px;
  color: var(--text);
}
.head :deep(.field .with-unit) {
  padding-right: 20px;
}
.list {
  flex: 1;
  overflow: auto;
  outline-width: 1px;
  outline-offset: -1px;
}
.list > :is(p, progress) {
  width: calc(100% - 20px);
  margin: 8px 10px;
}
[role='option'] {
  display: grid;
  grid-template-columns: 20px auto auto auto minmax(0, 1fr);
  align-items: center;
  gap: 6px;
  height: 23px;
  padding: 0 10px;
  white-space: nowrap;
}
[role='option'] > kbd {
  justify-self: start;
}
[aria-selected='true'] {
  background: var(--chosen);
}
.figures {
  overflow: hidden;
  font-size: 11px;
  text-overflow: ellipsis;
  text-align: right;
}
</style>
