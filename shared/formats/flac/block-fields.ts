// FLAC's own blocks as the chunk view shows them.
import { FileText } from '../../text/file-text.ts';
import { decodeStreamInfo, SEEK_POINT_BYTES } from './blocks.ts';
import { cueSheetMarkers } from './cue-sheet.ts';
import { decodePicture } from '../tags/picture-block.ts';
import { decodeVorbisComment } from '../tags/vorbis-comment.ts';

export const BLOCK_LAYOUTS: Record<string, { decode(body: Uint8Array): unknown }> = {
  STREAMINFO: { decode: decodeStreamInfo },
  SEEKTABLE: { decode: (body) => ({ points: Math.floor(body.length / SEEK_POINT_BYTES) }) },
  VORBIS_COMMENT: {
    decode(body) {
      const { vendor, fields } = decodeVorbisComment(body, new FileText('windows-1252'));
      return { vendor, fields: fields.map(({ line }) => line) };
    },
  },
  CUESHEET: {
    decode: (body) => Object.fromEntries(cueSheetMarkers(body, Infinity).map(({ name, position }) => [name, position])),
  },
  PICTURE: {
    decode(body) {
      const picture = decodePicture(body);
      return picture && { ...picture, data: `${picture.data.length} bytes` };
    },
  },
};
