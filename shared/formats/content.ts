import type { Warning } from '../errors.ts';
import { speedOf } from '../model/audio-change.ts';
import type { Container } from '../model/audio.ts';
import type { DocumentSummary } from '../model/document.ts';
import { emptyMetadata, type Metadata } from '../model/metadata.ts';
import { withHistoryLine } from '../model/parts/broadcast.ts';
import { statedChannelMask } from '../model/parts/channel-layout.ts';
import { chunkFamilyOf, CONTAINER_TABLE, familyOf, isLossy } from './capabilities.ts';
import { carrierLosses } from './carrier/describe.ts';
import { metadataRecords, type CarrierRecord } from './carrier/records.ts';
import { formatOf } from './containers.ts';
import { withoutSheetMarkers, withUpdatedCueComment } from './cue/comment.ts';
import type { AudioDocument, ContentRequest, FileContent, LossSink } from './document.ts';
import { updateId3 } from './id3-metadata.ts';
import { byteOrderWarnings } from './new-format.ts';
import { withGainTags } from './ogg/gain-tags.ts';
import { planEmbedded } from './plan-embedded.ts';
import { withoutStaleCopies } from './residue.ts';
import { fittedTags } from './tags/fitting.ts';
import { withCover } from './tags/id3/parts.ts';
import { chooseVendorChunks } from './vendor-chunks.ts';

/** WAV's channels are in the order of its mask's bits, and so are those of a container that holds its chunks. */
const needsMaskOrder = (container: Container): boolean => chunkFamilyOf(container) === 'wav';

/**
 * The old channel for each new one, from 0, where the source's layout is in an order that the container cannot state.
 * Null otherwise. An order that only the user's edits have made is meant, and is not undone.
 */
export function channelOrderFor(
  document: DocumentSummary,
  { speakers }: Metadata,
  container: Container,
): number[] | null {
  if (!speakers || !document.metadata.speakers || !needsMaskOrder(container) || needsMaskOrder(document.container))
    return null;
  return [...speakers.keys()].sort((a, b) => (speakers[a] || 2 ** 32) - (speakers[b] || 2 ** 32));
}

function withStatedLayout(
  metadata: Metadata,
  { container, format, change }: ContentRequest,
  report: LossSink,
): Metadata {
  const channelMask = statedChannelMask(metadata.channelMask ?? 0, format.channels);
  const isLost = Boolean(metadata.speakers) && change !== null && needsMaskOrder(container);
  if (isLost)
    report.add(
      'dropped',
      `the channel layout is in an order that ${CONTAINER_TABLE[container].name} cannot state`,
      true,
    );
  const speakers = isLost || channelMask !== null ? null : metadata.speakers;
  return channelMask === metadata.channelMask && speakers === metadata.speakers
    ? metadata
    : { ...metadata, channelMask, speakers };
}

/** The coding history gains a line for each file that is written with other audio (EBU R 98). */
function withCodingHistory(metadata: Metadata, { change, container }: ContentRequest): Metadata {
  const { broadcast } = metadata;
  if (!broadcast || !change) return metadata;
  const { before, after } = change;
  if (!change.samplesChanged && after.encoding === before.encoding && speedOf(change) === 1) return metadata;
  const coding = (isLossy(container) && CONTAINER_TABLE[container].packing) || after.encoding;
  const algorithm = /^(pcm|float)/.test(coding) ? 'PCM' : coding.toUpperCase().replace('MP3', 'MPEG1L3');
  const width = isLossy(container) ? '' : `W=${after.bitsPerSample},`;
  const mode = ['mono', 'stereo'][after.channels - 1] ?? 'multitrack';
  const line = `A=${algorithm},F=${Math.round(after.sampleRate)},${width}M=${mode},T=Earmark`;
  return { ...metadata, broadcast: { ...broadcast, codingHistory: withHistoryLine(broadcast.codingHistory, line) } };
}

/** Whether the source's chunks can stand in the new file. RIFX's are of no use in a RIFF. */
function keepsChunks({ container, structure }: AudioDocument, request: ContentRequest): boolean {
  const isRifx = structure.kind === 'chunked' && structure.root.id === 'RIFX';
  const turnsBytes = isRifx && (!request.copiesAudio || request.format.littleEndian);
  return chunkFamilyOf(request.container) === familyOf(container) && !turnsBytes;
}

/** A FLAC's or an Ogg's pictures make an ID3 tag that no other program has seen, until another container stores it. */
function hasOwnId3({ id3, inner, structure, container }: AudioDocument, target: Container): boolean {
  if (structure.kind === 'ogg') return false;
  if (structure.kind !== 'flac' || target === container) return id3 !== null;
  return Boolean(inner?.id3 ?? structure.leadingId3);
}

/**
 * Works out what a new file holds besides its audio, for `planFile`. With the mode `none`, the request's metadata is
 * what is reported as left out. What the carrier takes is known only from the plan: see `carrierLosses`.
 */
export async function planContent(
  document: AudioDocument,
  request: ContentRequest,
  report: LossSink,
): Promise<{ content: FileContent; warnings: Warning[] }> {
  const { container, format, frames, audioBytes, mode, keepsHeader } = request;
  if (mode === 'none') {
    const id3: CarrierRecord[] = document.id3 ? [{ key: 'id3', value: document.id3 }] : [];
    report.addAll(carrierLosses([...metadataRecords(request.metadata, emptyMetadata()), ...id3], false), true);
  }
  const isRelated = keepsChunks(document.inner ?? document, request);
  const isFresh = mode !== 'all' || !isRelated || (request.asNewFile === true && !keepsHeader);
  const keepsOnlyHeader = isFresh && isRelated && keepsHeader;
  const chosen = await chooseVendorChunks(document, request, isFresh, report);
  const { cover, ...parts } = request.metadata;
  const edited = cover === undefined ? request.metadata : parts;
  const stated = (): Metadata =>
    withCodingHistory(
      withStatedLayout(withGainTags(edited, document.container, container, report), request, report),
      request,
    );
  const { vendorChunks, placedIds, warnings, ...planned } =
    mode === 'none'
      ? { metadata: emptyMetadata(), id3: null, vendorChunks: chosen, placedIds: undefined, warnings: [] }
      : await planEmbedded(
          document,
          { ...request, metadata: withUpdatedCueComment(stated(), document, request, report) },
          chosen,
          report,
        );
  if (cover !== undefined && mode !== 'none') planned.id3 = withCover(planned.id3, cover);
  const { metadata, id3 } = mode === 'none' ? planned : fittedTags(planned, edited.tempo, document, container);
  const source = { ...document, metadata: document.containerMetadata ?? document.metadata };
  const { needsId3 } = formatOf(container);
  const { text } = document.inner?.text.guess ? document.inner : document;
  const carriesGuess = text.options.carried !== undefined || familyOf(container) !== familyOf(document.container);
  const content: FileContent = {
    container,
    format,
    frames,
    audioBytes,
    metadata: withoutSheetMarkers(metadata, document, request),
    id3:
      mode === 'none'
        ? null
        : updateId3(id3, document.metadata, metadata, {
            needsId3,
            isAdded: !hasOwnId3(document, container),
            textEncoding: text.id3CodePage,
            corrected: (copy) => text.corrected(copy),
          }),
    vendorChunks: await withoutStaleCopies(document, request, metadata, vendorChunks, report),
    textOptions: { carried: text.guess },
    carriedGuess: carriesGuess ? text.guess : undefined,
    placedIds,
    change: request.change,
    carry: mode === 'all',
    original: keepsOnlyHeader
      ? { ...document, metadata: emptyMetadata(), id3: null }
      : isFresh
        ? null
        : (document.inner ?? source),
    wrapper: CONTAINER_TABLE[container].packing && container === document.container ? source : undefined,
    keepsOnlyHeader,
    codecHeaders: request.codecHeaders,
    audioKept: request.copiesAudio,
  };
  return { content, warnings: [...warnings, ...(keepsHeader ? [] : byteOrderWarnings(container, format))] };
}
