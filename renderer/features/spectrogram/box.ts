// A box of time and frequency: how it is drawn, and how it is heard alone.
import type { Band } from '../../../shared/model/metadata.ts';
import { frequencyAt, heightOf } from '../../../shared/model/spectrum.ts';
import { MAX_ATTENUATION } from '../../../shared/steps/spectral.ts';
import { activeDocument } from '../../document/documents.ts';
import type { EditorDocument, FrameRange } from '../../document/editor-document.ts';
import { TaskSlot } from '../../services/tasks.ts';
import type { Surface } from '../../ui/canvas.ts';
import { player } from '../playback/player.ts';
import { removedBy } from '../steps/preview.ts';
import { runOnThread, stepsInput } from '../steps/running.ts';
import { onSelection, valuesOfBox } from '../steps/values.ts';
import { frequencyAxis } from './settings.ts';

export interface Strip {
  top: number;
  height: number;
}

/** In whole hertz. Beyond the lane, it is that of the nearer edge. */
export function hertzAt({ top, height }: Strip, y: number, sampleRate: number): number {
  const share = Math.max(0, Math.min(1, 1 - (y - top) / height));
  // A logarithmic axis stops short of 0 Hz, which a drag to the bottom is meant to include.
  return share === 0 ? 0 : Math.floor(frequencyAt(frequencyAxis(sampleRate), share) * sampleRate + 0.25);
}

/** Outlines a box in each lane. With `tint`, it is filled too. */
export function drawBox(
  { context, width }: Surface,
  lanes: readonly Strip[],
  { view, sampleRate }: EditorDocument,
  box: FrameRange & Band,
  { color, tint }: { color: string; tint?: string },
): void {
  const axis = frequencyAxis(sampleRate);
  const [low, high] = [box.low, box.high].map((hertz) => heightOf(axis, hertz / sampleRate));
  if (!(low <= 1 && high >= 0)) return;
  const [left, right] = [box.start, box.end].map((frame) =>
    Math.round(Math.max(-2, Math.min(width + 2, view.xOf(frame)))),
  );
  for (const { top, height } of lanes) {
    const [upper, lower] = [Math.min(1, high), Math.max(0, low)].map((share) =>
      Math.round(top + (height - 1) * (1 - share)),
    );
    Object.assign(context, { strokeStyle: color, fillStyle: tint ?? 'transparent', lineWidth: 1 });
    context.fillRect(left, upper, right - left, lower - upper);
    context.strokeRect(left + 0.5, upper + 0.5, right - left, lower - upper);
  }
}

/** Plays what attenuating the box in full would remove. */
export async function playBox(document: EditorDocument): Promise<void> {
  const { audio, selection } = document;
  const step = onSelection(document, {
    step: 'attenuate',
    value: MAX_ATTENUATION,
    ...valuesOfBox(document, 'attenuate'),
  });
  const getOutcome = await new TaskSlot().run(
    null,
    (task) => runOnThread(document, stepsInput(document), step, { task, preview: true }),
    document,
  );
  if (!getOutcome || !selection || document.selection !== selection || document.audio !== audio) return;
  if (activeDocument.value !== document) return;
  const outcome = getOutcome();
  player.playInstead(document, selection, { timeMap: outcome.timeMap, list: removedBy(audio, outcome) });
}
