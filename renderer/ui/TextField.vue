<script setup lang="ts" generic="Value">
import { computed, ref, useId, watch } from 'vue';
import { onCommitTyping } from '../services/focus.ts';
import { explain } from '../services/notices.ts';
import { hasLineBreaks, withLf, withLineBreaksOf } from './line-breaks.ts';

const props = defineProps<{
  label: string;
  /** The label is only spoken. */
  bare?: boolean;
  value: string;
  /** Throws a message for text that will not do. It is asked at each key. */
  parse: (text: string) => Value;
  /** Commits at each key, and not only on Enter and on leaving. */
  live?: boolean;
  /** Also without it, a value that has line breaks gets a text area. */
  multiline?: boolean;
  /** An empty value is an error, also before anything is typed. */
  required?: boolean;
  /** A function gives the unit that a text has. */
  unit?: string | ((text: string) => string | undefined);
  /** The arrow keys add or take one. */
  steps?: boolean;
}>();
const emit = defineEmits<{ commit: [value: Value] }>();
defineOptions({ inheritAttrs: false });

const id = useId();
const typed = ref<string | null>(null);
const shown = computed(() => withLf(props.value));
// Once a text area, always one: swapping the element would take the focus away.
const isArea = computed((was?: boolean): boolean => was || props.multiline || hasLineBreaks(props.value));
const shownUnit = computed(() =>
  typeof props.unit === 'function' ? props.unit(typed.value ?? props.value) : props.unit,
);
const error = computed(() => {
  try {
    if (typed.value !== null || props.required) props.parse(typed.value ?? props.value);
    return null;
  } catch (problem) {
    return explain(problem);
  }
});

// An undo, or an edit made elsewhere, wins over what is half typed.
watch(
  () => props.value,
  () => (typed.value = null),
);

function commit(): void {
  if (typed.value === null || error.value) return;
  if (typed.value !== shown.value) emit('commit', props.parse(withLineBreaksOf(props.value, typed.value)));
  typed.value = null;
}

onCommitTyping(commit, { hasText: () => typed.value !== null });

function onInput(event: Event): void {
  typed.value = (event.target as HTMLInputElement).value;
  // Emptying a field may remove it, so that waits until the user leaves.
  if (props.live && typed.value !== '' && !(event as InputEvent).isComposing) commit();
}

function onKeyDown(event: KeyboardEvent): void {
  // Tab commits before the focus moves, so that it reaches a field which this one's value brings into view.
  if (event.key === 'Tab' || (event.key === 'Enter' && !isArea.value)) commit();
  else if (event.key === 'Escape' && typed.value !== null) {
    typed.value = null;
    event.preventDefault();
    event.stopPropagation();
  } else if (props.steps && (event.key === 'ArrowUp' || event.key === 'ArrowDown')) {
    event.preventDefault();
    typed.value = String(Number(props.parse(props.value)) + (event.key === 'ArrowUp' ? 1 : -1));
    commit();
    typed.value = null;
  }
}

function onBlur(): void {
  commit();
  if (!error.value) typed.value = null;
}
</script>

<template>
  <label :for="id" :class="bare ? 'unseen' : 'clipped'">{{ label }}</label>
  <div class="field" :class="{ 'with-more': $slots.default }">
    <component
      :is="isArea ? 'textarea' : 'input'"
      :id="id"
      v-bind="$attrs"
      data-undoable
      :class="{ 'with-unit': shownUnit }"
      :value="typed ?? shown"
      :aria-invalid="error !== null"
      :aria-describedby="error ? `${id}-error` : undefined"
      @input="onInput"
      @change="commit"
      @blur="onBlur"
      @keydown="onKeyDown"
    />
    <span v-if="shownUnit" class="unit">{{ shownUnit }}</span>
    <slot />
    <p v-if="error" :id="`${id}-error`" role="alert" class="error">{{ error }}</p>
  </div>
</template>

<style scoped>
.field {
  position: relative;
  min-width: 0;
  color: var(--text);
}
/* What the slot holds, such as a slider, stands to the right of the text. */
.with-more {
  display: grid;
  grid-template-columns: minmax(96px, 1fr) auto;
  align-items: center;
}
.with-more .unit {
  right: auto;
  left: auto;
  grid-area: 1 / 1 / 2 / 2;
  justify-self: end;
  padding-right: 8px;
}
.with-more .error {
  grid-column: 1 / -1;
}
.field .with-unit {
  padding-right: 44px;
}
.unit {
  position: absolute;
  top: 4px;
  right: 8px;
  color: var(--muted);
  pointer-events: none;
}
.error {
  padding-top: 2px;
  color: var(--danger);
  font-size: 11.5px;
}
</style>
