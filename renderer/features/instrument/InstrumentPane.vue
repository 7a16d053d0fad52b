<!-- The keyboard below a folder's table. -->
<script setup lang="ts">
import { FileOutput, X } from '@lucide/vue';
import { useEventListener } from '@vueuse/core';
import { computed, onBeforeUnmount, ref, shallowRef, watch } from 'vue';
import { findFlaws, type Area } from '../../../shared/instruments/areas.ts';
import { HIGHEST_KEY, HIGHEST_VELOCITY } from '../../../shared/instruments/zone.ts';
import { formatNote } from '../../../shared/model/notes.ts';
import { runAction } from '../../services/actions.ts';
import ActionButton from '../../ui/ActionButton.vue';
import { formatCount, plural } from '../../ui/format.ts';
import IconButton from '../../ui/IconButton.vue';
import { audition } from '../folder/audition.ts';
import type { FolderTab } from '../folder/folder-tab.ts';
import { useMidi } from './midi.ts';
import { applyZoneEdits, useRowNotes } from './row-notes.ts';
import { Sampler } from './sampler.ts';
import ZoneGrid from './ZoneGrid.vue';
import ZoneKeys from './ZoneKeys.vue';
import { describeArea, editsToMove, mapZones, type ZoneBox } from './zones.ts';

/** By their places and not their letters, so that they form a piano in any layout. */
const PIANO_CODES = [...'AWSEDFTGYHUJKOLP'].map((letter) => `Key${letter}`);
const OCTAVE_MOVES: Partial<Record<string, number>> = { KeyZ: -12, KeyX: 12 };
const HIGHEST_C = 120;

const { folder } = defineProps<{ folder: FolderTab }>();

const rows = useRowNotes(folder);
const map = computed(() => mapZones(rows.value.notes));
const dragged = shallowRef<{ box: ZoneBox; to: Area } | null>(null);
const boxes = computed(() => {
  const { value: move } = dragged;
  return (move ? mapZones(rows.value.notes, editsToMove(map.value.boxes, move.box, move.to)) : map.value).boxes;
});
const flaws = computed(() => (boxes.value.length > 0 ? findFlaws(boxes.value) : []));
const unplaced = computed(() => [...rows.value.unreadable, ...map.value.unplaced]);
const roots = computed(() => new Set(boxes.value.flatMap(({ samples }) => samples.map(({ rootNote }) => rootNote))));

const summary = computed(() => {
  if (dragged.value) return describeArea(dragged.value.to);
  if (rows.value.isPartial) return 'Finding the notes…';
  const counts = ['gap', 'overlap'].flatMap((kind) => {
    const { length } = flaws.value.filter((flaw) => flaw.kind === kind);
    return length > 0 ? plural(length, kind) : [];
  });
  return [plural(boxes.value.length, 'zone'), ...counts].join(', ');
});

const sampler = new Sampler(folder, () => map.value.boxes);
const midiInputs = useMidi(sampler);
const sounding = computed(() => new Set([...sampler.held.values()].flat()));
const velocity = ref(100);
const firstKey = ref(60);
/** The notes that the computer's keys hold, which stay the same when the octave changes. */
const typed = new Map<string, number>();

// A save changes the files that are being read, and a row that plays may need the output at another rate.
watch(
  () => folder.state.saving || audition.state.id !== null,
  (isBusy) => isBusy && sampler.stop(),
  { flush: 'sync' },
);
onBeforeUnmount(() => sampler.stop());

function onKeyDown(event: KeyboardEvent): void {
  const { code, repeat } = event;
  const [place, move] = [PIANO_CODES.indexOf(code), OCTAVE_MOVES[code]];
  if (event.ctrlKey || event.metaKey || event.altKey || (place < 0 && !move)) return;
  event.preventDefault();
  if (move) firstKey.value = Math.max(0, Math.min(HIGHEST_C, firstKey.value + move));
  else if (!repeat && firstKey.value + place <= HIGHEST_KEY) {
    typed.set(code, firstKey.value + place);
    sampler.press(firstKey.value + place, velocity.value);
  }
}

function lift(codes: string[]): void {
  for (const code of codes.filter((each) => typed.has(each))) {
    sampler.release(typed.get(code)!);
    typed.delete(code);
  }
}
useEventListener('keyup', ({ code }) => lift([code]));
useEventListener('blur', () => lift([...typed.keys()]));

function choose({ id, samples }: ZoneBox): void {
  const { selection } = folder;
  selection.goTo(id);
  selection.ids = new Set(samples.map((sample) => sample.id));
}

function listUnplaced(): void {
  const files = unplaced.value.map(({ name, reason }) => ({ file: name, message: reason }));
  const { state } = folder;
  state.remarks = { title: `${plural(files.length, 'file')} could not be placed`, files };
}
</script>

<template>
  <section class="instrument" aria-label="Instrument" @keydown="onKeyDown">
    <div class="row head">
      <b class="fixed" role="status">{{ summary }}</b>
      <button v-if="unplaced.length > 0" class="quiet danger" @click="listUnplaced">
        {{ formatCount(unplaced.length) }} not placed
      </button>
      <span class="grow clipped muted" title="The letters play while this pane has the focus">
        A to L play from {{ formatNote(firstKey) }}, Z and X change the octave ·
        {{ midiInputs.join(', ') || 'No MIDI keyboard' }}
      </span>
      <label class="row fixed">
        Velocity <input v-model.number="velocity" type="range" min="1" :max="HIGHEST_VELOCITY" />
      </label>
      <span class="number velocity">{{ velocity }}</span>
      <ActionButton action="exportInstrument" :icon="FileOutput" text="Export as instrument" />
      <IconButton label="Hide the keyboard" :icon="X" @click="runAction('showZones')" />
    </div>
    <ZoneGrid
      :boxes="boxes"
      :flaws="flaws"
      :current-id="folder.selection.currentId"
      :sounding="sounding"
      @choose="choose"
      @preview="dragged = $event"
      @move="(box, to) => applyZoneEdits(folder, editsToMove(map.boxes, box, to))"
    />
    <ZoneKeys
      :held="sampler.held"
      :roots="roots"
      @press="sampler.press($event, velocity)"
      @release="sampler.release($event)"
    />
  </section>
</template>

<style scoped>
.instrument {
  flex: none;
  border-top: 1px solid var(--line);
}
.head {
  height: 34px;
  padding: 0 8px 0 12px;
  border-bottom: 1px solid var(--line);
}
.fixed,
.head button {
  flex: none;
}
.head input {
  width: 80px;
}
.velocity {
  width: 24px;
}
</style>
