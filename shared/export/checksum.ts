// Stores the MD5 of an export's audio, or renews the one that its source has.
import { writeSamples } from '../audio/write-samples.ts';
import { Md5 } from '../codecs/md5/md5.ts';
import { EarmarkError } from '../errors.ts';
import { CONTAINER_TABLE, holdsMd5, sharesChunks } from '../formats/capabilities.ts';
import type { VendorChunk } from '../formats/document.ts';
import { dataChunkBody, hexOf, isMd5Chunk, MD5_BYTES, md5Chunk, storedMd5 } from '../formats/md5.ts';
import { readBytes, type ByteRange } from '../io/source.ts';
import type { PlannedAudio } from './audio-plan.ts';

/** What the source's `data` chunk holds past its last whole frame. A save that leaves the chunks as they lie keeps it. */
function partialFrame({ input: { document }, audio, options }: PlannedAudio): ByteRange & { isKept: boolean } {
  const { track, container, damaged } = document;
  const length = (dataChunkBody(document)?.length ?? track.byteLength) - track.byteLength;
  const keepsChunks = sharesChunks(container, audio.container) && (options.metadata ?? 'all') === 'all' && !damaged;
  return {
    offset: track.offset + track.byteLength,
    length,
    isKept: audio.action !== 'recode' && keepsChunks && track.byteLength > 0,
  };
}

/**
 * Of the audio as a WAV holds it, which a FLAC's chunks describe. The chunk may stand before the audio, where a pipe
 * cannot go back to, so the audio is made once more beforehand.
 */
async function md5Of(job: PlannedAudio): Promise<Uint8Array> {
  const {
    input,
    audio: { sources, recipe },
    control: { signal },
  } = job;
  const { target, packing } = recipe;
  const unpacked = packing && { packing: undefined, target: { ...target, unsigned: target.encoding === 'pcm8' } };
  const md5 = new Md5();
  const sink = { seekable: false, write: async (_: number, bytes: Uint8Array) => void md5.update(bytes) };
  await writeSamples(sources, { ...recipe, ...unpacked }, sink, 0, { signal });
  const rest = partialFrame(job);
  if (rest.isKept) md5.update(await readBytes(input.document.source, rest.offset, rest.length));
  return md5.digest();
}

/** Whether the bytes that the source's MD5 covers differ from the output's. */
function changesBytes(job: PlannedAudio): boolean {
  const [{ document }, { change, format }] = [job.input, job.audio];
  const from = document.track.format;
  if (change?.samplesChanged || format.encoding !== from.encoding) return true;
  const unpacksWords = dataChunkBody(document) !== null && document.track.packing && job.audio.action === 'recode';
  if (unpacksWords) return true;
  const rest = partialFrame(job);
  const turnsRifx =
    dataChunkBody(document) !== null && format.littleEndian && !from.littleEndian && from.bitsPerSample > 8;
  return turnsRifx || (rest.length > 0 && !rest.isKept);
}

/** The new chunk with the keys of those that it replaces, or null if the file's own stay as they are. */
export async function planChecksum(job: PlannedAudio): Promise<{ chunk: VendorChunk; replaced: string[] } | null> {
  const { input, audio, options, report, control } = job;
  const { document, removedChunks } = input;
  const { name, packing } = CONTAINER_TABLE[audio.container];
  if (options.storeMd5 && !holdsMd5(audio.container))
    throw new EarmarkError('unsupported', `${name} has no place for an MD5 of the audio; use WAV or FLAC`);
  if (options.storeMd5 && packing && audio.action !== 'recode' && (await storedMd5(document)) === null)
    throw new EarmarkError(
      'unsupported',
      `${name} gets its MD5 when it is encoded; convert it with a level of compression (--flac-level)`,
    );
  const addsChunk = options.storeMd5 && !packing;
  const old = document.vendorChunks.filter((chunk) => isMd5Chunk(chunk) && !removedChunks?.includes(chunk.key));
  const keepsOld = old.length > 0 && (options.metadata ?? 'all') === 'all';
  const isStale = changesBytes(job);
  if (!holdsMd5(audio.container) || !(addsChunk || (keepsOld && isStale))) return null;

  // The export compares the source with the old MD5 before it completes a file with the new one.
  const md5 = control.quick ? new Uint8Array(MD5_BYTES) : await md5Of(job);
  const stated =
    isStale || control.quick || old.length === 0 ? null : await storedMd5({ ...document, vendorChunks: old });
  if (stated === hexOf(md5) && keepsOld) return null;
  if (!addsChunk) report.add('changed', 'the MD5 of the audio is renewed', true);
  return { chunk: md5Chunk(md5), replaced: old.map(({ key }) => key) };
}
