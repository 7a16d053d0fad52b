import { useThrottleFn } from '@vueuse/core';
import { computed, effectScope, shallowReactive, watch } from 'vue';
import { fromJson, type Events } from '../../../shared/ipc.ts';
import type { RowMeasures, TabFolder } from '../../../shared/ipc/folders.ts';
import { cellText } from '../../../shared/table/cells.ts';
import { request } from '../../services/bridge.ts';
import { explain, isCancellation } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { Arrangement } from './arrangement.ts';
import { ColumnChoice } from './column-choice.ts';
import { FILE_COLUMN, type CellContent, type GridColumn } from './grid-columns.ts';
import { RowMeasure } from './measures.ts';
import { RowEdits } from './row-edits.ts';
import { FolderRows, isChanged, shownContent, shownName, unreadRow, type FolderRow } from './rows.ts';
import { Selection } from './selection.ts';

/** While the column that is sorted by fills in, the rows take their new places this often. */
const REARRANGE_MS = 1000;
const EMPTY: CellContent = { value: null, text: '' };

/** An open folder: its rows, their edits, and what the user is looking at. It needs no window. */
export class FolderTab {
  readonly handle: number;
  readonly folder: TabFolder;
  readonly rows = new FolderRows();
  readonly edits = new RowEdits(this.rows, () => this.afterChange());
  readonly selection = Selection.create();
  readonly choice: ColumnChoice;
  readonly view: Arrangement;
  readonly measures: { [Name in keyof RowMeasures]: RowMeasure<Name> };
  /** For work on the selected rows. */
  readonly work = new TaskSlot();
  readonly state = shallowReactive({
    phase: 'reading' as 'reading' | 'read' | 'stopped' | 'closed',
    /** Why the folder could not be listed. */
    error: null as string | null,
    saving: false,
    recovered: false,
    showsFilters: false,
    /** The cell that is being typed in, and the key that began it. */
    editing: null as { id: number; column: string; typed?: string } | null,
    /** What the last work on many rows had to say of single files. */
    remarks: null as { title: string; files: { file: string; message: string }[] } | null,
  });
  /** Where the table was scrolled to when another tab came in front. */
  readonly scroll = { left: 0, top: 0 };

  readonly #scope = effectScope(true);
  readonly #reading = new TaskSlot();
  readonly #changed = computed(() => this.rows.all.filter(isChanged));
  #listed = { task: 0, files: new Set<string>() };
  #inSight: readonly number[] = [];
  /** Those that are shown come first. */
  #allIds: readonly number[] = [];
  #isShown = false;

  constructor(folder: TabFolder) {
    this.folder = folder;
    this.handle = folder.place.handle;
    this.choice = new ColumnChoice(folder.place.path);
    const rearrange = useThrottleFn(() => this.state.editing || this.view.arrange(), REARRANGE_MS, true);
    const source = {
      handle: this.handle,
      inSight: () => this.#inSight,
      all: () => this.#allIds,
      row: (id: number) => this.rows.get(id),
      isWanted: (name: string) => this.#isShown && !this.state.saving && this.columns.some(({ id }) => id === name),
      onMeasured: (name: string) => void ((this.view.sortOf(name) || this.view.filterOf(name)) && rearrange()),
    };
    this.measures = {
      waveform: new RowMeasure('waveform', source),
      seam: new RowMeasure('seam', source),
      loudness: new RowMeasure('loudness', source),
      damage: new RowMeasure('damage', source),
      readyFor: new RowMeasure('readyFor', source),
    };
    this.view = this.#scope.run(() => this.#createView()) as Arrangement;
    this.edits.recover(folder.recovered);
    this.state.recovered = folder.recovered.length > 0;
  }

  get columns(): GridColumn[] {
    return this.choice.columns;
  }

  /** The rows that have unsaved edits, here or in their files' tabs. */
  get changed(): FolderRow[] {
    return this.#changed.value;
  }

  /** Whether closing the tab would lose edits. */
  get dirty(): boolean {
    return this.changed.some(({ pending }) => pending);
  }

  get current(): FolderRow | undefined {
    return this.rows.get(this.selection.currentId);
  }

  /** In the order in which they are shown. */
  get selected(): FolderRow[] {
    const { ids } = this.selection;
    return this.view.order.flatMap((id) => (ids.has(id) && this.rows.get(id)) || []);
  }

  get selectedColumns(): GridColumn[] {
    return this.columns.slice(this.selection.firstColumn, this.selection.lastColumn + 1);
  }

  cell(row: FolderRow, column: GridColumn): CellContent {
    if (column === FILE_COLUMN) return { value: shownName(row), text: shownName(row) };
    const { field } = column;
    const shown = shownContent(row);
    if (!field || !shown) return EMPTY;
    const content = field.needs ? { ...shown, [field.needs]: this.measures[field.needs].of(row) } : shown;
    return { value: field.read(content), text: cellText(field, content) };
  }

  /** Lists the folder, or lists it again. The rows come to `takeRows`. */
  async read(): Promise<void> {
    Object.assign(this.state, { phase: 'reading', error: null });
    try {
      await this.#reading.run(`Reading ${this.folder.place.name}`, (task) => {
        this.#listed = { task, files: new Set() };
        return request('readFolder', { folder: this.handle, task });
      });
    } catch (error) {
      Object.assign(this.state, { phase: 'stopped', error: isCancellation(error) ? null : explain(error) });
      this.view.arrange();
    }
  }

  /** Ends the listing, whose rows might be older than a save. True if one was under way. */
  stopReading(): boolean {
    this.#listed.task = 0;
    this.#reading.abandon();
    return this.state.phase === 'reading';
  }

  takeRows({ task, rows, isLast }: Omit<Events['folderRows'], 'folder'>): void {
    const { files } = this.#listed;
    if (task !== this.#listed.task) return;
    const taken = fromJson(rows);
    for (const row of taken) {
      files.add(row.file);
      this.rows.take(row);
    }
    this.choice.notice(taken.flatMap(({ content }) => content ?? []));
    if (isLast) {
      for (const row of this.rows.all.filter(({ stored }) => !files.has(stored.file))) {
        if (row.pending) this.rows.take(unreadRow(row.stored.file, 'it has been moved or deleted'));
        else this.rows.remove(row);
      }
      this.state.phase = 'read';
      this.afterChange();
    }
    this.view.arrange();
  }

  /** Reads some files again. With `sameAudio`, only their metadata has been saved. */
  async reread(files: string[], sameAudio = false): Promise<void> {
    if (files.length === 0) return;
    const count = this.rows.count;
    const taken = fromJson(await request('readRows', { folder: this.handle, files }));
    for (const row of taken) this.rows.take(row, sameAudio);
    this.choice.notice(taken.flatMap(({ content }) => content ?? []));
    if (this.rows.count !== count) this.view.arrange();
    this.#measure(true);
  }

  /** Null while another tab is in front. */
  show(inSight: readonly number[] | null): void {
    [this.#isShown, this.#inSight] = [inSight !== null, inSight ?? []];
    this.#measure(false);
  }

  /** Stores the unsaved edits at once, so that a crash right after an edit cannot lose it. */
  afterChange(): void {
    if (this.state.phase === 'closed') return;
    const rows = this.changed.flatMap(({ stored, pending }) => (pending ? { file: stored.file, ...pending } : []));
    this.choice.notice(this.changed.flatMap((row) => shownContent(row) ?? []));
    if (rows.length === 0) this.state.recovered = false;
    void request('keepRows', { folder: this.handle, rows });
    this.#measure(true);
  }

  close(): void {
    this.stopReading();
    this.state.phase = 'closed';
    this.work.abandon();
    this.show(null);
    this.#scope.stop();
  }

  #createView(): Arrangement {
    const view = new Arrangement({
      rows: () => this.rows.all,
      columns: () => this.columns,
      cell: (row, column) => this.cell(row, column),
      onArranged: (order) => {
        this.#allIds = [...new Set([...order, ...this.rows.all.map(({ id }) => id)])];
        this.selection.keepWithin(order, this.columns.length);
        this.#measure(true);
      },
    });
    const follow = (now: GridColumn[], before: GridColumn[]): void => {
      // The selection stays on its field while columns come and go before it.
      const place = now.findIndex(({ id }) => id === before[this.selection.column]?.id);
      if (place >= 0) this.selection.goToColumn(place);
      view.arrange();
    };
    watch(() => this.columns, follow, { flush: 'sync' });
    return view;
  }

  #measure(afresh: boolean): void {
    for (const measure of Object.values(this.measures)) measure.wake(afresh);
  }
}
