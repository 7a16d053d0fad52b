import { isZeros, latin1, NO_BYTES, viewOf } from '../../io/bytes.ts';
import { isTextEncoding } from '../../text/decode.ts';
import { FileText } from '../../text/file-text.ts';
import { first, ROLE, type Dialect } from '../chunked/dialect.ts';
import { broadcastHasResidue, decodeBroadcast, encodeBroadcast } from './broadcast.ts';
import { decodeChannelMask, decodeFormat, encodeFormat, hasOwnGuid } from './format-chunk.ts';
import { decodeInfo, encodeInfo, infoHoldsTag } from './info-list.ts';
import { listHasResidue } from './marker-list.ts';
import { decodeMarkers, encodeMarkers } from './markers.ts';
import { decodeSampler, encodeSampler, samplerHasResidue } from './sampler.ts';
import { WAV_TRAITS } from './traits.ts';

const IDS = new Map([
  ['ds64', 'ds64'],
  [ROLE.format, 'fmt '],
  ...['fact', 'CSET', 'bext', 'cue '].map((id) => [id, id] as const),
  ['adtl', 'LIST'],
  ...['r64m', 'smpl', 'inst'].map((id) => [id, id] as const),
  ['INFO', 'LIST'],
  [ROLE.id3, 'id3 '],
  [ROLE.carrier, 'emrk'],
  [ROLE.audio, 'data'],
  [ROLE.filler, 'JUNK'],
]);

const ROLES = new Map([...IDS].map(([role, id]) => [id.toLowerCase(), role]));
const LIST_ROLES = new Map([
  ['adtl', 'adtl'],
  ['info', 'INFO'],
]);

/** `CSET` starts with a Windows code page's number. */
function declaredEncoding(cset: Uint8Array | undefined, littleEndian: boolean): string | undefined {
  const page = cset && cset.length >= 2 ? viewOf(cset).getUint16(0, littleEndian) : 0;
  const name = page === 10000 ? 'macroman' : page > 28590 && page < 28607 ? `iso-8859-${page - 28590}` : `cp${page}`;
  return page !== 0 && page !== 65001 && isTextEncoding(name) ? name : undefined;
}

export const WAV: Dialect = {
  family: 'wav',
  traits: WAV_TRAITS,
  rootIds: ['RIFF', 'RIFX', 'RF64', 'BW64'],
  ids: IDS,
  carrierPrefix: NO_BYTES,
  formatRoles: ['ds64', ROLE.format, 'fact'],
  leadingIds: ['bext', 'iXML'],
  sequence: ['cue ', 'adtl'],
  dependents: new Map(),
  holdsTag: infoHoldsTag,

  roleOf(id, start) {
    if (id.toUpperCase() !== 'LIST') return ROLES.get(id.toLowerCase()) ?? null;
    // Some recorders pad their header with a list of zeros.
    return isZeros(start) ? ROLE.filler : (LIST_ROLES.get(latin1(start, 0, 4).toLowerCase()) ?? null);
  },

  createText(bodies, littleEndian, options) {
    const declared = options.textEncoding ? undefined : declaredEncoding(first(bodies, 'CSET'), littleEndian);
    return new FileText('windows-1252', options, declared);
  },
  decodeFormat,
  encodeFormat,

  async examine(track, { source, formatChunk }, warnings) {
    if (!['pcm32', 'pcm64', 'float32'].includes(track.format.encoding)) return track;
    return (await import('./odd-words.ts')).withOddWords(source, track, formatChunk, warnings);
  },

  decode(bodies, context) {
    const { markers, comments: notes } = decodeMarkers(bodies, context);
    const { tags, comments } = decodeInfo(bodies, context);
    const metadata = {
      markers,
      ...decodeSampler(bodies, context),
      comments: notes.concat(comments),
      tags,
      broadcast: decodeBroadcast(first(bodies, 'bext'), context),
      channelMask: decodeChannelMask(bodies, context.format.channels, context.littleEndian),
    };
    return { metadata, loopMarkerIds: [] };
  },

  encode: (metadata, previous, context) =>
    new Map([
      ['bext', encodeBroadcast(metadata.broadcast, first(previous, 'bext'), context)],
      ...encodeMarkers(metadata, previous, context),
      ...encodeSampler(metadata, previous, context),
      ['INFO', encodeInfo(metadata, previous, context)],
    ]),

  hasResidue(role, body, { littleEndian, bodies, markers }) {
    if (role === ROLE.format) return hasOwnGuid(body, littleEndian);
    if (role === 'adtl') return listHasResidue(body, littleEndian, markers);
    if (role === 'bext') return broadcastHasResidue(body, littleEndian);
    return samplerHasResidue(role, first(bodies, 'smpl'), first(bodies, 'inst'), littleEndian);
  },
};
