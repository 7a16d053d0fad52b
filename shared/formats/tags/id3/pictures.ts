import { concatBytes, latin1, latin1Bytes, NO_BYTES, sameBytes } from '../../../io/bytes.ts';
import { imageType } from '../../../model/cover.ts';
import { isFrame } from './tag-frames.ts';
import { frameContent, parseTag, tagBytes, type Frame, type Tag, type Version } from './tag.ts';
import { ENCODINGS, takeString, textFrameBody } from './text.ts';

export interface Picture {
  /** What it shows; 3 is the front cover. */
  type: number;
  mimeType: string;
  description: string;
  data: Uint8Array;
}

export const FRONT_COVER = 3;
/** Many taggers store a cover as this type. */
const OTHER_PICTURE = 0;

export const coverAmong = (pictures: readonly Picture[]): Picture | undefined =>
  pictures.find(({ type }) => type === FRONT_COVER) ?? pictures.find(({ type }) => type === OTHER_PICTURE);

export const asPicture = (data: Uint8Array, type = FRONT_COVER): Picture => ({
  type,
  mimeType: imageType(data) ?? 'image/',
  description: '',
  data,
});

export const samePicture = (a: Picture, b: Picture): boolean => a.type === b.type && sameBytes(a.data, b.data);

export function picturesIn(frame: Frame, version: Version): Picture[] {
  if (!isFrame(frame, ['APIC', 'PIC'])) return [];
  const content = frameContent(frame, version);
  const [format, afterFormat] =
    frame.id === 'APIC'
      ? takeString(content.subarray(1), ENCODINGS.latin1)
      : [latin1(content, 1, 4), content.subarray(4)];
  const [description, data] = takeString(afterFormat.subarray(1), content[0]);
  const isLink = format === '-->';
  if (isLink || data.length === 0) return [];
  const mimeType = (format.includes('/') ? format : `image/${format}`).toLowerCase().replace(/\/jpg$/, '/jpeg');
  return [{ type: afterFormat[0], mimeType, description, data }];
}

function frameFor({ type, mimeType, description, data }: Picture, version: Version): Frame {
  const text = textFrameBody(`${description.replaceAll('\0', '')}\0`, version);
  const shortFormat = (mimeType.split('/')[1] ?? '').replace('jpeg', 'jpg').toUpperCase().padEnd(3).slice(0, 3);
  const format = latin1Bytes(version === 2 ? shortFormat : `${mimeType}\0`);
  const body = concatBytes([text.subarray(0, 1), format, Uint8Array.of(type), text.subarray(1), data]);
  return { id: version === 2 ? 'PIC' : 'APIC', flags: 0, body };
}

/** The tag with these pictures and no others. Gives `bytes` itself if nothing changes, and null if nothing is left. */
export function withPictures(bytes: Uint8Array | null, pictures: readonly Picture[]): Uint8Array | null {
  const tag: Tag = (bytes && parseTag(bytes)) ?? {
    version: 3,
    hasFooter: false,
    frames: [],
    unread: NO_BYTES,
    length: 0,
  };
  const missing = new Set(pictures);
  const frames = tag.frames.filter((frame) =>
    picturesIn(frame, tag.version).every((held) => {
      const wanted = pictures.filter((picture) => samePicture(picture, held));
      for (const picture of wanted) missing.delete(picture);
      return wanted.length > 0;
    }),
  );
  if (missing.size === 0 && frames.length === tag.frames.length) return bytes;
  const isFirst = (picture: Picture): boolean => picture === pictures[0] && picture.type === FRONT_COVER;
  // Many players show the first picture, whatever its type.
  const first = frames.findIndex((frame) => isFrame(frame, ['APIC', 'PIC']));
  for (const picture of missing)
    frames.splice(isFirst(picture) && first >= 0 ? first : frames.length, 0, frameFor(picture, tag.version));
  return frames.length > 0 || tag.unread.length > 0 ? tagBytes({ ...tag, frames, length: 0 }) : null;
}
