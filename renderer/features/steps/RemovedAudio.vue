<!-- Shades, on the waveform, what a time map leaves out. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { TimeMap } from '../../../shared/model/time-map.ts';
import { useDocument } from '../../document/use-document.ts';

const props = defineProps<{ timeMap: TimeMap }>();
const { view } = useDocument();

/** A rectangle one unit high for each gap between the pieces. */
const path = computed(() => {
  const { pieces, oldFrames } = props.timeMap;
  const starts = [0, ...pieces.map((piece) => piece.from + piece.oldFrames)];
  const gaps = starts.map((start, index) => {
    const [from, to] = [Math.max(start, view.startFrame), Math.min(pieces.at(index)?.from ?? oldFrames, view.endFrame)];
    return from < to ? `M${view.xOf(from)} 0v1h${Math.max(1, view.xOf(to) - view.xOf(from))}v-1z` : '';
  });
  return gaps.join('');
});
</script>

<template>
  <svg
    v-if="path"
    :viewBox="`0 0 ${view.width} 1`"
    preserveAspectRatio="none"
    aria-hidden="true"
    data-testid="removed-audio"
  >
    <path :d="path" />
  </svg>
</template>

<style scoped>
svg {
  position: absolute;
  width: 100%;
  height: 100%;
  fill: var(--proposal);
  opacity: 0.25;
  pointer-events: none;
}
</style>
