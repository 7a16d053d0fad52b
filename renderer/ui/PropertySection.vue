<script setup lang="ts">
import { ChevronRight } from '@lucide/vue';
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue';
import { preferences } from '../services/preferences.ts';

const props = defineProps<{
  title: string;
  focusName?: string;
  /** The file has nothing for it, so it is closed until the file has. */
  empty?: boolean;
}>();
const isUnused = ref(props.empty);
watch(
  () => props.empty,
  (isEmpty) => (isUnused.value &&= isEmpty),
);
const open = computed(() => !isUnused.value && !preferences.closedSections.includes(props.title));

const section = useTemplateRef('section');

async function toggle(): Promise<void> {
  const others = preferences.closedSections.filter((title) => title !== props.title);
  preferences.closedSections = open.value ? [...others, props.title] : others;
  isUnused.value = false;
  // The sections that start closed are the last ones, and would open out of sight.
  await nextTick();
  if (open.value) section.value?.scrollIntoView({ block: 'nearest' });
}
</script>

<template>
  <section ref="section" :aria-label="title">
    <div class="head">
      <h2 class="grow">
        <button class="quiet" :aria-expanded="open" :data-focus="focusName" @click="toggle">
          <ChevronRight class="muted" />{{ title }}
        </button>
      </h2>
      <slot name="tools" />
    </div>
    <div v-if="open" class="form"><slot /></div>
  </section>
</template>

<style scoped>
section {
  border-bottom: 1px solid var(--line);
}
.head {
  display: flex;
  align-items: center;
  height: 34px;
  padding: 0 8px 0 4px;
}
h2 button {
  justify-content: flex-start;
  gap: 3px;
  width: 100%;
}
h2 svg {
  width: 14px;
  transition: rotate 0.1s;
}
[aria-expanded='true'] svg {
  rotate: 90deg;
}
.form {
  padding: 0 12px 12px 14px;
}
</style>
