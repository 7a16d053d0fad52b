<script setup lang="ts">
import { ArrowRight } from '@lucide/vue';
import { withoutFlags } from '../../../shared/errors.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import { fileNameOf, formatBytes, sentence } from '../../ui/format.ts';
import VirtualList from '../../ui/VirtualList.vue';
import LossList from './LossList.vue';

const STATUS_NAMES = { written: 'Written', planned: '', skipped: 'Skipped', failed: 'Failed' };

const FORESEEN_NAMES = { ...STATUS_NAMES, failed: 'Will fail' };
const REPLACED_NAMES = { file: 'a file', source: 'a source' };

const props = defineProps<{
  label: string;
  results: ExportResult[];
  /** The folder of the inputs, which are then named within it. Without one, only the outputs are named. */
  folder?: string;
  /** Whether the export has run, or is only planned. */
  hasRun?: boolean;
}>();

const inputName = ({ input }: ExportResult): string => input.slice((props.folder?.length ?? 0) + 1);
function causeOf({ input, error }: ExportResult): string {
  const cause = withoutFlags(error ?? '').replace(`${input}: `, '');
  return /^[a-z]+ /.test(cause) ? sentence(cause) : cause;
}
const isRenamed = ({ input, output }: ExportResult): boolean =>
  output !== '' && fileNameOf(input) !== fileNameOf(output);
</script>

<template>
  <div class="well">
    <VirtualList
      v-if="results.length > 0"
      v-slot="{ item: result }"
      role="list"
      :aria-label="label"
      measured
      :items="results"
      :row-pixels="30"
    >
      <div role="listitem" class="result">
        <div class="row">
          <template v-if="folder">
            <span class="clipped" :title="result.input">{{ inputName(result) }}</span>
            <template v-if="isRenamed(result)">
              <ArrowRight class="muted" /><span class="clipped muted" :title="result.output">{{
                fileNameOf(result.output)
              }}</span>
            </template>
          </template>
          <span v-else class="clipped">{{ fileNameOf(result.output) }}</span>
          <span class="grow" />
          <span v-if="result.replaces && ['planned', 'written'].includes(result.status)" class="fixed replaces">
            {{ result.status === 'planned' ? 'Replaces' : 'Replaced' }} {{ REPLACED_NAMES[result.replaces] }}
          </span>
          <span v-if="result.size !== null" class="muted number fixed">{{ formatBytes(result.size) }}</span>
          <span v-if="result.status !== 'planned'" class="fixed" :class="result.status">{{
            result.upToDate ? 'Up to date' : (hasRun ? STATUS_NAMES : FORESEEN_NAMES)[result.status]
          }}</span>
        </div>
        <p v-if="result.error" class="danger copyable">{{ causeOf(result) }}</p>
        <LossList :result="result" />
      </div>
    </VirtualList>
    <p v-else class="empty"><slot /></p>
  </div>
</template>

<style scoped>
.result {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 4px;
  padding: 6px 10px;
  border-bottom: 1px solid var(--grid);
}
.row > svg {
  width: 12px;
}
.fixed {
  flex: none;
}
.written {
  color: var(--good);
}
.replaces {
  color: var(--warning);
}
.skipped {
  color: var(--muted);
}
.failed {
  color: var(--danger);
}
</style>
