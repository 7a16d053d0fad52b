import type { Warning } from '../../errors.ts';
import { latin1 } from '../../io/bytes.ts';
import { isLoaded } from '../../io/pieces.ts';
import { readBytes, type ByteSource } from '../../io/source.ts';
import { MEBIBYTE } from '../../limits.ts';
import type { VendorChunk } from '../document.ts';
import { cueSheet } from '../flac/cue-sheet.ts';
import { acid } from './acid.ts';
import { admChannels, admModel } from './adm.ts';
import { appleBeats, appleTransients } from './apple-loops.ts';
import { cart } from './cart.ts';
import { chapters } from './chapters.ts';
import { guano } from './guano.ts';
import { id3Facts } from './id3-facts.ts';
import { ixml } from './ixml.ts';
import type { EmbeddedKind } from './kind.ts';
import { op1Kit } from './op1.ts';
import { playlist } from './playlist.ts';
import { layoutResidue, samplerResidue } from './residue.ts';
import { digests, identities, overviews, timelines } from './summaries.ts';
import { applicationXmp, id3Xmp, xmp } from './xmp.ts';

/** The kinds that have chunks of their own. Where two state one thing, the earlier counts. */
export const KINDS: readonly EmbeddedKind[] = [
  ixml,
  acid,
  appleBeats,
  appleTransients,
  op1Kit,
  cart,
  guano,
  xmp,
  applicationXmp,
  admModel,
  admChannels,
  playlist,
  cueSheet,
  samplerResidue,
  layoutResidue,
  digests,
  overviews,
  timelines,
  identities,
];

/** The kinds whose body is the ID3 tag. */
export const ID3_KINDS: readonly EmbeddedKind[] = [chapters, id3Facts, id3Xmp];

const KINDS_BY_ID = new Map(
  KINDS.flatMap(({ ids }) => ids.map((id) => [id, KINDS.filter((kind) => kind.ids.includes(id))] as const)),
);

/** The first with this id. A kind with a signature may yet turn out not to be the chunk's. */
export const kindOf = (id: string): EmbeddedKind | undefined => KINDS_BY_ID.get(id)?.[0];

/** These bound the time and the memory that one file's embedded data takes. */
const MAX_BYTES = 8 * MEBIBYTE;
const MAX_CHUNKS = 64;

export interface Embedded {
  kind: EmbeddedKind;
  chunk: VendorChunk;
  body: Uint8Array;
}

/** Loads the chunks whose kind has this step. */
export async function loadEmbedded(
  source: ByteSource,
  chunks: readonly VendorChunk[],
  step: 'read' | 'update',
  warnings: Warning[],
): Promise<Embedded[]> {
  const loaded: Embedded[] = [];
  let room = MAX_BYTES;
  const kindsFor = ({ id }: VendorChunk): EmbeddedKind[] => KINDS_BY_ID.get(id)?.filter((kind) => kind[step]) ?? [];
  for (const chunk of chunks.filter((each) => kindsFor(each).length > 0).slice(0, MAX_CHUNKS)) {
    const load = async (length: number): Promise<Uint8Array> => {
      if (!isLoaded(chunk.body)) return readBytes(source, chunk.body.offset, Math.min(length, chunk.size));
      return length < chunk.size ? chunk.body.subarray(0, length) : chunk.body;
    };
    const kinds = kindsFor(chunk);
    const longest = Math.max(...kinds.map(({ signature = '' }) => signature.length));
    const start = longest > 0 ? latin1(await load(longest)) : '';
    const kind = kinds.find(({ signature = '' }) => start.startsWith(signature));
    if (!kind) continue;
    if (chunk.size <= room) {
      room -= chunk.size;
      loaded.push({ kind, chunk, body: await load(chunk.size) });
    } else if (step === 'read') {
      const message = `the "${chunk.id}" chunk is past the limit of 8 MiB of embedded data; its bytes are kept, and follow no edit`;
      warnings.push({ code: 'embedded-unreadable', message, offset: chunk.offset });
    }
  }
  return loaded;
}
