// Fuzzing by mutation of our own fixtures. A case follows from its number alone, so any find can be replayed.
import { planExport } from '../../shared/export/plan.ts';
import { CONTAINER_TABLE, isLossy } from '../../shared/formats/capabilities.ts';
import { chunkFields } from '../../shared/formats/chunk-fields.ts';
import { editId3, readId3 } from '../../shared/formats/tags/id3/index.ts';
import { chunkTree } from '../../shared/iff/chunk-tree.ts';
import {
  addMarkers,
  applyMarkerList,
  NATIVE_CONTAINERS,
  EarmarkError,
  emptyMetadata,
  formatMarkerList,
  LOSSLESS_CONTAINERS,
  MemorySource,
  parseMarkerList,
  Reader,
  removeMarkers,
  setProduction,
  setTag,
  setTempo,
  setTrackName,
} from '../../shared/index.ts';
import { formatFolderList, LIST_FORMATS, parseFolderList } from '../../shared/marker-lists/index.ts';
import { emptyBroadcast } from '../../shared/model/metadata.ts';
import { sameValue } from '../../shared/model/same-value.ts';
import { EMBEDDING_FILES } from '../shared/formats/embedded-files.ts';
import { convert, converted, inPieces, open, sine, written } from '../support/audio.ts';
import {
  au,
  be32,
  bytes,
  chunksOf,
  comm,
  data,
  fmt,
  iffChunk,
  le16,
  le32,
  pstring,
  riffChunk,
  ssnd,
  tenKinds,
  wav,
} from '../support/spec-bytes.ts';
import { flacSeeds } from './flac.ts';
import { SFZ_SEEDS, soundFontSeeds, unpackSfz, unpackSoundFont } from './instruments.ts';
import { lossySeeds, withSoundPages } from './lossy.ts';
import { SHEET } from '../support/album.ts';
import { silentFlac, vorbisComment } from '../support/flac-bytes.ts';
import { TAG_TARGETS } from './tag-cases.ts';

const NUMBERS = [
  0,
  1,
  2,
  3,
  7,
  8,
  16,
  0x7f,
  0x80,
  0xff,
  0x100,
  1024,
  0x7fff,
  0x8000,
  0xffff,
  0x10000,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 2,
  2 ** 32 - 1,
];
const WORDS =
  'LIST FORM RIFF RF64 data SSND MARK COMM JUNK ds64 r64m adtl ltxt ID3\x04 TAG EarmarkSave1 earmark.marker= __proto__ null [] {} 1e999 -1 " , ; \t \n \r \0 \xff\xfe'.split(
    ' ',
  );

function randomFrom(seed) {
  let state = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d);
  return (below) => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % below;
  };
}

function mutate(original, others, random) {
  const pick = (list) => list[random(list.length)];
  let file = Buffer.from(original);
  for (let count = 1 + random(4); count > 0; count--) {
    const at = random(1 + (random(3) ? file.length : Math.min(file.length, 64)));
    const splice = (removed, added) => bytes(file.subarray(0, at), added, file.subarray(at + removed));
    const overwrite = (added) => splice(added.length, added);
    file = pick([
      () => overwrite([random(256)]),
      () => overwrite([file[at] ^ (1 << random(8))]),
      () => overwrite(pick([le32, be32, le16])(pick(NUMBERS))),
      () => overwrite(pick(WORDS)),
      () => splice(0, pick([...WORDS, ...NUMBERS.map(String)])),
      () => splice(1 + random(16), ''),
      () => splice(random(4) ? 0 : Infinity, ''),
      () => splice(0, pick(others).subarray(random(200)).subarray(0, random(200))),
      () =>
        splice(
          0,
          Buffer.alloc(
            random(50) ? 40 : 200_000,
            bytes(file.subarray(at, at + 1 + random(40)), ' '.repeat(Number(at >= file.length))),
          ),
        ),
    ])();
  }
  return file;
}

/** Runs one step. Our own errors are a right answer; anything else is a find. */
const allowingOurErrors = (step) =>
  Promise.resolve()
    .then(step)
    .catch((error) => {
      if (!(error instanceof EarmarkError)) throw error;
      // The library wraps any error that it did not expect.
      if (error.cause) throw error.cause;
    });

/** A container that cannot hold the rate or the encoding changes the audio, and the coding history then gains a line. */
function withHistoryOf(metadata, before, after) {
  const { broadcast } = metadata;
  if (!broadcast || (after.encoding === before.encoding && Math.abs(after.sampleRate - before.sampleRate) <= 0.5))
    return metadata;
  const mode = ['mono', 'stereo'][after.channels - 1] ?? 'multitrack';
  const line = `A=PCM,F=${after.sampleRate},W=${after.bitsPerSample},M=${mode},T=Earmark\r\n`;
  const earlier = broadcast.codingHistory.replace(/([^\n])$/, '$1\r\n');
  return { ...metadata, broadcast: { ...broadcast, codingHistory: earlier + line } };
}

/** Half of all saves stay in their container. Lossy coding is slow, and so gets few of the others. */
function targetFor(random) {
  const containers = random(8) ? LOSSLESS_CONTAINERS : NATIVE_CONTAINERS;
  return random(2) ? undefined : containers[random(containers.length)];
}

async function exerciseAudio(file, random) {
  await allowingOurErrors(() => chunkTree(new MemorySource(file)));
  for (const input of [file, inPieces(file, 61)])
    await allowingOurErrors(async () => (await Reader.open(input)).readFloats(5000));
  const family = ['aiff', 'wav', 'au'][random(3)];
  chunkFields(
    family,
    ['MARK', 'COMM', 'smpl', 'cue ', 'bext', 'LIST'][random(6)],
    file.subarray(random(100)),
    family === 'wav',
  );
  for (const id of ['STREAMINFO', 'VORBIS_COMMENT', 'CUESHEET', 'PICTURE'])
    chunkFields('flac', id, file.subarray(46), true);
  const document = await allowingOurErrors(() => open(file));
  if (!document) return;
  await allowingOurErrors(() => planExport(document, {}, { rate: 8000, trim: { start: 1 } }, {}, { quick: true }));
  const metadata = random(2)
    ? document.metadata
    : setTag(addMarkers(document.metadata, [{ position: 1, name: 'x' }]), 'title', 'y');
  const options = { to: targetFor(random), edits: { metadata } };
  const saved = await allowingOurErrors(() => converted(file, { ...options, salvage: document.damaged }));
  if (!saved) return;
  const again = await open(saved);
  if (isLossy(again.container) && (again.container !== document.container || document.damaged)) {
    // Coding changes the history and the loudness, and fitting the rate moves every position.
    const keepsRate = again.track.format.sampleRate === document.track.format.sampleRate;
    const keeps = (part) => sameValue(again.metadata[part], metadata[part]);
    const isInside = metadata.markers.every(({ position, length }) => position + length <= document.track.frames);
    if (
      keepsRate &&
      (again.track.frames !== document.track.frames || (isInside && !['markers', 'comments'].every(keeps)))
    )
      throw new Error(`coding as ${options.to} changed its length or its markers`);
    return;
  }
  const expected = withHistoryOf(metadata, document.track.format, again.track.format);
  const lost = Object.keys(expected).filter((part) => !sameValue(again.metadata[part], expected[part]));
  if (document.decodable && again.track.frames !== document.track.frames) lost.push('frames');
  if (lost.length > 0) throw new Error(`saving as ${options.to} changed its ${lost}`);
}

/** Every kind of embedded data follows edits that touch all it states, and what it then says can be read. */
async function exerciseEmbedded(file, random) {
  const document = await allowingOurErrors(() => open(file));
  if (!document) return;
  const production = setTrackName(setProduction(document.metadata, { scene: '<&>' }), 0, 'One');
  const metadata = setTempo(removeMarkers(production, [1 + random(3)]), { bpm: 100 });
  const change = [{}, { trim: { start: 700 } }, { setRate: 9000 }, { reverse: true }, { pickChannels: [1, 1] }][
    random(5)
  ];
  const options = { to: targetFor(random), edits: { metadata }, ...change };
  const saved = await allowingOurErrors(() => convert(file, { ...options, salvage: document.damaged }));
  if (!saved) return;
  const again = (await open(saved.file)).metadata;
  const isTempoReported = saved.losses.some(({ message }) => message.startsWith('the tempo of'));
  if (again.production?.scene !== '<&>' || !(again.tempo || isTempoReported))
    throw new Error(`${JSON.stringify(change)} to ${options.to} lost an edit`);
}

async function exerciseId3(tag) {
  const { tags, comments } = readId3(tag);
  const edited = await allowingOurErrors(() => editId3(tag, { ...tags, title: 'New' }, comments));
  if (edited && readId3(edited).tags.title !== 'New') throw new Error('the edit did not read back');
}

async function exerciseList(list) {
  await allowingOurErrors(() =>
    applyMarkerList(emptyMetadata(), parseMarkerList(list, { sampleRate: 44100 }), { replace: false }),
  );
  await allowingOurErrors(() => parseFolderList(list, {}).map((entry) => entry.listAt(48000)));
}

export async function fuzzTargets() {
  const piano = (await open(tenKinds())).metadata;
  const metadata = {
    ...addMarkers(piano, [{ position: 9, length: 20, name: 'Région' }]),
    tags: { title: 'T', album: 'A', mood: 'm' },
    broadcast: emptyBroadcast(),
    channelMask: 8,
  };
  const id3 = Buffer.from(editId3(null, { title: 'Tür 日本', genre: 'Field', date: '2024-01-02' }, []));
  const rich = await converted(wav(fmt(), data(50), riffChunk('iXML', '<a/>'), riffChunk('id3 ', id3)), {
    edits: { metadata },
  });
  const carriers = await Promise.all(LOSSLESS_CONTAINERS.map((to) => converted(rich, { to })));
  const encoded = NATIVE_CONTAINERS.flatMap((container) =>
    CONTAINER_TABLE[container].encodings.map((encoding) =>
      written({ container, encoding, sampleRate: 8000 }, sine(40)),
    ),
  );
  const others = [
    bytes(id3, wav(fmt(), data(20)), 'TAG', Buffer.alloc(125)),
    au({ info: '\x01\xff\0\0', count: 20 }),
    wav(fmt({ tag: 0x31, bits: 0, align: 65 }), data(65)),
    iffChunk('FORM', 'AIFC', comm(20, {}, 'GSM ', pstring('')), ssnd(33)),
    iffChunk('FOR4', 'CIMG', iffChunk('FOR4', 'TBMP', iffChunk('RGBA', 'abcd'))),
  ];
  const content = { metadata, sampleRate: 44100, frames: 20000, fileName: 'a.wav' };
  const lists = [
    ...LIST_FORMATS.map((format) => formatMarkerList(format, content)),
    SHEET,
    'Side A\n1. Ann - One 3:20\n2. Bob - Two (4:10)\n',
    ...['csv', 'json'].map((format) => formatFolderList(format, [{ ...content, file: 'a.wav' }])),
  ];
  const tags = [
    id3,
    bytes('ID3', [2, 0, 0, 0, 0, 0, 9], 'TT2', [0, 0, 3, 0], 'ab'),
    bytes('ID3', [4, 0, 0x80, 0, 0, 0, 17], 'COMM', [0, 0, 0, 7, 0, 2, 3], 'eng\0hi'),
  ];
  // With little audio, most mutations meet the metadata.
  const embedding = EMBEDDING_FILES.map((file) => {
    const isWav = file[0] === 0x52;
    const chunk = isWav ? riffChunk : iffChunk;
    const chunks = chunksOf(file).map(({ id, body }) =>
      chunk(id.slice(0, 4), /data|SSND/.test(id) ? body.subarray(0, 3008) : body),
    );
    return chunk(isWav ? 'RIFF' : 'FORM', file.subarray(8, 12), ...chunks);
  });
  const lossy = await lossySeeds(rich, id3);
  return {
    containers: { seeds: [...(await Promise.all(encoded)), ...others, ...others], exercise: exerciseAudio },
    'metadata and the carrier': { seeds: carriers, exercise: exerciseAudio },
    'embedded data': { seeds: embedding, exercise: exerciseEmbedded },
    'embedded data, converted': { seeds: embedding, exercise: exerciseAudio },
    FLAC: {
      seeds: [...(await flacSeeds(rich, id3)), silentFlac(vorbisComment('x', `CUESHEET=${SHEET}`))],
      exercise: exerciseAudio,
    },
    MP3: { seeds: lossy.mp3, exercise: exerciseAudio },
    Ogg: {
      seeds: lossy.ogg,
      exercise: (file, random) => exerciseAudio(random(4) ? withSoundPages(file) : file, random),
    },
    SFZ: { seeds: SFZ_SEEDS, exercise: (file, random) => allowingOurErrors(() => unpackSfz(file, random)) },
    SoundFont: { seeds: await soundFontSeeds(), exercise: (file) => allowingOurErrors(() => unpackSoundFont(file)) },
    ID3: { seeds: tags, exercise: exerciseId3 },
    ...TAG_TARGETS,
    'marker lists': {
      seeds: [...lists.map((text) => Buffer.from(text)), Buffer.from(`\ufeff${lists[0]}`, 'utf16le')],
      exercise: exerciseList,
    },
  };
}

export function fuzzCase({ seeds, exercise }, number) {
  const random = randomFrom(number);
  const input = mutate(seeds[random(seeds.length)], seeds, random);
  return { input, run: () => exercise(input, random) };
}
