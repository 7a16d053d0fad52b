import { until } from '@vueuse/core';
import { shallowReactive } from 'vue';
import { fromJson, type Input, type Place, type SourceFolder } from '../../../shared/ipc.ts';
import { replacesFiles, type ExportOptions, type ExportResult } from '../../../shared/model/export.ts';
import type { Step } from '../../../shared/model/step.ts';
import { documents } from '../../document/documents.ts';
import { request } from '../../services/bridge.ts';
import { ask } from '../../services/dialogs.ts';
import { explain, say } from '../../services/notices.ts';
import { preferences } from '../../services/preferences.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { fileNameOf, formatCount, plural } from '../../ui/format.ts';
import { lastingOptions, withOptions } from '../format/options.ts';
import type { BatchSettings } from './command-line.ts';

const MAX_NAMED = 3;

type Run = Input<'batch'>['run'];

async function mayReplace(previewed: ExportResult[]): Promise<boolean> {
  const replacing = previewed.filter(({ status, replaces }) => status === 'planned' && replaces);
  if (replacing.length === 0) return true;
  const sources = replacing.filter(({ replaces }) => replaces === 'source').length;
  const names = replacing.slice(0, MAX_NAMED).map(({ output }) => fileNameOf(output));
  if (replacing.length > MAX_NAMED) names.push(`${formatCount(replacing.length - MAX_NAMED)} more`);
  const text = [
    `This replaces ${new Intl.ListFormat('en-GB').format(names)}, and cannot be undone.`,
    sources > 0 ? `You lose ${plural(sources, 'original')} in the source folder.` : '',
  ];
  return (
    (await ask(`Replace ${plural(replacing.length, 'file')}?`, text.join(' '), ['Replace'], { cautious: true })) !==
    null
  );
}

/** A batch reads the files, which do not have their tabs' unsaved edits. */
async function mayLeaveOutEdits(source: Place): Promise<boolean> {
  const slashed = (path: string): string => path.replaceAll('\\', '/');
  const unsaved = documents.value.filter(
    ({ dirty, file }) => dirty && slashed(file.path).startsWith(`${slashed(source.path)}/`),
  );
  if (unsaved.length === 0) return true;
  const names = new Intl.ListFormat('en-GB').format(unsaved.map(({ file }) => file.name));
  const text = `The export takes the files as they are on disk, and your changes to ${names} are not saved.`;
  return (await ask('Export without your changes?', text, ['Export without them'], { cautious: true })) !== null;
}

/** The batch export. It outlives its dialog, so that it can run on while the user edits. */
class Batch {
  readonly slot = new TaskSlot();
  source: Place | null = null;
  /** The names of the files below the source, if it is not all of them. */
  selected: string[] | undefined = undefined;
  target: Place | null = null;
  existing: BatchSettings['existing'] = 'check';
  jobs: number | undefined = undefined;
  /** Null until the user changes one. */
  private chosenOptions: ExportOptions | null = null;
  phase: 'empty' | 'previewing' | 'previewed' | 'running' | 'cancelled' | 'finished' = 'empty';
  files: ExportResult[] = [];
  /** The count of files in the folder whose extension is not one of audio. */
  passedOver = 0;
  error: string | null = null;
  hasAskedAboutEdits = false;
  /** A target that the user chose stays when the source changes. */
  private targetChosen = false;
  /** Steps have been brought from a tab, for the folder that is chosen next. */
  private awaitsSource = false;

  get settings(): BatchSettings {
    return {
      options: this.chosenOptions ?? lastingOptions(preferences.batchOptions, null),
      existing: this.existing,
      jobs: this.jobs,
    };
  }

  takeSource({ place, suggestedTarget }: SourceFolder, selected?: string[]): void {
    if (this.phase === 'running')
      return say('A batch is running. Cancel it, or wait for it, before you start another.');
    // What was chosen for one folder could spoil the next, or the same one a second time.
    if (this.source && !this.awaitsSource) Object.assign(this, { chosenOptions: null, existing: 'check' });
    Object.assign(this, { source: place, selected, hasAskedAboutEdits: false, awaitsSource: false });
    if (!this.targetChosen) this.target = suggestedTarget;
    void this.run('preview');
  }

  takeSteps(steps: Step[]): void {
    Object.assign(this, { awaitsSource: true, existing: 'check' });
    this.replaceOptions({ ...lastingOptions(preferences.batchOptions, null), steps });
  }

  async chooseFolder(purpose: 'source' | 'target'): Promise<void> {
    const chosen = await request('chooseFolder', { purpose });
    if (chosen && purpose === 'source') this.takeSource(chosen);
    else if (chosen) this.set({ target: chosen.place, targetChosen: true });
  }

  setOptions(change: ExportOptions): void {
    this.replaceOptions(withOptions(this.settings.options, change, null));
  }

  replaceOptions(options: ExportOptions): void {
    this.chosenOptions = options;
    preferences.batchOptions = lastingOptions(options, null);
    void this.run('preview');
  }

  set(change: Partial<Omit<BatchSettings, 'options'> & { target: Place; targetChosen: boolean }>): void {
    Object.assign(this, change);
    void this.run('preview');
  }

  /** Runs the whole batch, once the user has agreed to what it replaces. */
  async start(): Promise<void> {
    if (this.source && !this.hasAskedAboutEdits && !(await mayLeaveOutEdits(this.source))) return;
    if (replacesFiles(this.existing)) {
      await until(() => this.phase).not.toBe('previewing');
      const previewed = this.files;
      if (this.phase !== 'previewed' || !(await mayReplace(previewed)) || this.files !== previewed) return;
    }
    await this.run('all');
  }

  async run(run: Run): Promise<void> {
    if (!this.source || !this.target) return;
    const places = { source: this.source.handle, target: this.target.handle, selected: this.selected };
    const input = { ...this.settings, ...places, run };
    const previewing = run === 'preview';
    this.awaitsSource &&= previewing;
    // What was planned with other settings must not pass for this run's plan.
    const files = previewing || this.phase === 'previewing' ? [] : this.files;
    Object.assign(this, { phase: previewing ? 'previewing' : 'running', error: null, files });
    try {
      const reply = await this.slot.run(previewing ? null : 'Batch export', (task) =>
        request('batch', { ...input, task }),
      );
      if (!reply) return;
      this.files = fromJson(reply.files);
      if (previewing || run === 'all') this.passedOver = this.selected ? 0 : reply.passedOver;
      this.phase = previewing ? 'previewed' : reply.cancelled ? 'cancelled' : 'finished';
      if (!previewing) say(`Batch export ${this.phase}`);
    } catch (error) {
      Object.assign(this, { phase: 'empty', files: [], passedOver: 0, error: explain(error) });
    }
  }
}

export const batch: Batch = shallowReactive(new Batch());
