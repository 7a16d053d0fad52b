<script setup lang="ts">
import { computed, ref, useId, watchEffect } from 'vue';
import { CONTAINER_TABLE, isLossy } from '../../../shared/formats/capabilities.ts';
import { CONTAINERS, MAX_FLAC_LEVEL } from '../../../shared/model/audio.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import { parseTypedPosition } from '../../document/positions.ts';
import CheckField from '../../ui/CheckField.vue';
import { formatChannels, formatCount, sentence } from '../../ui/format.ts';
import MoreButton from '../../ui/MoreButton.vue';
import SelectField from '../../ui/SelectField.vue';
import TextField from '../../ui/TextField.vue';
import { plainPosition } from '../../ui/typed-numbers.ts';
import LevelFields from './LevelFields.vue';
import LossyField from './LossyField.vue';
import {
  canBeLittleEndian,
  encodingName,
  encodingsFor,
  isLittleEndian,
  isPacked,
  lossyContainer,
  type SourceFacts,
} from './options.ts';
import RateField from './RateField.vue';

const MONO_COPIES = [2, 4, 6, 8];
/** A batch has no one rate, so its trim is only checked for its spelling, with this rate. */
const ANY_RATE = 48_000;

const props = defineProps<{
  options: ExportOptions;
  source: SourceFacts | null;
  /** Keeps the level out of sight too, until more is asked for or set. */
  brief?: boolean;
  /** The options apply to several slices or files. */
  several?: boolean;
}>();
const emit = defineEmits<{ change: [change: ExportOptions, label: string] }>();

const format = computed(() => props.source?.track.format);
const decodable = computed(() => props.source?.decodable ?? true);
const lossy = computed(() => lossyContainer(props.options, props.source));
const statedRate = computed(() => props.options.setRate ?? format.value?.sampleRate);

const showsAll = ref(!decodable.value);
watchEffect(() => {
  const { setRate, trim, normalize, loudness } = props.options;
  showsAll.value ||= (setRate ?? trim ?? (props.brief ? (normalize ?? loudness) : undefined)) !== undefined;
});
const focusName = useId();

/** A list whose first choice leaves things as they are. */
function choices<Value>(
  unchanged: string | undefined,
  values: readonly Value[],
  nameOf: (value: Value) => string,
): [Value | undefined, string][] {
  return [
    [undefined, unchanged ?? 'Same as each file'],
    ...values.map((value): [Value, string] => [value, nameOf(value)]),
  ];
}

const containers = computed(() => {
  const own = props.source?.container;
  const others = decodable.value ? CONTAINERS.filter((id) => id !== own) : [];
  return choices(own && CONTAINER_TABLE[own].name, others, (id) => CONTAINER_TABLE[id].name);
});
const encodings = computed(() => {
  const own = format.value?.encoding;
  const writable = decodable.value ? encodingsFor(props.options, props.source) : [];
  const isFloatLost = own?.startsWith('float') && isPacked(props.options, props.source);
  const nearest = isFloatLost ? encodingName('pcm24') : 'Nearest that loses nothing';
  const staysAsItIs = !props.options.to || writable.some((id) => id === own);
  const ownName = props.source && isLossy(props.source.container) ? encodingName(own!) : props.source?.encodingName;
  const unchanged = props.source && !staysAsItIs ? nearest : ownName;
  return choices(
    unchanged,
    writable.filter((id) => id !== own),
    encodingName,
  );
});
const levels = computed(() => {
  const all = Array.from({ length: MAX_FLAC_LEVEL + 1 }, (_, level) => level);
  const hint = (level: number): string => (level === 0 ? ' (fastest)' : level === MAX_FLAC_LEVEL ? ' (smallest)' : '');
  return choices(isPacked({}, props.source) ? 'As it is' : 'Usual', all, (level) => `${level}${hint(level)}`);
});
const channelCounts = computed(() => {
  const own = format.value?.channels;
  const others = own === undefined ? [1, 2] : own === 1 ? MONO_COPIES : own === 2 ? [1] : [1, 2];
  const nameOf = (count: number): string =>
    `${sentence(formatChannels(count))} (${count < (own ?? 2) ? 'mixed down' : 'from mono'})`;
  return choices(own === undefined ? own : sentence(formatChannels(own)), decodable.value ? others : [], nameOf);
});

function parseTrim(edge: 'start' | 'end', text: string): ExportOptions['trim'] {
  const typed = plainPosition(text.trim());
  if (typed.toLowerCase() === 'loop') return { ...props.options.trim, [edge]: 'loop' };
  const frame =
    typed === '' ? undefined : parseTypedPosition(typed, statedRate.value ?? ANY_RATE, props.source?.track.frames);
  if (!props.source) return { ...props.options.trim, [edge]: /[:s]/.test(typed) ? typed : frame };
  const trim = { ...props.options.trim, [edge]: frame };
  if (Number(trim.start ?? 0) >= Number(trim.end ?? props.source.track.frames))
    throw new Error('The start must come before the end');
  return trim;
}

const showTrim = (position: number | string = ''): string =>
  typeof position === 'number' ? formatCount(position) : position;
</script>

<template>
  <SelectField
    label="Container"
    :value="options.to"
    :choices="containers"
    @choose="emit('change', { to: $event }, 'Change format')"
  />
  <LossyField
    v-if="lossy"
    :container="lossy"
    :options="options"
    :source="source"
    @change="(change, label) => emit('change', change, label)"
  />
  <SelectField
    v-else
    label="Encoding"
    :value="options.encoding"
    :choices="encodings"
    @choose="emit('change', { encoding: $event }, 'Change encoding')"
  />
  <SelectField
    v-if="isPacked(options, source)"
    label="Compression"
    :value="options.flacLevel"
    :choices="levels"
    @choose="emit('change', { flacLevel: $event }, 'Change compression')"
  />
  <CheckField
    v-if="canBeLittleEndian(options, source)"
    label="Little-endian (sowt)"
    :model-value="options.littleEndian ?? isLittleEndian(source)"
    @update:model-value="emit('change', { littleEndian: $event }, 'Change byte order')"
  />
  <RateField
    v-if="decodable"
    label="Sample rate"
    :value="options.rate"
    :unchanged="statedRate === undefined ? 'Same as each file' : `${formatCount(statedRate)} Hz`"
    :current-rate="statedRate"
    @choose="emit('change', { rate: $event }, 'Resample')"
  />
  <SelectField
    label="Channels"
    :value="options.channels"
    :choices="channelCounts"
    @choose="emit('change', { channels: $event }, 'Change channels')"
  />
  <MoreButton v-model="showsAll" :first="focusName">{{
    brief ? 'Trim, level and more' : 'Trim or relabel'
  }}</MoreButton>
  <RateField
    v-if="showsAll"
    label="Relabel rate"
    :focus-name="focusName"
    unchanged="No"
    title="States another rate and leaves the samples alone, so pitch and length change"
    :value="options.setRate"
    :current-rate="format?.sampleRate"
    @choose="emit('change', { setRate: $event }, 'Relabel rate')"
  />
  <template v-if="decodable && showsAll">
    <span class="label">Trim</span>
    <div class="pair">
      <template v-for="edge in ['start', 'end'] as const" :key="edge">
        <span v-if="edge === 'end'">to</span>
        <TextField
          :label="`Trim ${edge}`"
          bare
          :placeholder="sentence(edge)"
          title="Frames (48000), seconds (1.5s, 500ms), a time (1:02.500), or “loop” for that end of the first loop"
          :value="showTrim(options.trim?.[edge])"
          :parse="(text) => parseTrim(edge, text)"
          @commit="emit('change', { trim: $event }, 'Trim')"
        />
      </template>
    </div>
  </template>
  <!-- Steps apply after the trim, and before the level. -->
  <slot />
  <LevelFields
    v-if="decodable && (showsAll || !brief)"
    :options="options"
    :several="several"
    @change="(change, label) => emit('change', change, label)"
  />
</template>
