<!-- The keys below the zones. All are as wide as each other, so that each lies under its column. -->
<script setup lang="ts">
import { ref } from 'vue';
import { HIGHEST_KEY } from '../../../shared/instruments/zone.ts';
import { formatNote } from '../../../shared/model/notes.ts';

const KEYS = Array.from({ length: HIGHEST_KEY + 1 }, (_, key) => ({ key, name: formatNote(key) }));
const MOVES: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -12, ArrowUp: 12 };

defineProps<{ held: ReadonlyMap<number, unknown>; roots: Set<number> }>();
const emit = defineEmits<{ press: [key: number]; release: [key: number] }>();

const current = ref(60);
let down: number | null = null;

function release(): void {
  if (down !== null) emit('release', down);
  down = null;
}

function press(key: number): void {
  release();
  current.value = down = key;
  emit('press', key);
}

function onKeyDown(event: KeyboardEvent): void {
  const move = MOVES[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(move || event.key === ' ')) return;
  event.preventDefault();
  if (move) current.value = Math.max(0, Math.min(HIGHEST_KEY, current.value + move));
  else if (!event.repeat) press(current.value);
}
</script>

<template>
  <div
    class="keys"
    role="slider"
    tabindex="0"
    data-focus="zone-keys"
    aria-label="Keys"
    aria-description="The arrows choose a note, and Space plays it."
    aria-valuemin="0"
    :aria-valuemax="HIGHEST_KEY"
    :aria-valuenow="current"
    :aria-valuetext="formatNote(current)"
    @keydown="onKeyDown"
    @keyup.space="release"
    @pointerup="release"
    @pointerleave="release"
    @blur="release"
  >
    <span
      v-for="{ key, name } in KEYS"
      :key="key"
      :class="{ black: name.includes('♯'), root: roots.has(key), down: held.has(key), current: key === current }"
      :data-note="key"
      :data-octave="key % 12 === 0 ? name : undefined"
      :title="name"
      @pointerdown.left="press(key)"
      @pointerenter="$event.buttons === 1 && down !== null && press(key)"
    />
  </div>
</template>

<style scoped>
.keys {
  display: flex;
  height: 46px;
  padding-bottom: 16px;
  border-top: 1px solid var(--line);
  outline-width: 1px;
}
span {
  position: relative;
  flex: 1;
  background: light-dark(#ffffff, #d9dde4);
  box-shadow: 0 1px var(--line);
}
span:not(.black) + span:not(.black) {
  box-shadow:
    inset 1px 0 #8a919e,
    0 1px var(--line);
}
.black {
  background-image: linear-gradient(#1c2029 0 0), linear-gradient(#8a919e 0 0);
  background-position: top;
  background-size:
    100% 62%,
    1px 100%;
  background-repeat: no-repeat;
}
.root::before {
  position: absolute;
  inset: auto 1px 2px;
  height: 5px;
  border-radius: 2px;
  background: #12935f;
  content: '';
}
[data-octave]::after {
  position: absolute;
  top: 100%;
  left: 1px;
  color: var(--muted);
  font-size: 10px;
  white-space: nowrap;
  content: attr(data-octave);
  pointer-events: none;
}
.keys:focus-visible .current {
  outline: 2px solid var(--focus);
  z-index: 1;
}
span.down {
  background: var(--accent);
}
</style>
