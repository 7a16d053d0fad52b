<script setup lang="ts">
import { Undo2 } from '@lucide/vue';
import { computed } from 'vue';
import { useDocument } from '../document/use-document.ts';
import IconButton from '../ui/IconButton.vue';
import BroadcastSection from './BroadcastSection.vue';
import FormatFields from './FormatFields.vue';
import InstrumentSection from './InstrumentSection.vue';
import { describeOptions } from './options.ts';
import PropertySection from './PropertySection.vue';
import TagsSection from './TagsSection.vue';

const doc = useDocument();
const pending = computed(() => describeOptions(doc.options));
</script>

<template>
  <aside class="properties" aria-label="Properties">
    <PropertySection title="Format" focus-name="inspector">
      <template #tools>
        <IconButton
          v-if="pending.length > 0"
          label="Revert the format"
          :icon="Undo2"
          @click="doc.change('Revert format', { options: {} })"
        />
      </template>
      <FormatFields
        :options="doc.options"
        :source="doc.facts"
        @change="(change, label) => doc.setOptions(label, change)"
      />
      <p v-if="pending.length > 0" class="wide pending" role="status">On saving: {{ pending.join(', ') }}.</p>
    </PropertySection>
    <InstrumentSection />
    <TagsSection />
    <BroadcastSection />
  </aside>
</template>

<style scoped>
.properties {
  position: relative;
  flex: none;
  width: 282px;
  overflow: hidden auto;
  border-left: 1px solid var(--line);
}
.pending {
  margin-top: 2px;
  padding: 5px 8px;
  border-radius: 5px;
  background: var(--chosen);
}
</style>
