import { usePreferredDark } from '@vueuse/core';
import { computed } from 'vue';

const NAMES = [
  'canvas',
  'panel',
  'line',
  'grid',
  'text',
  'muted',
  'wave',
  'accent',
  'on-accent',
  'selection',
  'marker',
  'flag',
  'on-flag',
  'region',
  'loop',
  'loop-bar',
  'loop-band',
  'on-loop',
  'playhead',
  'proposal',
  'veil',
  'font',
] as const;

type Palette = Record<(typeof NAMES)[number], string>;

const dark = usePreferredDark();

/** The theme's values, for canvases, which cannot name CSS variables. */
export const palette = computed((): Palette => {
  void dark.value;
  const style = getComputedStyle(document.documentElement);
  return Object.fromEntries(NAMES.map((name) => [name, style.getPropertyValue(`--${name}`)])) as Palette;
});
