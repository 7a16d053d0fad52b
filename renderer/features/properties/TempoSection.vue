<script setup lang="ts">
import { computed } from 'vue';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { BPM_RANGE, metreName } from '../../../shared/model/parts/tempo.ts';
import type { Tempo } from '../../../shared/model/parts/values.ts';
import { parseMetre, setTempo } from '../../../shared/model/production-edits.ts';
import { useDocument } from '../../document/use-document.ts';
import PropertySection from '../../ui/PropertySection.vue';
import TextField from '../../ui/TextField.vue';
import { parseNumber } from '../../ui/typed-numbers.ts';
import TempoTools from './TempoTools.vue';

const MAX_BEATS = 1_000_000;

const doc = useDocument();
const tempo = computed(() => doc.metadata.tempo);

const changed = (fields: Partial<Tempo> | null): Metadata =>
  setTempo(doc.metadata, fields, doc.sampleRate > 0 ? doc.frames / doc.sampleRate : 0);
const isBlank = (text: string): boolean => text.trim() === '';

const withBpm = (text: string): Metadata =>
  changed(isBlank(text) ? null : { bpm: parseNumber(text, BPM_RANGE.least, BPM_RANGE.most, false, { bpm: 1 }) });
const withBeats = (text: string): Metadata =>
  changed(isBlank(text) ? (tempo.value ? { beats: null } : null) : { beats: parseNumber(text, 1, MAX_BEATS) });
const withMetre = (text: string): Metadata => changed({ metre: isBlank(text) ? null : parseMetre(text) });
</script>

<template>
  <PropertySection title="Tempo and metre" :empty="!tempo">
    <TextField
      label="Tempo"
      unit="BPM"
      placeholder="None"
      :value="String(tempo?.bpm ?? '')"
      :parse="withBpm"
      @commit="doc.edit('Edit tempo', $event)"
    />
    <TextField
      label="Beats"
      title="How many beats the audio lasts. Where there is no tempo yet, this sets it."
      :value="String(tempo?.beats ?? '')"
      :parse="withBeats"
      @commit="doc.edit('Edit beats', $event)"
    />
    <TextField
      label="Metre"
      :disabled="!tempo"
      :value="(tempo && metreName(tempo)) ?? ''"
      :parse="withMetre"
      @commit="doc.edit('Edit metre', $event)"
    />
    <TempoTools />
  </PropertySection>
</template>
