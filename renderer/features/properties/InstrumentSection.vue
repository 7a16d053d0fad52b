<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import { computed } from 'vue';
import { DEFAULT_INSTRUMENT, type Instrument } from '../../../shared/model/metadata.ts';
import { useDocument } from '../../document/use-document.ts';
import IconButton from '../../ui/IconButton.vue';
import PropertySection from '../../ui/PropertySection.vue';
import TextField from '../../ui/TextField.vue';
import { DECIBELS, parseNumber } from '../../ui/typed-numbers.ts';
import DetectedPitch from './DetectedPitch.vue';
import { formatNote, parseNote } from '../../../shared/model/notes.ts';

const RANGES = [
  { label: 'Keys', noun: 'key', keys: ['lowNote', 'highNote'], show: formatNote, parse: parseNote },
  {
    label: 'Velocity',
    noun: 'velocity',
    keys: ['lowVelocity', 'highVelocity'],
    show: String,
    parse: (text: string) => parseNumber(text, 1, 127),
  },
] as const;

const doc = useDocument();
const instrument = computed(() => doc.metadata.instrument);

const replace = (value: Instrument | null, mergeKey?: string): void =>
  doc.edit('Change instrument', { ...doc.metadata, instrument: value }, mergeKey);
const set = (key: keyof Instrument, value: number): void =>
  replace({ ...(instrument.value ?? DEFAULT_INSTRUMENT), [key]: value }, key);

function parseBound({ keys, parse }: (typeof RANGES)[number], key: keyof Instrument, text: string): number {
  const changed = { ...(instrument.value ?? DEFAULT_INSTRUMENT), [key]: parse(text) };
  if (changed[keys[0]] > changed[keys[1]]) throw new Error('The lowest is above the highest');
  return changed[key];
}
</script>

<template>
  <PropertySection title="Instrument" :empty="!instrument">
    <template #tools>
      <IconButton
        v-if="instrument && doc.metadata.loops.length === 0"
        label="Remove the instrument data"
        :icon="Trash2"
        @click="replace(null)"
      />
    </template>
    <TextField
      label="Root note"
      placeholder="None"
      title="A note such as C4, which is middle C, or a MIDI number"
      :steps="instrument !== null"
      :unit="instrument ? String(instrument.rootNote) : undefined"
      :value="instrument ? formatNote(instrument.rootNote) : ''"
      :parse="parseNote"
      @commit="set('rootNote', $event)"
    />
    <DetectedPitch />
    <template v-if="instrument">
      <TextField
        label="Detune"
        unit="cents"
        steps
        :value="String(instrument.detune)"
        :parse="(text) => parseNumber(text, -50, 50, true, { cents: 1, cent: 1, ct: 1 })"
        @commit="set('detune', $event)"
      />
      <template v-for="range in RANGES" :key="range.label">
        <span class="label">{{ range.label }}</span>
        <div class="pair">
          <template v-for="(key, side) in range.keys" :key="key">
            <span v-if="side">to</span>
            <TextField
              :label="`${side ? 'Highest' : 'Lowest'} ${range.noun}`"
              bare
              steps
              :value="range.show(instrument[key])"
              :parse="(text) => parseBound(range, key, text)"
              @commit="set(key, $event)"
            />
          </template>
        </div>
      </template>
      <TextField
        label="Gain"
        unit="dB"
        steps
        :value="String(instrument.gain)"
        :parse="(text) => parseNumber(text, -64, 64, true, DECIBELS)"
        @commit="set('gain', $event)"
      />
    </template>
  </PropertySection>
</template>
