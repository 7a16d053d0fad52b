// Each slice of a file gets the further fields of its chunks. A table of all its markers is cut down to the slice's own, so
// that no slice costs as much as the whole table.
import { chunkBytes } from '../iff/header.ts';
import { subChunks } from '../iff/sub-chunks.ts';
import { concatBytes, latin1, uint32At } from '../io/bytes.ts';
import { isLoaded } from '../io/pieces.ts';
import { describeChunk } from '../model/describe.ts';
import { groupBy } from '../model/group-by.ts';
import type { Marker } from '../model/metadata.ts';
import type { AudioDocument, LossSink, VendorChunk } from './document.ts';
import { chapters } from './embedded/chapters.ts';
import type { EmbeddedKind, SliceBody } from './embedded/kind.ts';
import { describedBy, forgiving } from './embedded/read.ts';
import { loadEmbedded } from './embedded/table.ts';
import { listHasResidue } from './wav/marker-list.ts';

const MAX_REPEATED_BYTES = 4096;
const MAX_REPEATED_MARKERS = 32;

type ResidueOfSlice = (markers: readonly Marker[]) => VendorChunk[];

/** `LIST/adtl`, whose entries each start with the id of their cue. */
function ownEntries(chunk: VendorChunk, list: Uint8Array, all: readonly Marker[], report: LossSink): ResidueOfSlice {
  const entries = subChunks(list, true).filter(({ body }) => body.length >= 4);
  const byCue = groupBy(entries, ({ body }) => uint32At(body, 0, true));
  const ids = new Set(all.map(({ id }) => id));
  if ([...byCue.keys()].some((id) => !ids.has(id)))
    report.add('dropped', 'the labels and notes that belong to no marker are not repeated in the slices');
  return (markers) => {
    const own = markers.flatMap(({ id }) => byCue.get(id) ?? []);
    const body = concatBytes([list.subarray(0, 4), ...own.map((entry) => chunkBytes(entry.id, entry.body, true))]);
    return listHasResidue(body, true, markers) ? [{ ...chunk, size: body.length, body }] : [];
  };
}

/** Gives the residue for a slice with these markers. What is too large to repeat in every slice is reported. */
function sliceResidue({ residue, metadata }: AudioDocument, report: LossSink): ResidueOfSlice {
  const parts = residue.flatMap((chunk): ResidueOfSlice | [] => {
    const { id, size, body } = chunk;
    if (size <= MAX_REPEATED_BYTES) return () => [chunk];
    if (id === 'LIST' && isLoaded(body) && latin1(body, 0, 4) === 'adtl')
      return ownEntries(chunk, body, metadata.markers, report);
    report.add('dropped', `the further fields of ${describeChunk(chunk)} are too large to repeat in every slice`);
    return [];
  });
  return (markers) => parts.flatMap((part) => part(markers));
}

/** Gives the document as a slice with these markers is to see it. */
export async function sliceDocuments(
  document: AudioDocument,
  report: LossSink,
): Promise<(markers: readonly Marker[]) => AudioDocument> {
  const { vendorChunks, id3, metadata, source } = document;
  const residueFor = sliceResidue(document, report);
  if (metadata.markers.length <= MAX_REPEATED_MARKERS)
    return (markers) => ({ ...document, residue: residueFor(markers) });

  // What cannot be read stays whole, and planning warns of it.
  const subsetsOf = (kind: EmbeddedKind, body: Uint8Array): SliceBody | undefined =>
    forgiving('', null, [], () => kind.forSlices?.(body, describedBy(document)));
  const embedded = await loadEmbedded(source, vendorChunks, 'update', []);
  const bodies = new Map(embedded.map(({ chunk, kind, body }) => [chunk, subsetsOf(kind, body)]));
  const tagFor = id3 && subsetsOf(chapters, id3);
  const oldPositions = new Map(metadata.markers.map(({ id, position }) => [id, position]));
  return (markers) => {
    // A marker that the user has moved is still that of the entry at its old position.
    const positions = [...new Set(markers.flatMap(({ id }) => oldPositions.get(id) ?? []))];
    const chunks = vendorChunks.map((chunk) => {
      const body = bodies.get(chunk)?.(positions);
      return body ? { ...chunk, size: body.length, body } : chunk;
    });
    return { ...document, residue: residueFor(markers), vendorChunks: chunks, id3: tagFor?.(positions) ?? id3 };
  };
}
