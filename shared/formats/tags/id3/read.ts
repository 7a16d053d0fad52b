import { beforeNul } from '../../../io/bytes.ts';
import { taggedWith, type Tagged } from '../../../model/parts/tag-lists.ts';
import { VALUE_SEPARATOR } from '../../../model/tag-table.ts';
import { tryUtf8 } from '../../../text/decode.ts';
import { picturesIn, type Picture } from './pictures.ts';
import { isFrame, readTagValues, tagOfFrame, textFields } from './tag-frames.ts';
import { frameContent, parseTag, type Frame, type Version } from './tag.ts';
import { ENCODINGS, id3CodePage, readValues, takeString } from './text.ts';

/** The text of a comment with no description, else empty. Programs keep their own data in the described ones. */
export function plainComment(frame: Frame, version: Version, page: string): string {
  if (!isFrame(frame, ['COMM', 'COM'])) return '';
  const content = frameContent(frame, version);
  // Three bytes name the language.
  const [description, text] = takeString(content.subarray(4), content[0]);
  return description === '' ? readValues(text, content[0], page).join(VALUE_SEPARATOR) : '';
}

/** The tags and comments that claim to be Latin-1. Taggers put their system's code page there. */
export function legacyStringsIn(bytes: Uint8Array): Uint8Array[] {
  const { frames, version } = parseTag(bytes) ?? { frames: [], version: 3 };
  return frames.flatMap((frame) => {
    const isComment = isFrame(frame, ['COMM', 'COM']);
    if (!isComment && !tagOfFrame(frame, version)) return [];
    const content = frameContent(frame, version);
    const text = beforeNul(
      isComment ? takeString(content.subarray(4), content[0])[1] : textFields(frame, version).text,
    );
    return content[0] === ENCODINGS.latin1 && tryUtf8(text) === null ? [text] : [];
  });
}

/** Never throws: a broken tag gives what can be read of it. */
export function readId3(
  bytes: Uint8Array,
  textEncoding?: string,
): Tagged & { comments: string[]; pictures: Picture[] } {
  const tag = parseTag(bytes);
  if (!tag) return { tags: {}, comments: [], pictures: [] };
  const page = id3CodePage(textEncoding);
  const { tags, tagLists } = taggedWith(readTagValues(tag, page));
  return {
    tags,
    ...(tagLists && { tagLists }),
    comments: tag.frames.map((frame) => plainComment(frame, tag.version, page)).filter((text) => text !== ''),
    pictures: tag.frames.flatMap((frame) => picturesIn(frame, tag.version)),
  };
}
