import { expect, test } from 'vitest';
import { guessCodePage } from '../../../shared/text/code-page.ts';
import { decodeText } from '../../../shared/text/decode.ts';
import { catalogueOf, shortTitles } from '../../support/iso-names.ts';
import { hasFile } from '../../support/outside.ts';

test.skipIf(!hasFile(catalogueOf('ja'))).each(['windows-1252', 'macroman'])(
  'at least 92% of short titles in nine code pages are read right, where %s is usual',
  async (usual) => {
    const titles = shortTitles(100);
    const pages = await Promise.all(titles.map(({ bytes }) => guessCodePage([bytes], usual)));
    const right = titles.filter(({ title, bytes }, index) => decodeText(bytes, pages[index]) === title);
    expect(right.length / titles.length).toBeGreaterThanOrEqual(0.92);
  },
);
