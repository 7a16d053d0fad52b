import { EarmarkError } from '../../errors.ts';
import { readRoot } from '../../iff/root.ts';
import { latin1 } from '../../io/bytes.ts';
import type { ContainerFormat } from '../document.ts';
import type { Dialect } from './dialect.ts';
import { readChunked } from './read.ts';
import { planChunked } from './write.ts';

export const chunkedFormat = (dialect: Dialect): ContainerFormat => ({
  traits: dialect.traits,
  sniff: (header) => dialect.rootIds.includes(latin1(header, 0, 4)),
  async read(source, start, options) {
    const root = await readRoot(source, start);
    if (!root) throw new EarmarkError('malformed', 'it ends within its header', { offset: source.size });
    return readChunked(dialect, source, root, options);
  },
  plan: (content) => planChunked(dialect, content),
  needsId3: (tag, isList) => isList || !dialect.holdsTag(tag),
});
