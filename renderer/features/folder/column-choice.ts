// Which columns a folder shows: those that the user chose for it, or else those that its files call for.
import { computed, shallowRef } from 'vue';
import {
  columnsCalledFor,
  DEFAULT_FOLDER_COLUMNS,
  MAX_REMEMBERED_FOLDERS,
} from '../../../shared/table/default-columns.ts';
import { findColumn } from '../../../shared/table/columns.ts';
import type { RowContent } from '../../../shared/table/row.ts';
import { preferences } from '../../services/preferences.ts';
import { columnGroups, FILE_COLUMN, type GridColumn } from './grid-columns.ts';

export class ColumnChoice {
  readonly #path: string;
  readonly #calledFor = shallowRef<ReadonlySet<string>>(new Set(['waveform', 'length', 'warnings']));
  readonly #ids = computed((): readonly string[] => {
    // A folder of the command line opens a moment before the preferences arrive.
    const { columnsByFolder = [], folderColumns = DEFAULT_FOLDER_COLUMNS } = preferences;
    const own = columnsByFolder.find(({ path }) => path === this.#path)?.columns;
    return (
      own ?? (String(folderColumns) === String(DEFAULT_FOLDER_COLUMNS) ? [...this.#calledFor.value] : folderColumns)
    );
  });
  readonly #columns = computed((): GridColumn[] => {
    const ids = this.#ids.value;
    const fields = ids.flatMap((id) => findColumn(id) ?? []);
    const all = columnGroups([], fields).flatMap(([, columns]) => columns);
    return [FILE_COLUMN, ...all.filter(({ id }) => ids.includes(id))];
  });

  constructor(path: string) {
    this.#path = path;
  }

  get columns(): GridColumn[] {
    return this.#columns.value;
  }

  /** Adds the columns that these files call for. None goes again, so that an emptied column can be filled anew. */
  notice(contents: readonly RowContent[]): void {
    const ids = new Set([...this.#calledFor.value, ...contents.flatMap(columnsCalledFor)]);
    if (ids.size > this.#calledFor.value.size) this.#calledFor.value = ids;
  }

  choose(id: string, isShown: boolean): void {
    const others = this.#ids.value.filter((other) => other !== id);
    const own = { path: this.#path, columns: isShown ? [...others, id] : others };
    preferences.columnsByFolder = [own, ...this.#ofOtherFolders()].slice(0, MAX_REMEMBERED_FOLDERS);
  }

  reset(): void {
    Object.assign(preferences, {
      columnsByFolder: this.#ofOtherFolders(),
      folderColumns: DEFAULT_FOLDER_COLUMNS,
      folderWidths: {},
    });
  }

  #ofOtherFolders(): typeof preferences.columnsByFolder {
    return (preferences.columnsByFolder ?? []).filter(({ path }) => path !== this.#path);
  }
}
