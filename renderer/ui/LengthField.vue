<!-- A length, typed as everywhere else: `4410` is frames, and `0.1`, `100 ms` or `0:00.100` is a time. -->
<script setup lang="ts">
import { parsePosition } from '../../shared/model/position.ts';
import TextField from './TextField.vue';
import { lengthUnit, plainPosition } from './typed-numbers.ts';

/** In the command line's spelling. */
const length = defineModel<string>({ required: true });
const props = defineProps<{ label: string; sampleRate: number; mayBeZero?: boolean }>();

function parse(text: string): string {
  const plain = plainPosition(text.trim());
  if (parsePosition(plain, props.sampleRate) > 0 || props.mayBeZero) return plain;
  throw new Error('Give a frame at least');
}
</script>

<template>
  <TextField
    :label="label"
    class="number"
    title="Frames (48000), seconds (1.5s, 500ms) or a time (1:30)"
    :unit="lengthUnit"
    :value="length"
    :parse="parse"
    @commit="length = $event"
  />
</template>
