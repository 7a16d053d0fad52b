import { expect, test } from 'vitest';
import { chunkFields } from '../../../shared/formats/chunk-fields.ts';
import { bytes, mark } from '../../support/spec-bytes.ts';

test('known chunks show their fields, text shows as text, and the rest shows nothing', () => {
  const shown = (id, body) => chunkFields('aiff', id, body, false).map(({ name, value }) => `${name}=${value}`);
  expect(shown('MARK', mark([7, 100, 'Hit']).subarray(8))).toEqual([
    'count=1',
    'markers[0].id=7',
    'markers[0].position=100',
    'markers[0].name=Hit',
  ]);
  expect(shown('NAME', bytes('Door'))).toEqual(['text=Door']);
  expect([shown('COMM', bytes([1])), shown('abcd', bytes([1, 2]))]).toEqual([[], []]);
});
