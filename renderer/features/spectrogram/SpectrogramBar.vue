<script setup lang="ts">
import { AudioWaveform, Headphones, Lock, Volume1 } from '@lucide/vue';
import { computed } from 'vue';
import { LEVEL_LIMITS, WINDOW_SIZES } from '../../../shared/model/spectrum.ts';
import { useDocument } from '../../document/use-document.ts';
import { preferences } from '../../services/preferences.ts';
import ActionButton from '../../ui/ActionButton.vue';
import { formatBand, formatCount } from '../../ui/format.ts';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { DECIBELS, parseNumber } from '../../ui/typed-numbers.ts';
import { LEGEND_GRADIENT } from './colour-map.ts';
import { changeLevelRange, levelRange } from './level-range.ts';
import { changeSettings } from './settings.ts';

const AXES = [
  ['linear', 'Linear'],
  ['logarithmic', 'Logarithmic'],
] as const;
const SIZES = WINDOW_SIZES.map((size) => [size, `${formatCount(size)} frames`] as const);
const TOPS = [96_000, 48_000, 20_000, 12_000, 8000, 4000, 2000, 1000, 500];

const doc = useDocument();
const settings = computed(() => preferences.spectrogramSettings);
const levels = computed(() => levelRange(doc));
const tops = computed(() => [
  [undefined, 'Full band'] as const,
  ...TOPS.filter((hertz) => hertz < doc.sampleRate / 2 || hertz === settings.value.topHertz).map(
    (hertz) => [hertz, `To ${hertz / 1000} kHz`] as const,
  ),
]);

const parseFloor = (text: string): number =>
  parseNumber(text, LEVEL_LIMITS.least, levels.value.ceiling - 1, true, DECIBELS);
const parseCeiling = (text: string): number =>
  parseNumber(text, levels.value.floor + 1, LEVEL_LIMITS.most, true, DECIBELS);
</script>

<template>
  <section class="bar" aria-label="Spectrogram">
    <ActionButton action="keepWaveform" :icon="AudioWaveform" />
    <SelectField
      label="Frequency axis"
      title="Frequency axis"
      bare
      :value="settings.logarithmic ? 'logarithmic' : 'linear'"
      :choices="AXES"
      @choose="changeSettings({ logarithmic: $event === 'logarithmic' })"
    />
    <SelectField
      label="Highest frequency"
      title="Highest frequency"
      bare
      :value="settings.topHertz ?? undefined"
      :choices="tops"
      @choose="changeSettings({ topHertz: $event ?? null })"
    />
    <SelectField
      label="Window size"
      title="Window size: longer tells frequencies apart, and shorter tells moments apart"
      bare
      :value="settings.windowSize"
      :choices="SIZES"
      @choose="changeSettings({ windowSize: $event })"
    />
    <template v-if="doc.selectedBand">
      <ActionButton action="playBox" :icon="Headphones" />
      <ActionButton action="step:attenuate" :icon="Volume1" />
      <span class="unit band clipped number">{{ formatBand(doc.selectedBand) }}</span>
    </template>
    <div class="level">
      <TextField
        label="Lowest level"
        title="Lowest level, in dB"
        bare
        steps
        :value="String(levels.floor)"
        :parse="parseFloor"
        @commit="changeLevelRange(doc, { floor: $event })"
      />
    </div>
    <div
      class="legend"
      role="img"
      :aria-label="`Colours from dark at ${levels.floor} dB to light at ${levels.ceiling} dB`"
      :style="{ background: LEGEND_GRADIENT }"
    />
    <div class="level">
      <TextField
        label="Highest level"
        title="Highest level, in dB"
        bare
        steps
        :value="String(levels.ceiling)"
        :parse="parseCeiling"
        @commit="changeLevelRange(doc, { ceiling: $event })"
      />
    </div>
    <span class="unit">dB</span>
    <ActionButton action="fixedLevels" :icon="Lock" />
  </section>
</template>

<style scoped>
.bar {
  display: flex;
  flex: none;
  align-items: center;
  gap: 5px;
  padding: 3px 8px 3px 4px;
  border-top: 1px solid var(--line);
}
.bar :deep(select) {
  flex: 0 1 auto;
  min-width: 0;
  width: auto;
  field-sizing: content;
}
.level {
  flex: none;
  width: 46px;
}
.level:first-of-type {
  margin-left: auto;
}
.level:has([aria-invalid='true']) {
  width: 150px;
}
.legend {
  flex: 0 1000 180px;
  min-width: 24px;
  height: 12px;
  border-radius: 3px;
}
.band {
  flex-shrink: 1000;
}
.unit {
  color: var(--muted);
}
</style>
