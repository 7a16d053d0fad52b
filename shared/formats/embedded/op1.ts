// An OP-1 drum kit: `op-1`, then JSON whose `start` and `end` give each key its slice. `end` is the last frame played.
import { beforeNul, latin1, latin1Bytes } from '../../io/bytes.ts';
import { groupBy } from '../../model/group-by.ts';
import { expect, type EmbeddedKind, type PlacedMarker, type Update } from './kind.ts';
import { isUntouched, markersIn, pairEntries } from './pairing.ts';

const SIGNATURE = 'op-1';
/** 2^31 units are 12 seconds at 44.1 kHz. */
const UNITS_PER_FRAME = 2 ** 31 / 529_200;
const MAX_KEYS = 128;

const listPattern = (name: string): RegExp => new RegExp(`("${name}"\\s*:\\s*\\[)([^\\]]*)`);
const toFrame = (units: number): number => Math.round(units / UNITS_PER_FRAME);

/** Empty for a synthesizer's patch, which has no slices. */
function keysOf(text: string): { starts: number[]; ends: number[] } {
  const [starts, ends] = ['start', 'end'].map(
    (name) =>
      listPattern(name)
        .exec(text)?.[2]
        .split(',', MAX_KEYS + 1)
        .map(Number) ?? [],
  );
  const isPosition = (units: number): boolean => Number.isInteger(units) && units >= 0 && units < 2 ** 32;
  expect(
    starts.length === ends.length && starts.length <= MAX_KEYS && [...starts, ...ends].every(isPosition),
    'its slices do not have a start and an end each',
  );
  return { starts, ends };
}

/** Unused keys repeat a slice, so each is given once, under its first key. */
function slicesOf({ starts, ends }: ReturnType<typeof keysOf>): (PlacedMarker & { keys: number[] })[] {
  const used = [...starts.keys()].filter((key) => ends[key] > starts[key]);
  return [...groupBy(used, (key) => `${starts[key]} ${ends[key]}`).values()].map((keys) => {
    const position = toFrame(starts[keys[0]]);
    return { keys, position, length: toFrame(ends[keys[0]]) + 1 - position, name: `Key ${keys[0] + 1}` };
  });
}

function update(body: Uint8Array, context: Update): Uint8Array {
  const text = latin1(beforeNul(body));
  const old = keysOf(text);
  if (isUntouched('slice', context)) return body;
  const markers = markersIn(context.metadata.markers, 'slice');
  // A key whose slice is gone plays nothing.
  const [starts, ends] = [old.starts.map(() => 0), old.ends.map(() => 0)];
  const paired = pairEntries(markers, slicesOf(old), context);
  const taken = new Set(paired.flatMap((slice) => slice?.keys ?? []));
  const free = new Set([...starts.keys()].filter((key) => !taken.has(key)));
  const freeKey = (name: string): number[] => {
    const key = [Number(name.replace('Key ', '')) - 1, ...free].find((candidate) => free.delete(candidate));
    return key === undefined ? [] : [key];
  };
  markers.forEach(({ position, length, name }, index) => {
    const last = position + Math.max(1, length - 1);
    if (last * UNITS_PER_FRAME >= 2 ** 31 && toFrame(old.ends[paired[index]?.keys[0] ?? -1]) !== last) return;
    const unitsAt = (frame: number, stored: number): number =>
      toFrame(stored) === frame ? stored : Math.round(frame * UNITS_PER_FRAME);
    for (const key of paired[index]?.keys ?? freeKey(name)) {
      starts[key] = unitsAt(position, old.starts[key]);
      ends[key] = unitsAt(last, old.ends[key]);
    }
  });
  const edited = text
    .replace(listPattern('start'), (_, front: string) => front + starts.join(','))
    .replace(listPattern('end'), (_, front: string) => front + ends.join(','));
  return edited === text ? body : latin1Bytes(edited.length % 2 === 0 ? edited : `${edited} `);
}

export const op1Kit: EmbeddedKind = {
  ids: ['APPL'],
  signature: SIGNATURE,
  place: 'slice',
  read: (body) => ({ markers: slicesOf(keysOf(latin1(beforeNul(body)))) }),
  update,
};
