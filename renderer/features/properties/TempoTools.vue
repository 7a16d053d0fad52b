<script setup lang="ts">
import { onBeforeUnmount, watch } from 'vue';
import { roundedBpm } from '../../../shared/model/parts/tempo.ts';
import { setTempo } from '../../../shared/model/production-edits.ts';
import { FIRST_BAR_NAME, firstBarMarker } from '../../document/beat-grid.ts';
import { useDocument } from '../../document/use-document.ts';
import { request } from '../../services/bridge.ts';
import { isCancellation, reportProblem, say } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { addAndSelect, changeMarker } from '../annotations/marker-edits.ts';
import { player } from '../playback/player.ts';
import { tappedBpm, withTap } from './tapping.ts';

const doc = useDocument();
const slot = new TaskSlot();
let taps: number[] = [];

const take = (label: string, bpm: number, mergeKey?: string): void =>
  doc.edit(label, setTempo(doc.metadata, { bpm }, doc.sampleRate > 0 ? doc.frames / doc.sampleRate : 0), mergeKey);

async function detect(): Promise<void> {
  const { handle, sampleRate, selection, frames } = doc;
  const asked = { document: handle, sampleRate, start: selection?.start ?? 0, end: selection?.end ?? frames };
  try {
    const bpm = await slot.run('Finding the tempo', (task) => request('findTempo', { ...asked, task }));
    if (bpm === undefined) return;
    if (bpm !== null) take('Detect tempo', bpm);
    say(bpm === null ? 'No steady beat was found' : `The tempo is ${bpm} BPM`);
  } catch (error) {
    if (!isCancellation(error)) reportProblem(error);
  }
}

function tap({ timeStamp }: Event): void {
  taps = withTap(taps, timeStamp);
  const bpm = roundedBpm(tappedBpm(taps) ?? 0);
  if (bpm !== null) take('Tap tempo', bpm, `tap ${taps[0]}`);
  else if (taps.length === 1) say('Keep tapping with the beat');
}

function startFirstBar(): void {
  const [marker, position] = [firstBarMarker(doc.metadata.markers), player.hereIn(doc)];
  if (marker) changeMarker(doc, marker.id, { position });
  else addAndSelect(doc, 'Add marker', [{ position, name: FIRST_BAR_NAME }]);
}

watch([() => doc.audio, () => doc.sampleRate], () => slot.abandon());
onBeforeUnmount(() => slot.abandon());
</script>

<template>
  <div class="tools">
    <button
      aria-label="Detect the tempo"
      title="Find the tempo of the selection, or of all the audio"
      :disabled="!doc.hasAudio || doc.sampleRate <= 0 || slot.task !== null"
      @click="detect"
    >
      Detect
    </button>
    <button aria-label="Tap the tempo" title="Click with the beat, four times or more" @click="tap">Tap</button>
    <button title="Count the ruler's bars from the cursor" :disabled="!doc.metadata.tempo" @click="startFirstBar">
      Bar 1 here
    </button>
  </div>
</template>

<style scoped>
.tools {
  display: flex;
  grid-column: 1 / -1;
  justify-content: flex-end;
  gap: 6px;
}
</style>
