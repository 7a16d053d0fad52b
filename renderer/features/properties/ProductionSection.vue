<script setup lang="ts">
import { computed } from 'vue';
import { PRODUCTION_FIELDS } from '../../../shared/model/parts/production.ts';
import { timecodeAt } from '../../../shared/model/parts/timecode.ts';
import {
  setCircled,
  setProduction,
  setTimecode,
  setTimecodeRate,
  setTrackName,
} from '../../../shared/model/production-edits.ts';
import { TIMECODE_RATES, timecodeRateName } from '../../../shared/model/timecode.ts';
import { useDocument } from '../../document/use-document.ts';
import { sentence } from '../../ui/format.ts';
import CheckField from '../../ui/CheckField.vue';
import PropertySection from '../../ui/PropertySection.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';

/** The largest recorders have this many tracks, and a field for each of a thousand channels would be slow. */
const MAX_TRACKS = 128;

const doc = useDocument();
const production = computed(() => doc.metadata.production);
const rateName = computed(() => (doc.metadata.timecode ? timecodeRateName(doc.metadata.timecode) : ''));
const rates = computed(() =>
  [...new Set(['', ...TIMECODE_RATES.keys(), rateName.value])].map(
    (name) => [name, name ? `${parseFloat(name)} fps${name.endsWith('df') ? ', drop frame' : ''}` : 'None'] as const,
  ),
);

const withStart = (text: string): typeof doc.metadata =>
  text.trim() === '' ? setTimecodeRate(doc.metadata, null) : setTimecode(doc.metadata, text, doc.sampleRate);
</script>

<template>
  <PropertySection title="Production" :empty="!production && !doc.metadata.timecode && !doc.metadata.circled">
    <TextField
      v-for="field in PRODUCTION_FIELDS"
      :key="field"
      :label="sentence(field)"
      live
      :multiline="field === 'note'"
      :value="production?.[field] ?? ''"
      :parse="String"
      @commit="doc.edit(`Edit ${field}`, setProduction(doc.metadata, { [field]: $event }), `production ${field}`)"
    />
    <CheckField
      label="Circled take"
      class="second"
      :model-value="doc.metadata.circled ?? false"
      @update:model-value="doc.edit('Circle the take', setCircled(doc.metadata, $event))"
    />
    <TextField
      label="Timecode"
      class="number"
      placeholder="HH:MM:SS:FF"
      title="The timecode of the first frame"
      :value="timecodeAt(doc.metadata, doc.sampleRate) ?? ''"
      :parse="withStart"
      @commit="doc.edit('Edit timecode', $event)"
    />
    <SelectField
      label="Frame rate"
      title="How the timecode counts. Changing it leaves the time of the recording alone."
      :value="rateName"
      :choices="rates"
      @choose="doc.edit('Edit frame rate', setTimecodeRate(doc.metadata, TIMECODE_RATES.get($event) ?? null))"
    />
    <TextField
      v-for="number in Math.min(doc.channels, MAX_TRACKS)"
      :key="number"
      :label="`Track ${number}`"
      live
      :value="production?.tracks[number - 1] ?? ''"
      :parse="String"
      @commit="doc.edit('Name track', setTrackName(doc.metadata, number - 1, $event), `track ${number}`)"
    />
  </PropertySection>
</template>
