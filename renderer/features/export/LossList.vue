<script setup lang="ts">
import { computed } from 'vue';
import { withoutFlags } from '../../../shared/errors.ts';
import type { ExportResult, Loss } from '../../../shared/model/export.ts';
import { sentence } from '../../ui/format.ts';
import LossTag from './LossTag.vue';

const WORST_FIRST: Loss['kind'][] = ['dropped', 'changed', 'carried'];

const props = defineProps<{ result: Pick<ExportResult, 'losses' | 'warnings'> }>();
const lines = computed(() => [
  ...WORST_FIRST.flatMap((kind) => props.result.losses.filter((loss) => loss.kind === kind)),
  ...props.result.warnings.map(({ message }) => ({ kind: 'warning' as const, message })),
]);
</script>

<template>
  <ul v-if="lines.length > 0" class="losses">
    <li v-for="({ kind, message }, index) in lines" :key="index">
      <LossTag :kind="kind" /><span class="copyable">{{ sentence(withoutFlags(message)) }}</span>
    </li>
  </ul>
</template>

<style scoped>
.losses {
  display: grid;
  gap: 4px;
}
li {
  display: flex;
  align-items: flex-start;
  gap: 8px;
  content-visibility: auto;
  contain-intrinsic-size: auto 18px;
}
</style>
