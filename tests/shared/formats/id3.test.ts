import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { editId3, ID3_TAG_NAMES, id3Length, readId3 } from '../../../shared/formats/tags/id3/index.ts';
import { bytes, size, tag, frame2, frame3, frame4, edit } from './id3-fixtures.ts';

const unsynchronise = (plain) => bytes(plain.toString('latin1').replaceAll('\xff', '\xff\0'));
const tagsOf = (...parts) => readId3(tag(...parts)).tags;

const JPEG = bytes('\xff\xd8\xff\xe0\xff\0', 'x'.repeat(300));
const COVER = bytes('\0image/jpeg\0\x03Front\0', JPEG);

describe('id3Length', () => {
  it('counts the header, the syncsafe size and a footer', () => {
    expect(id3Length(bytes('ID3\x03\0\0\0\0\x02\x01'))).toBe(267);
    expect(id3Length(bytes('ID3\x04\0\x10\0\0\x02\x01'))).toBe(277);
  });

  it.each(['ID3\x03\0\0\0\0\x80\0', 'ID3 \0\0\0\x20\0\0', 'ID3\x03', 'RIFF\0\0\0\0WA'])('is null for %j', (start) =>
    expect(id3Length(bytes(start))).toBeNull(),
  );
});

describe('readId3', () => {
  it.each([
    ['Latin-1', '\0Caf\xe9\0'],
    ['UTF-8 declared as Latin-1', '\0Caf\xc3\xa9'],
    ['little-endian UTF-16', '\x01\xff\xfeC\0a\0f\0\xe9\0\0\0'],
    ['UTF-16 with a terminator of one byte', '\x01\xff\xfeC\0a\0f\0\xe9\0\0'],
    ['big-endian UTF-16', '\x01\xfe\xff\0C\0a\0f\0\xe9'],
    ['UTF-16BE with no mark', '\x02\0C\0a\0f\0\xe9'],
    ['UTF-8', '\x03Caf\xc3\xa9'],
  ])('reads %s', (_, body) => expect(tagsOf(4, 0, frame4('TIT2', body))).toEqual({ title: 'Café' }));

  it('joins several values, and ends UTF-16 ones only between characters', () => {
    expect(tagsOf(4, 0, frame4('TPE1', '\x01\xff\xfeA\0\0\x01\0\0\xff\xfeB\0')).artist).toBe('AĀ; B');
  });

  it.each([
    ['17', 'Rock'],
    ['(17)Rock', 'Rock'],
    ['(51)(39)(RX)Live', 'Techno-Industrial; Noise; Remix; Live'],
    ['8\x00191\0CR', 'Jazz; Psybient; Cover'],
    ['((17) or so', '(17) or so'],
    ['(999)', '(999)'],
  ])('reads the genre %j as %j', (stored, genre) =>
    expect(tagsOf(3, 0, frame3('TCON', `\0${stored}`))).toEqual({ genre }),
  );

  it('reads version 2, with its split date and its picture', () => {
    const frames = { TT2: '\0Title', TYE: '\x002024', TDA: '\x000503', TIM: '\x001020', COM: '\0eng\0Hello' };
    const parts = Object.entries({ ...frames, PIC: bytes('\0JPG\x03\0', JPEG) }).map(([id, body]) => frame2(id, body));
    expect(readId3(tag(2, 0, ...parts))).toEqual({
      tags: { title: 'Title', date: '2024-03-05T10:20' },
      comments: ['Hello'],
      pictures: [{ type: 3, mimeType: 'image/jpeg', description: '', data: JPEG }],
    });
  });

  it('gives what is there of a cut tag', () => {
    const whole = tag(3, 0, frame3('TIT2', '\0Title'), frame3('TPE1', '\0Artist'));
    expect(readId3(whole.subarray(0, -3)).tags).toEqual({ title: 'Title', artist: 'Art' });
  });
});

const [TITLE3, TITLE4] = [frame3('TIT2', '\0Old'), frame4('TIT2', '\0Old')];
const FRAMINGS = {
  'a plain version 3 tag': tag(3, 0, frame3('APIC', COVER), TITLE3, '\0\0\0'),
  'an unsynchronised version 3 tag': tag(3, 0x80, unsynchronise(bytes(frame3('APIC', COVER), TITLE3))),
  'an unsynchronised version 4 tag': tag(4, 0x80, frame4('APIC', unsynchronise(COVER)), TITLE4),
  'a frame with a group, a length and unsynchronisation': tag(
    4,
    0,
    frame4('APIC', bytes([0x80], size(COVER.length, 7), unsynchronise(COVER)), 0x43),
    TITLE4,
  ),
  "version 3's extended header": tag(3, 0x40, '\0\0\0\x0a\x80\0\0\0\0\0CRC!', frame3('APIC', COVER), TITLE3),
  "version 4's extended header": tag(4, 0x40, '\0\0\0\x06\x01\0', frame4('APIC', COVER), TITLE4),
  'an extended header that is not there': tag(3, 0x40, frame3('APIC', COVER), TITLE3),
  "iTunes' plain sizes in version 4": tag(4, 0, frame3('APIC', COVER), TITLE3),
  'syncsafe sizes in version 3': tag(3, 0, frame4('APIC', COVER), TITLE4),
  'an id of version 2 in version 3': tag(3, 0, frame3('APIC', COVER), frame3('TT2\0', '\0Old')),
};

describe('editId3', () => {
  it.each(Object.entries(FRAMINGS))('reads and edits %s, and keeps its version and cover', (_, before) => {
    const pictures = [{ type: 3, mimeType: 'image/jpeg', description: 'Front', data: [...JPEG] }];
    const plain = (read) => ({ ...read, pictures: read.pictures.map((one) => ({ ...one, data: [...one.data] })) });
    expect(plain(readId3(before))).toEqual({ tags: { title: 'Old' }, comments: [], pictures });
    expect(editId3(before, { title: 'Old', keywords: 'no frame' }, [])).toBe(before);
    const after = edit(before, { title: 'Newer' });
    expect(plain(readId3(after))).toEqual({ tags: { title: 'Newer' }, comments: [], pictures });
    expect([after[3], id3Length(after)]).toEqual([before[3], after.length]);
  });

  it('makes version 3 where the values fit it, and else version 4', () => {
    expect(edit(null, { title: 'é', date: '2024-03-05' })).toEqual(
      tag(3, 0, frame3('TIT2', '\x01\xff\xfe\xe9\0'), frame3('TYER', '\x002024'), frame3('TDAT', '\x000503')),
    );
    expect(edit(null, { title: 'é', date: '2024-03' })).toEqual(
      tag(4, 0, frame4('TIT2', '\x03\xc3\xa9'), frame4('TDRC', '\x002024-03')),
    );
  });

  it('keeps compressed, encrypted and unknown frames byte for byte, in order, and uses the padding', () => {
    const compressed = frame3('TALB', bytes(size(6, 8), deflateSync('\0Album')), 0x80);
    const others = [frame3('TPE1', '\x80secret', 0x40), frame3('XYZ1', '\xff\0'), frame3('APIC', COVER)];
    const before = tag(3, 0, compressed, TITLE3, ...others, '\0\0\0');
    expect(readId3(before).tags).toEqual({ title: 'Old' });
    expect(edit(before, { title: 'Newer' })).toEqual(tag(3, 0, compressed, frame3('TIT2', '\0Newer'), ...others, '\0'));
  });

  it('writes the footer again', () => {
    const withFooter = (frame) => bytes(tag(4, 0x10, frame), '3DI\x04\0\x10', size(frame.length, 7));
    expect(edit(withFooter(TITLE4), { title: 'N' })).toEqual(withFooter(frame4('TIT2', '\0N')));
  });

  it('removes only the plain comments that are not kept, and adds none', () => {
    const [stays, goes, described] = ['\0stays', '\0goes', 'iTunNORM\0 0'].map((text) =>
      frame3('COMM', `\0eng${text}`),
    );
    const before = tag(3, 0, stays, goes, described);
    expect(readId3(before).comments).toEqual(['stays', 'goes']);
    expect(edit(before, {}, ['stays', 'new'])).toEqual(tag(3, 0, stays, described, Buffer.alloc(goes.length)));
  });

  it('gives null when no frame is left', () => {
    expect(
      editId3(tag(3, 0, TITLE3, TITLE3, frame3('TYER', '\x002024'), frame3('TDAT', '\x000503')), {}, []),
    ).toBeNull();
    expect(editId3(null, { keywords: 'no frame' }, ['comment'])).toBeNull();
  });

  it('keeps bytes that it cannot read', () => {
    const title = frame3('TIT2', '\0New');
    expect(edit(tag(3, 0, TITLE3, 'damaged frames'), { title: 'New' })).toEqual(tag(3, 0, title, 'damaged frames'));
    expect(edit(tag(5, 0, 'future'), { title: 'New' })).toEqual(bytes(tag(3, 0, title), tag(5, 0, 'future')));
  });

  // A zero separates values, and a genre that is only a reference reads back as its name.
  const value = fc
    .oneof(fc.string({ unit: 'grapheme' }), fc.constantFrom('(17)', '((', 'Ã©', '2024-03', '2024-03-05T10:20'))
    .filter((text) => !/^(\d*|RX|CR)$|\0/.test(text));
  const someTags = fc.dictionary(fc.constantFrom(...ID3_TAG_NAMES), value, { minKeys: 1 });

  it.each([2, 3, 4])('gives back any tags that it wrote over any others in version %i', (version) => {
    fc.assert(
      fc.property(someTags, someTags, (first, second) => {
        const edited = edit(edit(tag(version, 0), first), second);
        expect(readId3(edited).tags).toEqual({ ...second });
      }),
    );
  });

  it('leaves a damaged tag alone without an edit, and makes the edit otherwise', () => {
    const damage = fc.array(fc.tuple(fc.oneof(fc.nat(24), fc.nat(380)), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(fc.constantFrom(...Object.values(FRAMINGS)), damage, fc.nat(500), (whole, changes, length) => {
        const damaged = Uint8Array.from(whole.subarray(0, length));
        for (const [at, byte] of changes) damaged[at] = byte;
        const { tags, comments } = readId3(damaged);
        expect(editId3(damaged, tags, comments)).toBe(damaged);
        expect(readId3(edit(damaged, { ...tags, album: 'New' })).tags.album).toBe('New');
      }),
      { numRuns: 1000 },
    );
  });
});
