<script setup lang="ts">
import { computed } from 'vue';
import { CONTAINER_TABLE } from '../../../shared/formats/capabilities.ts';
import { codableRate } from '../../../shared/formats/lossy-coding.ts';
import { MAX_QUALITY, type Container } from '../../../shared/model/audio.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import SelectField from '../../ui/SelectField.vue';
import type { SourceFacts } from './options.ts';

/** For a codec that takes any. */
const COMMON_BITRATES = [24, 32, 48, 64, 96, 128, 160, 192, 256, 320];
/** A batch has no one rate. */
const USUAL_RATE = 44_100;

const props = defineProps<{ container: Container; options: ExportOptions; source: SourceFacts | null }>();
const emit = defineEmits<{ change: [change: ExportOptions, label: string] }>();

/** One list offers both options, so each choice is an option's name and its value. */
const chosen = computed(() => {
  const { bitrate, quality } = props.options;
  return bitrate !== undefined ? `bitrate ${bitrate}` : quality !== undefined ? `quality ${quality}` : undefined;
});

const choices = computed((): [string | undefined, string][] => {
  const { container, options, source } = props;
  const { bitrates, hasQuality } = CONTAINER_TABLE[container].lossy!;
  const rate = codableRate(container, options.rate ?? source?.track.format.sampleRate ?? USUAL_RATE);
  const withOwn = (values: readonly number[], own: number | undefined): number[] =>
    [...new Set([...values, own ?? []].flat())].sort((a, b) => a - b);
  const qualities = Array.from({ length: hasQuality ? MAX_QUALITY + 1 : 0 }, (_, quality) => quality);
  const hint = (quality: number): string => (quality === 0 ? ' (smallest)' : quality === MAX_QUALITY ? ' (best)' : '');
  return [
    [undefined, source?.container === container ? source.encodingName : 'Usual'],
    ...withOwn(bitrates?.(rate) ?? COMMON_BITRATES, options.bitrate).map((kbps): [string, string] => [
      `bitrate ${kbps}`,
      `${kbps} kbps`,
    ]),
    ...withOwn(qualities, options.quality).map((each): [string, string] => [
      `quality ${each}`,
      `Variable, ${each}${hint(each)}`,
    ]),
  ];
});

function choose(choice = ''): void {
  const [key, value] = choice.split(' ');
  emit('change', { bitrate: undefined, quality: undefined, ...(key && { [key]: Number(value) }) }, 'Change quality');
}
</script>

<template>
  <SelectField label="Quality" :value="chosen" :choices="choices" @choose="choose" />
</template>
