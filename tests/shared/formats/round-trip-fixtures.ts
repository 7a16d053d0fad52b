import fc from 'fast-check';
import { CONTAINER_TABLE, canWrite } from '../../../shared/formats/capabilities.ts';
import { LOSSLESS_CONTAINERS } from '../../../shared/index.ts';

export const container = fc.constantFrom(...LOSSLESS_CONTAINERS);

export const anyFormat = container.chain((to) =>
  fc
    .record({
      container: fc.constant(to),
      encoding: fc.constantFrom(...CONTAINER_TABLE[to].encodings),
      channels: fc.integer({ min: 1, max: 3 }),
    })
    .filter(({ encoding, channels }) => canWrite(to, encoding, channels)),
);
