<script setup lang="ts">
import { Pause, X } from '@lucide/vue';
import { useEventListener } from '@vueuse/core';
import { computed } from 'vue';
import { formatTime } from '../../document/positions.ts';
import { preferences } from '../../services/preferences.ts';
import ActionButton from '../../ui/ActionButton.vue';
import CheckField from '../../ui/CheckField.vue';
import { formatCount } from '../../ui/format.ts';
import IconButton from '../../ui/IconButton.vue';
import SelectField from '../../ui/SelectField.vue';
import PeakMeter from '../playback/PeakMeter.vue';
import { findInputs, inputs } from './devices.ts';
import RecordButton from './RecordButton.vue';
import { recorder } from './recorder.ts';

const CHANNEL_CHOICES = [
  ['stereo', 'Stereo'],
  ['left', 'Mono, input 1'],
  ['right', 'Mono, input 2'],
] as const;
const LEVELS = [-60, -54, -48, -42, -36, -30, -24, -18, -12].map((level) => [level, `−${-level} dB`] as const);
const PHASES = {
  idle: 'Ready',
  opening: 'Opening the input',
  'leading in': 'Leading in',
  waiting: 'Waiting for a sound',
  recording: 'Recording',
  paused: 'Paused',
  ending: 'Stopping',
};

const { state, capture } = recorder;
const devices = computed(() => {
  const chosen = preferences.inputDevice;
  return chosen && !inputs.value.some(({ id }) => id === chosen.id)
    ? [chosen, ...inputs.value.filter(({ name }) => name !== chosen.name)]
    : inputs.value;
});
const choices = computed(() => [
  ['', 'System default'] as const,
  ...devices.value.map(({ id, name }) => [id, name] as const),
]);
useEventListener(navigator.mediaDevices, 'devicechange', findInputs);

const length = computed(() => formatTime(state.outline?.frames ?? 0, state.outline?.sampleRate ?? 1));

const peakText = computed(() => {
  const { meters } = capture.state;
  const hold = Math.max(...meters.map((meter) => meter.hold));
  if (meters.some(({ clipped }) => clipped)) return 'Clipped';
  return hold < -99 ? '−∞ dB' : `${hold.toFixed(1).replace('-', '−')} dB`;
});
</script>

<template>
  <section class="bar" aria-label="Recording">
    <div class="row">
      <RecordButton />
      <ActionButton action="pauseRecording" :icon="Pause" />
      <span class="length number" data-testid="recorded">{{ length }}</span>
      <span class="phase" role="status">{{
        state.phase === 'idle' && !capture.state.sampleRate ? 'No input' : PHASES[state.phase]
      }}</span>
      <div class="meters grow">
        <PeakMeter v-for="(meter, channel) in capture.state.meters" :key="channel" :meter="meter" />
      </div>
      <button
        class="quiet peak number"
        :class="{ clipped: peakText === 'Clipped' }"
        title="Peak of the input; click to clear"
        @mousedown.prevent
        @click="capture.clearMeters()"
      >
        {{ peakText }}
      </button>
      <IconButton label="Close the input" :icon="X" :disabled="recorder.isBusy" @click="recorder.listen(false)" />
    </div>
    <fieldset class="row" :disabled="recorder.isBusy">
      <SelectField
        label="Input"
        class="device"
        :value="preferences.inputDevice?.id ?? ''"
        :choices="choices"
        @choose="preferences.inputDevice = devices.find(({ id }) => id === $event) ?? null"
      />
      <SelectField
        label="Channels to record"
        bare
        :value="preferences.inputChannels"
        :choices="CHANNEL_CHOICES"
        @choose="preferences.inputChannels = $event"
      />
      <CheckField v-model="preferences.startsOnLevel" label="Start on a level" />
      <SelectField
        v-if="preferences.startsOnLevel"
        label="Level to start on"
        bare
        :value="preferences.startLevel"
        :choices="LEVELS"
        @choose="preferences.startLevel = $event"
      />
      <span v-if="capture.state.sampleRate" class="muted number">{{ formatCount(capture.state.sampleRate) }} Hz</span>
    </fieldset>
  </section>
</template>

<style scoped>
.bar {
  display: grid;
  flex: none;
  gap: 4px;
  padding: 6px 10px;
  border-top: 1px solid var(--line);
}
fieldset {
  gap: 10px;
  min-width: 0;
  margin: 0;
  padding: 0 0 0 6px;
  border: 0;
  white-space: nowrap;
}
fieldset :deep(select) {
  flex: none;
  width: auto;
  max-width: 260px;
}
.length {
  min-width: 84px;
  font-size: 16px;
}
.phase {
  width: 130px;
}
.meters {
  display: grid;
  gap: 2px;
}
.meter {
  height: 7px;
}
.peak {
  justify-content: flex-end;
  width: 72px;
}
.peak.clipped {
  color: var(--danger);
}
</style>
