const PAGE_ROWS = 8;

/** The row that a key moves to in a list, or null for any other key. From no row (-1), it is the first. */
export function rowAfterKey({ key, altKey }: KeyboardEvent, index: number, count: number): number | null {
  const moves: Partial<Record<string, number>> = {
    ArrowDown: index + 1,
    ArrowUp: index - 1,
    PageDown: index + PAGE_ROWS,
    PageUp: index - PAGE_ROWS,
    Home: 0,
    End: count - 1,
  };
  const row = moves[key];
  return row === undefined || altKey || count === 0 ? null : Math.max(0, Math.min(count - 1, row));
}
