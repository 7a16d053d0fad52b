// Finds the streams of an Ogg, and the length of each. Most files have one; those that were joined, or recorded from
// the radio, are a chain.
import { PageIndex } from '../../codecs/ogg/page-index.ts';
import { findPage, FIRST_PAGE, LAST_PAGE, MAX_PAGE_BYTES, type PageFields } from '../../codecs/ogg/page.ts';
import { readStream, type Stream } from '../../codecs/ogg/stream.ts';
import { EarmarkError, type Warning } from '../../errors.ts';
import { SourceWindow } from '../../io/source-window.ts';
import type { ByteSource } from '../../io/source.ts';
import type { OggLink } from '../../model/audio.ts';
import { cutShort } from '../lossy-document.ts';

/** Under 2, so that a probe in the next stream finds a lower page number than the probe before, even under the same serial number. */
const PROBE_GROWTH = 1.5;
/** No packet is longer, and each takes a byte at least. */
const MAX_FRAMES_A_BYTE = 8192;

export interface FoundLink {
  link: Omit<OggLink, 'start'>;
  stream: Stream;
}

/** The offset of a late page of the stream, found without reading most of it. */
async function skipAhead(window: SourceWindow, { serial, audioOffset }: Stream): Promise<number> {
  const lastProbe = window.end - MAX_PAGE_BYTES;
  let known = { offset: audioOffset, sequence: 0, granule: 0 };
  for (let offset = audioOffset; offset <= lastProbe;) {
    const page = await findPage(window, offset);
    if (page?.serial !== serial || page.flags & FIRST_PAGE || page.sequence < known.sequence) break;
    if (page.granule >= 0 && page.granule < known.granule) break;
    if (page.granule >= 0) known = page;
    const far = audioOffset + Math.floor(PROBE_GROWTH * (page.offset - audioOffset));
    offset = Math.max(page.end, Math.min(far, lastProbe));
  }
  return known.offset;
}

interface Ending extends Pick<PageFields, 'granule' | 'flags'> {
  endOffset: number;
  /** Of the next stream. */
  nextOffset?: number;
}

async function findEnding(window: SourceWindow, stream: Stream): Promise<Ending> {
  const ending: Ending = { granule: 0, flags: 0, endOffset: await skipAhead(window, stream) };
  for (let page, offset = ending.endOffset; (page = await findPage(window, offset)); offset = page.end) {
    if (page.flags & FIRST_PAGE) return { ...ending, nextOffset: page.offset };
    if (page.serial !== stream.serial)
      throw new EarmarkError('malformed', 'it holds a stream whose headers are missing', { offset: page.offset });
    Object.assign(ending, { flags: page.flags, endOffset: page.end }, page.granule >= 0 && { granule: page.granule });
  }
  return ending;
}

/** A recording of a broadcast starts at a late position. One before 0 asks for the first frames to be left out. */
async function firstGranuleOf(source: ByteSource, stream: Stream, endOffset: number): Promise<number> {
  const index = new PageIndex(new SourceWindow(source, endOffset), stream);
  await index.extendTo(-Infinity);
  const first = index.entries.at(0);
  return Math.max(0, first && !first.followsDamage ? first.start : 0) + stream.delay;
}

/** `end` is where the file's trailing tags start. */
export async function findLinks(
  source: ByteSource,
  start: number,
  end: number,
  warnings: Warning[],
): Promise<FoundLink[]> {
  const window = new SourceWindow(source, end);
  const links: FoundLink[] = [];
  for (let offset: number | undefined = start; offset !== undefined;) {
    let stream: Stream;
    try {
      stream = await readStream(window, offset);
    } catch (error) {
      if (links.length === 0 || !(error instanceof EarmarkError) || error.code !== 'malformed') throw error;
      warnings.push(cutShort(`the headers of stream ${links.length + 1} of its chain cannot be read`, offset));
      break;
    }
    const { granule, flags, endOffset, nextOffset }: Ending = await findEnding(window, stream);
    const firstGranule = await firstGranuleOf(source, stream, endOffset);
    const frames = Math.max(0, granule - firstGranule);
    if (frames > MAX_FRAMES_A_BYTE * (endOffset - offset))
      throw new EarmarkError('malformed', `it states ${frames} frames, which its size cannot hold`, {
        offset: endOffset,
      });
    // A recorder that was stopped leaves out the last page's flag, but only a cut leaves part of a page.
    if (!(flags & LAST_PAGE) && nextOffset === undefined) {
      if (endOffset < end) warnings.push(cutShort('its last page is not whole', endOffset));
      else
        warnings.push({ code: 'no-last-page', message: 'it does not mark its end, and may be cut short', offset: end });
    }
    const { codec, sampleRate, channels } = stream;
    links.push({ stream, link: { codec, sampleRate, channels, offset, endOffset, firstGranule, frames } });
    offset = nextOffset;
  }
  return links;
}
