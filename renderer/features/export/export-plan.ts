import { watchDebounced } from '@vueuse/core';
import { onBeforeUnmount, shallowReactive, watch, type Ref } from 'vue';
import { EarmarkError, withoutFlags } from '../../../shared/errors.ts';
import { fromJson } from '../../../shared/ipc.ts';
import type { ExportOptions, ExportResult } from '../../../shared/model/export.ts';
import type { SplitOptions } from '../../../shared/model/split-options.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { explain } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';

interface ExportPreview {
  results: ExportResult[];
  error: string | null;
  /** `stale` until the options as they stand are planned; `checking` while the audio is read for clipping. */
  phase: 'stale' | 'checking' | 'ready';
}

/** What an export would write and lose, kept up to date. The headers answer at once; clipping takes a pass over the audio. */
export function useExportPlan(
  document: EditorDocument,
  options: Ref<ExportOptions>,
  split: Ref<SplitOptions | undefined>,
): ExportPreview {
  const slot = new TaskSlot();
  let stopped = false;
  const plan = shallowReactive<ExportPreview>({ results: [], error: null, phase: 'stale' });

  /** The report of damaged audio is that of what can be salvaged. Writing it asks first. */
  async function update(salvage = false): Promise<void> {
    const planned = salvage ? { ...options.value, salvage } : options.value;
    const input = { document: document.handle, draft: document.draftJson(planned), split: split.value };
    // Slices have no quick plan.
    const passes = split.value ? [false] : [true, false];
    try {
      for (const quick of stopped ? [] : passes) {
        const reply = await slot.run(null, (task) => request('planExport', { ...input, task, quick }));
        if (!reply) return;
        const results = fromJson(reply);
        const cause = results.find(({ error }) => error)?.error;
        Object.assign(plan, {
          results,
          error: cause ? withoutFlags(cause) : null,
          phase: quick ? 'checking' : 'ready',
        });
      }
    } catch (error) {
      if (!salvage && EarmarkError.from(error).code === 'damaged') return update(true);
      Object.assign(plan, { results: [], error: explain(error), phase: 'ready' });
    }
  }

  // A marker list can be dropped on the window while the dialog is open.
  const inputs = [options, split, () => document.draft];
  watch(
    inputs,
    () => {
      plan.phase = 'stale';
      slot.abandon();
    },
    { flush: 'sync' },
  );
  watchDebounced(inputs, () => update(), { debounce: 60, immediate: true });
  onBeforeUnmount(() => {
    stopped = true;
    slot.abandon();
  });
  return plan;
}
