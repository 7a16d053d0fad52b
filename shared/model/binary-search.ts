/** The first whole number from 0 that passes `test`, or `count` if none below it does. Those that pass must come last. */
export function firstNumberWhere(count: number, test: (number: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first item that passes `test`, or the length if none does. Those that pass must come last. */
export const firstIndexWhere = <Item>(items: ArrayLike<Item>, test: (item: Item) => boolean): number =>
  firstNumberWhere(items.length, (index) => test(items[index]!));
