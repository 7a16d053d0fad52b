// The cells that take reading the audio. The rows in sight go first.
import { shallowReactive } from 'vue';
import type { RowMeasures } from '../../../shared/ipc/folders.ts';
import { request } from '../../services/bridge.ts';
import { isCancellation, reportProblem } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { hasEditedAudio, shownContent, type FolderRow } from './rows.ts';

type Name = keyof RowMeasures;

const ROWS_AT_ONCE: Record<Name, number> = { waveform: 6, seam: 12, loudness: 2, damage: 2, readyFor: 2 };

interface Source {
  handle: number;
  /** The ids of the rows to measure, in order: those in sight, and then all. */
  inSight: () => readonly number[];
  all: () => readonly number[];
  row: (id: number) => FolderRow | undefined;
  isWanted: (name: Name) => boolean;
  onMeasured: (name: Name) => void;
}

/** One measure of a folder's rows, with one request under way at a time. */
export class RowMeasure<Which extends Name> {
  readonly #name: Which;
  readonly #source: Source;
  readonly #known = shallowReactive(new Map<number, { key: string; value: RowMeasures[Which] }>());
  readonly #slot = new TaskSlot();
  #underWay: FolderRow[] | null = null;
  /** All rows before this place in `all` are measured. */
  #reached = 0;

  constructor(name: Which, source: Source) {
    this.#name = name;
    this.#source = source;
  }

  /** Undefined until it is measured. */
  of(row: FolderRow): RowMeasures[Which] | null | undefined {
    const key = this.#keyOf(row);
    if (key === null) return null;
    const known = this.#known.get(row.id);
    return known?.key === key ? known.value : undefined;
  }

  /** Measures what is missing. Call it with `afresh` when rows have changed, and without when others come in sight. */
  wake(afresh = false): void {
    if (afresh) this.#reached = 0;
    if (!this.#underWay) return void this.#run();
    const inSight = this.#source.inSight();
    const isInTheWay = !this.#underWay.some(({ id }) => inSight.includes(id)) && this.#missing(inSight).length > 0;
    if (isInTheWay || !this.#source.isWanted(this.#name)) this.#slot.cancel();
  }

  /** All that the value depends on. Null if there is nothing to measure. */
  #keyOf(row: FolderRow): string | null {
    const content = shownContent(row);
    if (!content?.decodable || content.frames === 0 || hasEditedAudio(row)) return null;
    if (this.#name !== 'seam') return String(row.audioVersion);
    const loop = content.metadata.loops.at(0);
    return loop ? [row.audioVersion, loop.start, loop.end, loop.mode].join() : null;
  }

  #missing(ids: readonly number[]): FolderRow[] {
    return ids.flatMap((id) => {
      const row = this.#source.row(id);
      return row && this.of(row) === undefined ? row : [];
    });
  }

  #next(): FolderRow[] {
    if (!this.#source.isWanted(this.#name)) return [];
    const count = ROWS_AT_ONCE[this.#name];
    const inSight = this.#missing(this.#source.inSight());
    // Nothing sorts or filters by a waveform, so one that is out of sight is of no use.
    if (inSight.length > 0 || this.#name === 'waveform') return inSight.slice(0, count);
    for (const all = this.#source.all(); this.#reached < all.length; this.#reached += count) {
      const missing = this.#missing(all.slice(this.#reached, this.#reached + count));
      if (missing.length > 0) return missing;
    }
    return [];
  }

  async #run(): Promise<void> {
    for (let rows = this.#next(); rows.length > 0; rows = this.#next()) {
      this.#underWay = rows;
      const keys = rows.map((row) => this.#keyOf(row) ?? '');
      const values = await this.#measure(rows).catch((error: unknown) => {
        if (isCancellation(error)) return [];
        if (this.#source.isWanted(this.#name)) reportProblem(error);
        return rows.map(() => null);
      });
      values.forEach((value, at) =>
        this.#known.set(rows[at].id, { key: keys[at], value: value as RowMeasures[Which] }),
      );
      this.#source.onMeasured(this.#name);
    }
    this.#underWay = null;
  }

  async #measure(rows: FolderRow[]): Promise<RowMeasures[Name][]> {
    const files = rows.map((row) => {
      const loop = shownContent(row)?.metadata.loops.at(0);
      const isNeeded = loop && this.#name === 'seam';
      return {
        file: row.stored.file,
        loop: isNeeded ? { start: loop.start, end: loop.end, mode: loop.mode } : undefined,
      };
    });
    const input = { folder: this.#source.handle, measure: this.#name, rows: files };
    return (await this.#slot.run(null, (task) => request('measureRows', { ...input, task }))) ?? [];
  }
}
