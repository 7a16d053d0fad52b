// Crossfading the current loop, and hearing that first.
import { shallowReactive, watch } from 'vue';
import type { Edited } from '../../../shared/audio/edits/clips.ts';
import { applyCrossfade, fitCrossfade } from '../../../shared/audio/loops/crossfade.ts';
import type { Loop } from '../../../shared/model/metadata.ts';
import { parsePosition } from '../../../shared/model/position.ts';
import { editAudio, withOwnChannels } from '../../document/audio-edits.ts';
import { activeDocument } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { notify, say } from '../../services/notices.ts';
import { panes } from '../../services/panes.ts';
import { player } from '../playback/player.ts';

export const crossfading = shallowReactive({
  length: '100ms',
  /** The document whose crossfade is being heard. */
  previewed: null as EditorDocument | null,
});

let previewedLoop: Loop | null = null;

export const canCrossfade = ({ loop, frames }: EditorDocument): boolean =>
  loop?.mode === 'forward' && loop.end <= frames;

/** Null if there is no room for one, or if the file was edited meanwhile. `remark` says how long it is. */
async function workOut(document: EditorDocument): Promise<{ edited: Edited; remark: string } | null> {
  endPreview();
  const { handle, draft, loop, sampleRate } = document;
  if (!loop) return null;
  const wanted = Math.max(1, parsePosition(crossfading.length, sampleRate));
  const crossfade = fitCrossfade(loop, wanted, document.metadata.loops);
  const { frames, limit } = crossfade;
  if (frames === 0) {
    notify({ tone: 'warning', text: `This loop cannot be crossfaded, as ${limit}.` });
    return null;
  }
  const shape = await request('chooseCrossfade', { document: handle, sampleRate, loop, frames });
  if (document.draft !== draft || document !== activeDocument.value) return null;
  const length = `${Number(((1000 * frames) / sampleRate).toPrecision(3))} ms`;
  const remark = limit ? `shortened to ${length}, as ${limit}` : `over ${length}`;
  return { edited: applyCrossfade(withOwnChannels(document.audio), crossfade, shape), remark };
}

export function endPreview(): void {
  const { previewed } = crossfading;
  crossfading.previewed = null;
  previewed?.audition(null);
}

/** Plays and draws the loop with its crossfade until playback stops. The file does not change. */
export async function previewCrossfade(document: EditorDocument): Promise<void> {
  const worked = await workOut(document);
  if (!worked || !document.loop) return;
  panes.panel = 'loops';
  document.audition(worked.edited.list);
  player.playSeam(document, 'loop');
  previewedLoop = document.loop;
  crossfading.previewed = document;
  say(`Hearing a crossfade ${worked.remark}. It is not applied.`);
}

export async function crossfadeLoop(document: EditorDocument): Promise<void> {
  const worked = await workOut(document);
  if (!worked) return;
  editAudio(document, 'Crossfade loop', () => worked.edited);
  say(`Crossfaded the loop, ${worked.remark}`);
}

// The crossfade that is heard belongs to one loop as it was, and any edit brings the file's own audio back.
watch(
  () => {
    const { previewed } = crossfading;
    if (!previewed) return false;
    return !player.looping || previewed.loop !== previewedLoop || previewed.heard === previewed.audio;
  },
  (isOver) => isOver && endPreview(),
);
