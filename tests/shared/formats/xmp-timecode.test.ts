import { expect, test } from 'vitest';
import { converted } from '../../support/audio.ts';
import { bodyOf, riffChunk } from '../../support/spec-bytes.ts';
import { at8k } from './embedded-files.ts';

const withXmp = (fields) =>
  at8k(
    24_000,
    riffChunk('_PMX', `<x:xmpmeta><rdf:RDF><rdf:Description>${fields}</rdf:Description></rdf:RDF></x:xmpmeta>`),
  );
const asAttributes = (format, value) => `<xmpDM:altTimecode xmpDM:timeValue="${value}" xmpDM:timeFormat="${format}"/>`;
const asElements = (format, value) =>
  `<xmpDM:startTimecode rdf:parseType="Resource"><xmpDM:timeFormat>${format}</xmpDM:timeFormat>` +
  `<xmpDM:timeValue>${value}</xmpDM:timeValue></xmpDM:startTimecode>`;

test.each([
  ['25Timecode', '01:00:00:10', { trim: { start: '2s' } }, '01:00:02:10'],
  ['23976Timecode', '10:00:00:00', { trim: { start: '2s' }, rate: 44100 }, '10:00:01:23'],
  ['2997DropTimecode', '00;00;59;00', { trim: { start: 16_016 } }, '00;01;01;02'],
  ['30Timecode', '23:59:59:00', { trim: { start: '2s' } }, '00:00:01:00'],
  ['24Timecode', '01:02:03:04', { rate: 11025, trim: { end: '1s' } }, '01:02:03:04'],
  ['OtherTimecode', '01:00:00:00', { trim: { start: '2s' } }, '01:00:00:00'],
])("XMP's %s of %s follows %j", async (format, value, options, wanted) => {
  for (const form of [asAttributes, asElements])
    expect(String(bodyOf(await converted(withXmp(form(format, value)), options), '_PMX'))).toContain(
      form(format, wanted),
    );
});
