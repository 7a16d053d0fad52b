<script setup lang="ts">
const KEY_PIXELS = 24;

const props = defineProps<{ label: string; least: number; most: number }>();
/** The height of the panel below. */
const height = defineModel<number>({ required: true });
let grip: number | null = null;

function resize(pixels: number): void {
  height.value = Math.round(Math.max(props.least, Math.min(props.most, pixels)));
}

function grab(event: PointerEvent): void {
  (event.target as Element).setPointerCapture(event.pointerId);
  grip = event.clientY + Math.min(height.value, props.most);
}

const drag = ({ clientY }: PointerEvent): unknown => grip !== null && resize(grip - clientY);
const release = (): null => (grip = null);
</script>

<template>
  <div
    class="divider"
    role="separator"
    tabindex="0"
    :aria-label="label"
    :aria-valuenow="height"
    :aria-valuemin="least"
    :aria-valuemax="most"
    @pointerdown.prevent="grab"
    @pointermove="drag"
    @lostpointercapture="release"
    @keydown.up.prevent="resize(height + KEY_PIXELS)"
    @keydown.down.prevent="resize(height - KEY_PIXELS)"
  />
</template>

<style scoped>
.divider {
  z-index: 1;
  flex: none;
  height: 7px;
  margin: -3px 0;
  padding: 3px 0;
  background: var(--line) content-box;
  cursor: row-resize;
}
.divider:hover {
  padding: 2px 0;
  background-color: var(--accent);
}
</style>
