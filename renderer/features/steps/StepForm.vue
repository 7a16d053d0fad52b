<!-- The form of any step, made from its row. It floats over the waveform, which stays in use. -->
<script setup lang="ts">
import { Pause, Play } from '@lucide/vue';
import { useEventListener } from '@vueuse/core';
import { computed, onMounted, reactive, useTemplateRef, watch, type Component } from 'vue';
import { listFrames } from '../../../shared/model/edit-list.ts';
import { kindOf } from '../../../shared/steps/table.ts';
import { formatTime } from '../../document/positions.ts';
import { useDocument } from '../../document/use-document.ts';
import { runAction } from '../../services/actions.ts';
import { isModal } from '../../services/dialogs.ts';
import { allFieldsRead, isTextField } from '../../services/focus.ts';
import { tooltipFor } from '../../services/keys.ts';
import { reportProblem } from '../../services/notices.ts';
import { closeBar } from '../../services/panes.ts';
import { acceptOnEnter } from '../../ui/accept-on-enter.ts';
import ActionButton from '../../ui/ActionButton.vue';
import CheckField from '../../ui/CheckField.vue';
import { sentence } from '../../ui/format.ts';
import { player } from '../playback/player.ts';
import { applyToSelection } from './apply.ts';
import { form } from './form.ts';
import ParamField from './ParamField.vue';
import { usePreview } from './preview.ts';
import RemovedAudio from './RemovedAudio.vue';
import { isInstantStep } from './running.ts';
import { onSelection, paramsOf, remember, valuesOfBox } from './values.ts';

/** Each takes the props `step` and `preview`, and may emit `change` with new values by their keys. */
export interface StepViews {
  /** Stands in the form, above its fields. */
  picture?: Component;
  /** Lies over the waveform. */
  overlay?: Component;
}

defineProps<StepViews>();

const doc = useDocument();
const kind = kindOf(form.step.step);
const root = useTemplateRef('root');
const change = (values: Record<string, unknown>): void => void (form.step = { ...form.step, ...values });
watch([() => doc.selectedBand, () => form.openings], () => change(valuesOfBox(doc, form.step.step)), {
  immediate: true,
});
const step = computed(() => onSelection(doc, form.step));
const { preview, endPreview } = usePreview(doc, step);

const scope = computed(() => {
  const { selection, sampleRate, frames } = doc;
  const { range, channels } = step.value;
  const newFrames = preview.outcome && !preview.slot.task?.part ? listFrames(preview.outcome.list) : frames;
  return [
    range && selection
      ? `The selection, ${formatTime(selection.end - selection.start, sampleRate)}`
      : kind.range !== 'no' && 'The whole file',
    Array.isArray(channels) ? `channel ${channels.join(' and ')}` : doc.chosenChannels && 'all channels',
    newFrames !== frames && `new length ${formatTime(newFrames, sampleRate)}`,
  ]
    .filter(Boolean)
    .join(', ');
});

async function accept(): Promise<void> {
  if (!(await allFieldsRead()) || (preview.error && isInstantStep(form.step))) return;
  endPreview();
  closeBar();
  remember(form.step);
  await applyToSelection(doc, form.step).catch(reportProblem);
}
const onEnter = acceptOnEnter(accept);

/** Space plays, unless it is being typed into a field. */
function onSpace(event: KeyboardEvent): void {
  const { target } = event;
  if (!isTextField(target) || target.selectionStart !== 0 || target.selectionEnd !== target.value.length) return;
  event.preventDefault();
  runAction('play');
}

// Enter and Esc also reach the form from the waveform, where the user goes to choose what it works on.
useEventListener(
  'keydown',
  (event) => {
    if (isModal() || !(event.target instanceof HTMLElement) || event.target.dataset.focus !== 'waveform') return;
    if (event.key === 'Enter') onEnter(event);
    else if (event.key === 'Escape' && !doc.dragged) {
      event.preventDefault();
      closeBar();
    }
  },
  { capture: true },
);

function focusFirst(): void {
  root.value?.querySelector<HTMLElement>('.form :is(input, select, button), .primary')?.focus();
}
onMounted(focusFirst);
watch(() => form.openings, focusFirst, { flush: 'post' });

// It opens on the side away from the selection, and can be dragged by its title.
const isOnLeft =
  doc.selection !== null && doc.view.xOf((doc.selection.start + doc.selection.end) / 2) > doc.view.width / 2;
const moved = reactive({ x: 0, y: 0 });

function drag({ currentTarget, pointerId, buttons, movementX, movementY, type }: PointerEvent): void {
  const handle = currentTarget as HTMLElement;
  if (type === 'pointerdown') handle.setPointerCapture(pointerId);
  if (buttons !== 1 || !handle.hasPointerCapture(pointerId)) return;
  const { left, right, top, bottom } = handle.getBoundingClientRect();
  moved.x += Math.max(-left, Math.min(innerWidth - right, movementX));
  moved.y += Math.max(-top, Math.min(innerHeight - bottom, movementY));
}
</script>

<template>
  <div class="place">
    <section
      ref="root"
      class="step-form"
      :class="{ left: isOnLeft }"
      :style="{ translate: `${moved.x}px ${moved.y}px` }"
      :aria-label="`${kind.label} settings`"
      :aria-busy="preview.slot.task !== null"
      tabindex="-1"
      @keydown.enter="onEnter"
      @keydown.space="onSpace"
      @keydown.esc.prevent="closeBar"
    >
      <div class="title" :title="sentence(kind.help)" @pointerdown="drag" @pointermove="drag">
        <h2>{{ kind.label }}</h2>
        <p class="muted number">{{ sentence(scope) }}</p>
      </div>
      <div class="content">
        <component :is="picture" v-if="picture" :step="step" :preview="preview.outcome" @change="change" />
        <div class="form">
          <ParamField
            v-for="[key, param] in paramsOf(form.step)"
            :key="key"
            :param="key === 'at' ? { ...param, otherwise: 'the cursor' } : param"
            :value="form.step[key]"
            :tab="doc"
            @change="change({ [key]: $event })"
          />
          <CheckField v-if="kind.group === 'Repair'" v-model="form.hearsRemoved" label="Play only what it removes" />
        </div>
        <div role="status" class="report">
          <p v-if="preview.error" class="danger">{{ preview.error }}</p>
          <p
            v-for="{ message } in [...(preview.outcome?.lines ?? []), ...(preview.outcome?.spoiltSeams ?? [])]"
            :key="message"
            class="muted"
          >
            {{ sentence(message) }}.
          </p>
        </div>
      </div>
      <progress v-if="preview.slot.task?.part" aria-label="Reading the audio" :value="preview.slot.task.part" />
      <div class="row foot">
        <ActionButton action="play" :icon="player.playing ? Pause : Play" :pressed="player.playing" />
        <CheckField v-model="form.bypassed" label="Bypass" class="grow" :title="tooltipFor('bypass')" />
        <button @click="closeBar">Cancel</button>
        <button class="primary" @click="accept">Apply</button>
      </div>
      <Teleport defer to=".waveform">
        <RemovedAudio v-if="preview.outcome && !form.bypassed" :time-map="preview.outcome.timeMap" />
        <component :is="overlay" v-if="overlay" :step="step" :preview="preview.outcome" @change="change" />
      </Teleport>
    </section>
  </div>
</template>

<style scoped>
/* The form covers only the foot of the waveform, and rises as far as it needs room. */
.place {
  position: absolute;
  z-index: 5;
  inset: 8px 12px;
  display: flex;
  flex-direction: column;
  pointer-events: none;
}
.place::before {
  content: '';
  flex: 0 10000 calc(100% - var(--panel-height) - 40px);
}
.step-form {
  position: relative;
  display: flex;
  flex-direction: column;
  align-self: end;
  width: 364px;
  min-height: 0;
  pointer-events: auto;
  border: 1px solid var(--line);
  border-radius: 8px;
  outline: none;
  background: var(--panel);
  box-shadow: var(--shadow);
}
.step-form.left {
  align-self: start;
}
.title {
  display: flex;
  flex-wrap: wrap;
  justify-content: space-between;
  gap: 0 8px;
  padding: 8px 11px 6px;
  cursor: move;
  touch-action: none;
}
.content {
  position: relative;
  display: grid;
  gap: 8px;
  grid-template-columns: minmax(0, 1fr);
  padding: 2px 11px;
  overflow: hidden auto;
}
.form {
  grid-template-columns: fit-content(116px) minmax(0, 1fr);
}
.form :deep(label) {
  white-space: normal;
}
.report {
  overflow-wrap: anywhere;
}
progress {
  position: absolute;
  bottom: 0;
  height: 3px;
}
.foot {
  flex: none;
  padding: 4px 11px 9px 6px;
}
</style>
