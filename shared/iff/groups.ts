// Which chunks hold other chunks, and how each kind frames them.
import type { Framing } from './header.ts';

export const TYPE_BYTES = 4;

const framed = (ids: string[], framing: Framing): [string, Framing][] => ids.map((id) => [id, framing]);
const FRAMINGS = new Map([
  ...framed(['FORM', 'LIST', 'CAT ', 'PROP', 'RIFX'], { littleEndian: false, alignment: 2 }),
  ...framed(['RIFF', 'RF64', 'BW64'], { littleEndian: true, alignment: 2 }),
  ...framed(['FOR4', 'LIS4', 'CAT4', 'PRO4'], { littleEndian: false, alignment: 4 }),
  ...framed(['FOR8', 'LIS8', 'CAT8', 'PRO8'], { littleEndian: false, alignment: 8, wide: true }),
]);

/** How a group frames its children; undefined for a data chunk. IFF and RIFF both have `LIST`. */
export const groupFraming = (id: string, parent: Framing): Framing | undefined =>
  id === 'LIST' ? { littleEndian: parent.littleEndian, alignment: 2 } : FRAMINGS.get(id);

export const topFraming = (id: string): Framing | undefined => FRAMINGS.get(id);
