import { EarmarkError } from '../errors.ts';
import type { Loss } from '../model/export.ts';
import { headlineOf } from './headline.ts';

/** A library can have a million regions; past this many lines of one sort, they are counted. */
const MAX_LINES_OF_A_SORT = 100;

/** Gathers what an export carries, changes and drops. */
export class LossReport {
  readonly #lines: Loss[] = [];
  readonly #unasked: Loss[] = [];
  readonly isStrict: boolean;

  constructor(isStrict = false) {
    this.isStrict = isStrict;
  }

  /** `asked` says that the options call for it, so that `strict` lets it pass. */
  add(kind: Loss['kind'], message: string, asked = false): void {
    this.#lines.push({ kind, message });
    if (!asked && kind !== 'carried') this.#unasked.push({ kind, message });
  }

  addAll(losses: readonly Loss[], asked = false): void {
    for (const kind of ['dropped', 'changed', 'carried'] as const) {
      const own = losses.filter((loss) => loss.kind === kind);
      for (const { message } of own.slice(0, MAX_LINES_OF_A_SORT)) this.add(kind, message, asked);
      if (own.length > MAX_LINES_OF_A_SORT)
        this.add(kind, `and ${own.length - MAX_LINES_OF_A_SORT} more such items`, asked);
    }
  }

  get losses(): Loss[] {
    return [...this.#lines];
  }

  get headline(): string | undefined {
    return headlineOf(this.#lines, this.#unasked);
  }

  /** Fails a strict export that has lost something which it did not ask to. */
  enforce(): void {
    const [firstLoss, ...others] = this.#unasked;
    if (!this.isStrict || firstLoss === undefined) return;
    const more = others.length > 0 ? ` (and ${others.length} more)` : '';
    throw new EarmarkError('conflict', `nothing was written, as the export is strict and ${firstLoss.message}${more}`);
  }
}
