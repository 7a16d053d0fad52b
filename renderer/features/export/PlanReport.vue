<script setup lang="ts">
import { CircleCheck, TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import { withoutFlags } from '../../../shared/errors.ts';
import type { ExportOptions, ExportResult } from '../../../shared/model/export.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { plural, sentence } from '../../ui/format.ts';
import { describeOptions } from '../format/options.ts';
import { stepTitle } from '../steps/values.ts';
import { chainOf, flagSteps } from './chain.ts';
import LossList from './LossList.vue';

const props = defineProps<{ result?: ExportResult; metadata: Metadata; options: ExportOptions }>();

const contents = computed(() => {
  const { markers, loops, comments, tags, instrument, broadcast } = props.metadata;
  const counts = {
    marker: markers.length,
    loop: loops.length,
    comment: comments.length,
    tag: Object.keys(tags).length,
  };
  const parts = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : []));
  if (instrument) parts.push('instrument data');
  if (broadcast) parts.push('broadcast fields');
  return new Intl.ListFormat('en-GB').format(['the audio', ...parts]);
});
// The report leaves out these changes, which are the very thing that was asked for.
const asked = computed(() => {
  const { trim, normalize, loudness, setRate } = props.options;
  const steps = [...flagSteps(props.options), ...chainOf(props.options)].filter(({ off }) => !off).map(stepTitle);
  return [
    ...describeOptions({ trim, normalize, loudness, setRate }),
    ...steps.map((title) => title.replace(/^./, (first) => first.toLowerCase())),
  ];
});
const isWhole = computed(() => asked.value.length === 0 && props.result?.losses.length === 0);
</script>

<template>
  <div class="well report" tabindex="0" role="group" aria-label="Loss report">
    <template v-if="result">
      <p v-if="result.headline" class="headline">
        <TriangleAlert /><b>{{ sentence(withoutFlags(result.headline)) }}</b>
      </p>
      <p v-else-if="isWhole" class="headline whole">
        <CircleCheck /><span><b>Nothing is lost.</b> The file keeps {{ contents }}.</span>
      </p>
      <p v-else-if="asked.length > 0">As you asked: {{ asked.join(', ') }}.</p>
      <LossList :result="result" />
      <p v-if="result.headline && asked.length > 0" class="muted">You asked for: {{ asked.join(', ') }}.</p>
      <p v-if="!isWhole" class="muted">All that is not listed here is kept as it is.</p>
      <p v-if="result.losses.some(({ kind }) => kind === 'carried')" class="muted">
        What is carried stays in the file and returns when it is converted back.
      </p>
    </template>
  </div>
</template>

<style scoped>
.well.report {
  gap: 10px;
  padding: 10px 12px;
  overflow: auto;
}
.headline {
  display: flex;
  gap: 8px;
}
.headline svg {
  margin-top: 1px;
  color: var(--warning);
}
.whole svg {
  color: var(--good);
}
b {
  font-weight: 600;
}
</style>
