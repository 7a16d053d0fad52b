<script setup lang="ts">
import { shallowRef, watch } from 'vue';
import type { Loop } from '../../../shared/model/metadata.ts';
import { MAX_CLICK_DB, MAX_MISMATCH_DB, seamVerdict, type SeamQuality } from '../../../shared/model/seam.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { sentence } from '../../ui/format.ts';

const HELP = `A seam is clean with a click of ${MAX_CLICK_DB} dB at most, and a mismatch of ${MAX_MISMATCH_DB} dB at most.`;

const props = defineProps<{ loop: Loop }>();
const doc = useDocument();
const quality = shallowRef<SeamQuality | null>(null);
let isMeasuring = false;
let isStale = false;

/** One request at a time, so that a drag never queues up more than its latest place. */
async function measure(): Promise<void> {
  isStale = true;
  if (isMeasuring) return;
  isMeasuring = true;
  while (isStale) {
    isStale = false;
    const input = { document: doc.handle, sampleRate: doc.sampleRate, loop: props.loop };
    // A loop outside the audio has no seam. If the file cannot be read, the banner says so.
    quality.value = await request('measureSeam', input).catch(() => null);
  }
  isMeasuring = false;
}
watch(() => [props.loop, doc.heard, doc.sampleRate], measure, { immediate: true });
</script>

<template>
  <span class="label">Seam</span>
  <div class="quality" data-testid="seam" :title="HELP">
    <template v-if="quality">
      <strong :class="quality.clean ? 'clean' : 'flawed'">{{ sentence(seamVerdict(quality)) }}</strong>
      <span class="figures muted number">
        <span>click {{ quality.click.toFixed(1) }} dB</span>
        <span v-if="quality.mismatch !== null">mismatch {{ quality.mismatch.toFixed(1) }} dB</span>
      </span>
    </template>
  </div>
</template>

<style scoped>
.quality {
  display: grid;
  grid-template-columns: 52px 1fr;
  align-items: center;
  height: 26px;
}
.figures {
  display: grid;
  font-size: 11px;
  line-height: 13px;
}
.clean {
  color: var(--good);
}
.flawed {
  color: var(--warning);
}
</style>
