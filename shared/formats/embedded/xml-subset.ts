import { latin1Bytes } from '../../io/bytes.ts';
import { groupBy } from '../../model/group-by.ts';
import type { SliceBody } from './kind.ts';
import type { Element, Xml } from './xml.ts';

/** Gives the markup with only those of the `entries` that lie at some positions. They are in their order, and not nested. */
export function xmlSubsets(xml: Xml, entries: readonly { element: Element; position: number }[]): SliceBody {
  let [rest, from] = ['', 0];
  const placed = entries.map(({ element: { start, end }, position }) => {
    const between = xml.source.slice(from, start);
    if (between.trim() !== '') rest += between;
    from = end;
    return { position, start, at: rest.length, markup: xml.source.slice(start, end) };
  });
  rest += xml.source.slice(from);
  const byPosition = groupBy(placed, ({ position }) => position);
  return (positions) => {
    const kept = positions.flatMap((position) => byPosition.get(position) ?? []).sort((a, b) => a.start - b.start);
    const parts = kept.map(({ at, markup }, index) => rest.slice(kept[index - 1]?.at ?? 0, at) + markup);
    return latin1Bytes(parts.join('') + rest.slice(kept.at(-1)?.at ?? 0));
  };
}
