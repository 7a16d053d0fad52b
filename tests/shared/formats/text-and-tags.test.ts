import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readId3 } from '../../../shared/formats/tags/id3/index.ts';
import { setComment, setTag } from '../../../shared/model/edits.ts';
import { converted, edited, open } from '../../support/audio.ts';
import {
  aiff,
  be32,
  bodyOf,
  bytes,
  chunksOf,
  comm,
  cue,
  data,
  fmt,
  iffChunk,
  le32,
  riffChunk,
  ssnd,
  wav,
} from '../../support/spec-bytes.ts';

const info = (entries) =>
  riffChunk('LIST', 'INFO', ...Object.entries(entries).map(([id, text]) => riffChunk(id, text, [0])));
const withChunks = (...chunks) => wav(fmt(), data(10), ...chunks);
const metadataOf = async (file, options?) => (await open(file, options)).metadata;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const wide = (text) => bytes([1, 0xff, 0xfe], utf16(text));
function id3(frames) {
  const body = bytes(...Object.entries(frames).map(([id, text]) => bytes(id, be32(text.length), [0, 0], text)));
  return riffChunk('id3 ', 'ID3', [3, 0, 0, 0, 0, 0, body.length], body);
}

describe('text in a code page', () => {
  it.each([
    ['shift_jis', '夜の歌'],
    ['shift_jis', 'ドラム ループ 01'],
    ['shift_jis', '東京駅'],
    ['gbk', '月亮代表我的心'],
    ['gbk', '测试'],
    ['big5', '月亮代表我的心'],
    ['euc-kr', '밤의 노래'],
    ['windows-1251', 'Ночь'],
    ['windows-1251', 'Песня о далёкой Родине'],
    ['koi8-r', 'Утро в лесу'],
    ['windows-1250', 'Večer'],
    ['windows-1253', 'Καλημέρα κόσμε'],
    ['windows-1255', 'שיר של יום'],
    ['windows-1256', 'أغنية الليل'],
    ['windows-874', 'เพลงกลางคืน'],
    ['windows-1250', 'Příliš žluťoučký kůň'],
    ['windows-1250', 'Łódź nocą'],
    ['windows-1254', 'Günaydın şarkısı'],
    ['macroman', 'Café crème'],
  ])('%s: %s is read with no option, and after a conversion with or without one', async (textEncoding, title) => {
    const file = withChunks(info({ INAM: iconv.encode(title, textEncoding) }));
    expect((await metadataOf(file)).tags).toEqual({ title });
    for (const to of ['aiff', 'au', 'flac']) {
      const output = await converted(file, { to });
      for (const options of [{}, { textEncoding }]) expect((await metadataOf(output, options)).tags).toEqual({ title });
    }
  });

  it.each(
    'Café|Café crème|Déjà vu|Grüße|Ação|À bientôt|ÉTÉ|L’été – c’est ça|© 1998 Apple|¿Qué?|Ääni|Þórður|25 °C|Don´t|Mañana®|Blåbær på Ærø|£5|Öl|SÃO JOÃO'.split(
      '|',
    ),
  )('Western text stays so, with no warning: %s', async (title) => {
    const inWav = await open(withChunks(info({ INAM: iconv.encode(title, 'windows-1252') })));
    expect([inWav.metadata.tags.title, inWav.warnings]).toEqual([title, []]);
    const mac = iconv.encode(title, 'macroman');
    const inAiff = await open(aiff(comm(10), iffChunk('NAME', mac), ssnd(10)));
    expect([inAiff.metadata.tags.title, inAiff.warnings]).toEqual([iconv.decode(mac, 'macroman'), []]);
  });

  const baltic = iconv.encode('Rīga', 'windows-1257');
  const named = { textEncoding: 'windows-1257' };

  it.each(['aiff', 'au', 'flac', 'rf64'])(
    'keeps its bytes in %s, so that a wrong guess can be put right',
    async (to) => {
      const file = withChunks(info({ INAM: baltic, ICMT: baltic, IPRD: baltic }));
      const { tags } = await metadataOf(file);
      expect(tags.title).not.toBe('Rīga');
      const output = await converted(file, { to });
      expect(output.includes(baltic)).toBe(true);
      expect((await metadataOf(output)).tags).toEqual(tags);
      for (const each of [output, await converted(output, { to: 'wav' })]) {
        const { metadata, warnings } = await open(each, named);
        expect(metadata.tags).toEqual({ title: 'Rīga', album: 'Rīga' });
        expect(metadata.comments.map(({ text }) => text)).toEqual(['Rīga']);
        expect(warnings).toEqual([]);
      }
    },
  );

  it.each(['aiff', 'au', 'flac'])("a region's name can be put right in %s, and it stays a region", async (to) => {
    const notes = [riffChunk('labl', le32(1), baltic, [0]), riffChunk('ltxt', le32(1, 3), 'rgn ', le32(0, 0))];
    const output = await converted(withChunks(cue([1, 5]), riffChunk('LIST', 'adtl', ...notes)), { to });
    expect((await metadataOf(output, named)).markers).toMatchObject([{ name: 'Rīga', position: 5, length: 3 }]);
  });

  it.each(['mp3', 'ogg'])('can be put right in %s, which holds only Unicode', async (to) => {
    const output = await converted(withChunks(info({ INAM: baltic })), { to });
    expect((await metadataOf(output, named)).tags.title).toBe('Rīga');
  });

  it.each(['aiff', 'flac'])('what was guessed in an ID3 tag can be put right in %s', async (to) => {
    const output = await converted(withChunks(id3({ TIT2: bytes([0], baltic) })), { to });
    expect((await metadataOf(output, named)).tags.title).toBe('Rīga');
  });

  it('new text beside it is UTF-8', async () => {
    const saved = await edited(withChunks(info({ INAM: baltic })), (old) => setTag(old, 'artist', 'Müller'));
    expect(saved.includes(baltic)).toBe(true);
    expect(saved.includes('Müller')).toBe(true);
  });

  it('Mac Roman leaves an AIFF as UTF-8', async () => {
    const file = aiff(comm(10), iffChunk('NAME', iconv.encode('Café', 'macroman')), ssnd(10));
    expect((await converted(file, { to: 'wav' })).includes('Café')).toBe(true);
  });

  it("is read in ID3's Latin-1 frames, which keep their bytes", async () => {
    const title = iconv.encode('Группа крови', 'windows-1251');
    const file = await edited(withChunks(id3({ TIT2: bytes([0], title) })), (old) => setTag(old, 'artist', 'A'));
    expect([(await metadataOf(file)).tags.title, bodyOf(file, 'id3 ').includes(title)]).toEqual(['Группа крови', true]);
  });
});

describe('UTF-16', () => {
  it.each([
    ['Morning', utf16('Morning\0')],
    ['Ночь', utf16('Ночь\0')],
    ['夜の歌', utf16('夜の歌\0')],
    ['Take 夜', utf16('Take 夜\0')],
    ['歌', utf16('\uFEFF歌')],
    ['Morning', utf16('\uFEFFMorning').swap16()],
    ['Morning', utf16('Morning\0').swap16()],
    ['M', bytes('M\0old text')],
  ])('reads %s in tags and names, and keeps its bytes', async (text, stored) => {
    const labels = riffChunk('LIST', 'adtl', riffChunk('labl', le32(1), stored));
    const file = withChunks(info({ INAM: stored }), cue([1, 5]), labels);
    const saved = await edited(file, (old) => setTag(old, 'artist', 'A'));
    expect(bodyOf(saved, 'LIST/INFO').includes(stored)).toBe(true);
    for (const each of [file, saved, await converted(file, { to: 'aiff' })]) {
      const { tags, markers } = await metadataOf(each);
      expect([tags.title, markers[0].name]).toEqual([text, text]);
    }
    expect((await metadataOf(aiff(comm(10), iffChunk('NAME', stored), ssnd(10)))).tags.title).toBe(text);
  });
});

describe('a tag in two places', () => {
  it.each([
    ['INAM', '????', 'TIT2', 'Ночь', 'Ночь'],
    ['INAM', 'Dvo?ak 9', 'TIT2', 'Dvořák 9', 'Dvořák 9'],
    ['INAM', 'Cafe', 'TIT2', 'Café', 'Café'],
    ['INAM', 'Why?', 'TIT2', 'Ночь', 'Why?'],
    [
      'INAM',
      'A title that was cut at thirty',
      'TIT2',
      'A title that was cut at thirty!',
      'A title that was cut at thirty!',
    ],
    ['INAM', 'New', 'TIT2', 'New (old)', 'New'],
    ['ITRK', '3', 'TRCK', '3/12', '3/12'],
  ])('%s of %s beside %s of %s is %s', async (infoId, text, frame, other, expected) => {
    const file = withChunks(info({ [infoId]: text }), id3({ [frame]: wide(other) }));
    expect(Object.values((await metadataOf(file)).tags)).toEqual([expected]);
    const saved = await edited(file, (old) => setTag(old, 'artist', 'A'));
    expect(bodyOf(saved, 'LIST/INFO')).toEqual(info({ [infoId]: text, IART: 'A' }).subarray(8));
  });

  it('is one track number in ITRK and IPRT, and an edit reaches both', async () => {
    const file = withChunks(info({ ITRK: '3', IPRT: '3/12' }));
    expect((await metadataOf(file)).tags).toEqual({ track: '3/12' });
    const saved = await edited(file, (old) => setTag(old, 'track', '4'));
    expect(bodyOf(saved, 'LIST/INFO')).toEqual(info({ ITRK: '4', IPRT: '4' }).subarray(8));
  });

  it.each([{ COMM: bytes('\0eng\0old') }, { TIT2: wide('T') }])(
    'a new comment reaches INFO and ID3',
    async (frames) => {
      const saved = await edited(withChunks(id3(frames)), (old) => setComment(old, null, 'Ночь', null));
      expect(bodyOf(saved, 'id3 ').includes(bytes('\x01eng\xff\xfe\0\0\xff\xfe', utf16('Ночь')))).toBe(true);
      expect(bodyOf(saved, 'LIST/INFO').includes('Ночь')).toBe(true);
      expect([saved.includes('old'), (await metadataOf(saved)).comments.length]).toEqual([false, 1]);
    },
  );

  it('an ID3 tag that we add has all tags and the comment', async () => {
    const file = await converted(withChunks(info({ INAM: 'S', IART: 'B', IPRD: 'LP', ICMT: 'C' })), { to: 'aiff' });
    expect(readId3(bodyOf(file, 'ID3 '))).toMatchObject({
      tags: { title: 'S', artist: 'B', album: 'LP' },
      comments: ['C'],
    });
  });

  it('is deleted from DISP, a second ID3 tag and an ID3v1 tag too', async () => {
    const tag = id3({ TIT2: bytes('\0SECRET'), TPE1: bytes('\0Band') });
    const trailer = bytes('TAG', 'SECRET'.padEnd(30, '\0'), 'Band'.padEnd(95, '\0'));
    const file = bytes(withChunks(info({ INAM: 'SECRET' }), riffChunk('DISP', le32(1), 'SECRET\0'), tag, tag), trailer);
    const saved = await edited(file, (old) => setTag(old, 'title', ''));
    expect([saved.includes('SECRET'), saved.toString('latin1').match(/Band/g).length]).toEqual([false, 4]); // INFO gains the artist.
    expect(chunksOf(saved, { allowTrailing: true }).map(({ id }) => id)).not.toContain('DISP');
  });
});
