//   a page for the codec's first header | pages for the comments and Vorbis' setup | pages of audio
//
// Pages are numbered, so where the headers take another count of them, those of the audio get new numbers as they are
// copied. Their packets stay as they are.
import { FIRST_PAGE, isSound, pageSize, pagesOf, parsePage, restamp } from '../../codecs/ogg/page.ts';
import { concatBytes, NO_BYTES, sameBytes } from '../../io/bytes.ts';
import type { ByteSink } from '../../io/sink.ts';
import { checkLimit } from '../../limits.ts';
import { TRAILER, type AudioDocument, type FileContent, type FilePlan, type VendorChunk } from '../document.ts';
import { keepsContent } from '../lossy-document.ts';
import { picturesOf, restOfId3 } from '../tags/id3/parts.ts';
import { samePicture } from '../tags/id3/pictures.ts';
import { unchangedPlan } from '../unchanged.ts';
import { planComment } from './comment.ts';

/** Passes pages on, with those in the first `byteCount` bytes restamped. What is no sound page stays as it is. */
function restamping(sink: ByteSink, serial: number, firstSequence: number, byteCount: number): ByteSink {
  let held = NO_BYTES;
  let doneBytes = 0;
  let shift: number | undefined;
  return {
    seekable: false,
    truncate: sink.truncate?.bind(sink),
    async write(offset, added) {
      const bytes = concatBytes([held, added]);
      let at = 0;
      while (doneBytes + at < byteCount && at < bytes.length) {
        const size = pageSize(bytes, at);
        const isPage = size > 0 && doneBytes + at + size <= byteCount;
        if (isPage && at + size > bytes.length) break;
        const page = isPage && parsePage(bytes.subarray(at, at + size));
        if (!page || !isSound(page)) at++;
        else {
          restamp(page.bytes, serial, page.sequence + (shift ??= firstSequence - page.sequence));
          at += size;
        }
      }
      if (doneBytes + at >= byteCount) at = bytes.length;
      if (at > 0) await sink.write(offset - held.length, bytes.subarray(0, at));
      held = bytes.subarray(at);
      doneBytes += at;
    },
  };
}

/** The same for the same content, and yet different for files that someone may join into a chain. */
function serialFor({ frames, metadata }: FileContent): number {
  let hash = 0x811c9dc5;
  for (const letter of JSON.stringify([frames, metadata.tags]))
    hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return hash >>> 1;
}

function keepsId3({ id3 }: FileContent, original: AudioDocument): boolean {
  const [now, before] = [id3, original.id3].map((tag) => ({
    pictures: picturesOf(tag),
    rest: restOfId3(tag) ?? NO_BYTES,
  }));
  const keepsPictures =
    now.pictures.length === before.pictures.length &&
    now.pictures.every((picture, index) => samePicture(picture, before.pictures[index]));
  return keepsPictures && sameBytes(now.rest, before.rest);
}

export function planOgg(content: FileContent): FilePlan {
  const { wrapper: original, audioKept, container, carry } = content;
  if (original && keepsContent(content, original) && keepsId3(content, original)) return unchangedPlan(original, []);
  const old = original?.structure.kind === 'ogg' ? original.structure : undefined;
  const kept = audioKept ? old : undefined;
  const hasPlace = ({ family, id }: VendorChunk): boolean => family === 'ogg' && id === TRAILER && audioKept;
  const { packet, records } = planComment(
    { ...content, vendorChunks: content.vendorChunks.filter((chunk) => !hasPlace(chunk)) },
    container === 'opus' ? 'opus' : 'vorbis',
    (carry && old?.comment) || null,
  );
  checkLimit('metadataBytes', packet.length);
  const [first, , ...setup] = kept?.headers ?? content.codecHeaders ?? [];
  const serial = kept?.serial ?? serialFor(content);
  const head = [
    ...pagesOf([first], { flags: FIRST_PAGE, granule: 0, serial, sequence: 0 }),
    ...pagesOf([packet, ...setup], { flags: 0, granule: 0, serial, sequence: 1 }),
  ];
  return {
    container,
    head,
    tail: content.vendorChunks.filter(hasPlace).map(({ body }) => body),
    records,
    inPlace: () => null,
    audioSink:
      kept?.headerPages === head.length
        ? undefined
        : (sink) => restamping(sink, serial, head.length, kept?.firstLinkBytes ?? Infinity),
  };
}
