// What a form's step would give, kept up to date, and played and drawn in place of the tab's audio.
import { computed, onBeforeUnmount, shallowReactive, watch, type Ref } from 'vue';
import { overlayClips, silentClips, wholeSpan, type Edited } from '../../../shared/audio/edits/clips.ts';
import { invert } from '../../../shared/audio/edits/levels.ts';
import { EarmarkError } from '../../../shared/errors.ts';
import type { StepsOutcome } from '../../../shared/ipc/steps.ts';
import { listFrames, type EditList } from '../../../shared/model/edit-list.ts';
import type { Step } from '../../../shared/model/step.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { explain } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { player } from '../playback/player.ts';
import { form } from './form.ts';
import { isInstantStep, runInPage, runOnThread, stepsInput } from './running.ts';
import { sketchOf } from './sketches.ts';

export interface Preview {
  outcome: StepsOutcome | null;
  error: string | null;
  slot: TaskSlot;
}

/** What the step takes away: the audio less the result. */
export const removedBy = (dry: EditList, { list }: Edited): EditList => ({
  ...dry,
  clips: overlayClips(dry.clips, invert(list, wholeSpan(list)).list.clips),
});

/** Gives the preview, and a way to end it before the form is gone. */
export function usePreview(document: EditorDocument, step: Ref<Step>): { preview: Preview; endPreview: () => void } {
  const preview = shallowReactive<Preview>({ outcome: null, error: null, slot: new TaskSlot() });

  async function update(): Promise<void> {
    const [input, wanted] = [stepsInput(document), step.value];
    async function workOut(task: number): Promise<() => StepsOutcome> {
      const sketch = sketchOf(document, wanted);
      if (sketch) {
        const getSketch = await runOnThread(document, input, sketch, { task, preview: true }).catch(() => null);
        if (preview.slot.task?.id !== task) throw new EarmarkError('cancelled', 'cancelled');
        if (getSketch) preview.outcome = { ...getSketch(), lines: [] };
      }
      return runOnThread(document, input, wanted, { task, preview: true });
    }
    try {
      const getOutcome = isInstantStep(wanted) ? () => runInPage(input, wanted) : await preview.slot.run(null, workOut);
      if (getOutcome) Object.assign(preview, { outcome: getOutcome(), error: null });
    } catch (error) {
      Object.assign(preview, { outcome: null, error: explain(error) });
    }
  }

  /** Audio of another length or with other channels is only played. */
  function present(): void {
    const { audio, frames, channels } = document;
    const outcome = preview.outcome?.changesAudio && !form.bypassed ? preview.outcome : null;
    const fits = outcome && listFrames(outcome.list) === frames && outcome.list.channels === channels;
    if (form.hearsRemoved && !form.bypassed && (fits || !outcome)) {
      const silence = { ...audio, clips: silentClips(frames) };
      document.audition(outcome ? removedBy(audio, outcome) : silence, silence);
    } else document.audition(fits ? outcome.list : null, audio);
    player.substitute(fits ? null : outcome);
  }

  const watchers = [
    // A preview of the audio as it was must not outlast an edit or an undo.
    watch(
      () => document.audio,
      () => {
        preview.slot.abandon();
        preview.outcome = null;
        player.substitute(null);
      },
      { flush: 'sync' },
    ),
    watch([computed(() => JSON.stringify(step.value)), () => document.audio, () => document.metadata.loops], update, {
      immediate: true,
    }),
    // Any change of the draft ends an audition, so it is started again then.
    watch([() => preview.outcome, () => document.draft, () => form.bypassed, () => form.hearsRemoved], present, {
      immediate: true,
    }),
  ];

  function endPreview(): void {
    if (watchers.length === 0) return;
    for (const stop of watchers.splice(0)) stop();
    preview.slot.abandon();
    player.substitute(null);
    document.audition(null);
  }
  onBeforeUnmount(endPreview);
  return { preview, endPreview };
}
