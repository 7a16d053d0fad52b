// Which chunks hold other chunks, and how each kind frames them.
import { latin1 } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { headerBytes, parseHeader, type Framing } from './header.ts';
import { readRoot, type Root } from './root.ts';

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

/** The top-level group of any kind at `offset`; null if there is none. */
export async function readTopGroup(source: ByteSource, offset: number): Promise<Root | null> {
  const root = await readRoot(source, offset);
  if (root) return root;
  const id = latin1(await readBytes(source, offset, 4));
  const framing = FRAMINGS.get(id);
  if (!framing) return null;
  const length = headerBytes(framing);
  const bytes = await readBytes(source, offset, length + TYPE_BYTES);
  const header = parseHeader(bytes, 0, framing);
  if (!header || bytes.length < length + TYPE_BYTES) return null;
  const [start, declaredEnd] = [offset + bytes.length, offset + length + header.size];
  return { ...framing, id, type: latin1(bytes, length), offset, start, declaredEnd, limit: source.size };
}
