import { latin1, latin1Bytes } from '../../io/bytes.ts';
import type { Tags } from '../../model/metadata.ts';
import { namesIn, VALUE_SEPARATOR } from '../../model/tag-table.ts';
import { FileText } from '../../text/file-text.ts';
import { first, ROLE, type Dialect } from '../chunked/dialect.ts';
import { littleEndianType } from './byte-order.ts';
import { decodeChannelLayout, encodeChannelLayout, isUnknownLayout } from './channel-layout.ts';
import { decodeComments, encodeComments, MAX_TEXT_BYTES } from './comments.ts';
import { decodeCommon, encodeCommon, statedType } from './common-chunk.ts';
import { decodeMarkers, encodeMarkers } from './markers.ts';
import { AIFF_TRAITS } from './traits.ts';

const TEXT_CHUNKS = namesIn('aiff');

/** The specification's signature for programs that are not Apple's, then our name as a Pascal string. */
const CARRIER_PREFIX = 'stoc\x07Earmark';

const IDS = new Map([
  ['FVER', 'FVER'],
  [ROLE.format, 'COMM'],
  ...['CHAN', 'NAME', 'AUTH', '(c) ', 'ANNO', 'MARK', 'INST', 'COMT'].map((id) => [id, id] as const),
  [ROLE.id3, 'ID3 '],
  [ROLE.carrier, 'APPL'],
  [ROLE.audio, 'SSND'],
  [ROLE.filler, 'FLLR'],
]);

const ROLES = new Map([...IDS].map(([role, id]) => [id.toLowerCase(), role]));

export const AIFF: Dialect = {
  family: 'aiff',
  traits: AIFF_TRAITS,
  rootIds: ['FORM'],
  ids: IDS,
  carrierPrefix: latin1Bytes(CARRIER_PREFIX),
  formatRoles: ['FVER', ROLE.format],
  leadingIds: [],
  sequence: [],
  dependents: new Map([['INST', 'MARK']]),
  holdsTag: (name) => TEXT_CHUNKS.has(name),

  roleOf(id, start) {
    const role = ROLES.get(id.toLowerCase()) ?? null;
    // Some programs store their settings, not text, in an annotation.
    if (role === 'ANNO' && start.some((byte) => byte > 0 && byte < 9) && !/^(\xff\xfe|\xfe\xff)/.test(latin1(start)))
      return null;
    return role === ROLE.carrier && !latin1(start).startsWith(CARRIER_PREFIX) ? null : role;
  },

  createText: (_bodies, _littleEndian, options) => new FileText('macroman', options),
  decodeFormat: decodeCommon,
  encodeFormat: encodeCommon,

  async examine(track, { source, chunks, formatChunk }) {
    const setup = /^(pcm|float)/.test(track.format.encoding) && chunks.find(({ id }) => id === 'wave');
    const type = setup ? await littleEndianType(source, setup) : null;
    // A program that converted the audio may have left the chunk behind.
    const isLittleEndian = type === '' || type === statedType(formatChunk);
    return isLittleEndian ? { ...track, format: { ...track.format, littleEndian: true } } : track;
  },

  decode(bodies, context) {
    const { loopMarkerIds, ...marked } = decodeMarkers(bodies, context);
    const tags: Tags = {};
    for (const [name, role] of TEXT_CHUNKS) {
      const texts = new Set(bodies.get(role)?.map((body) => context.text.decode(body)));
      const text = [...texts].filter(Boolean).join(VALUE_SEPARATOR);
      if (text) tags[name] = text;
    }
    const layout = decodeChannelLayout(first(bodies, 'CHAN'), context.format.channels);
    return {
      metadata: { ...marked, comments: decodeComments(bodies, context), tags, broadcast: null, ...layout },
      loopMarkerIds,
    };
  },

  encode(metadata, previous, context) {
    const { mark, inst, ids } = encodeMarkers(metadata, previous, context);
    const { comt, anno } = encodeComments(metadata.comments, ids, previous, context);
    const bodies = new Map([
      ['CHAN', encodeChannelLayout(metadata, first(previous, 'CHAN'), context)],
      ['MARK', mark],
      ['INST', inst],
      ['COMT', comt],
      ['ANNO', anno],
    ]);
    for (const [name, role] of TEXT_CHUNKS) {
      bodies.set(role, name in metadata.tags ? [context.text.encode(metadata.tags[name], MAX_TEXT_BYTES)] : []);
    }
    return bodies;
  },

  hasResidue: (role, body) => role === 'CHAN' && isUnknownLayout(body),
};
