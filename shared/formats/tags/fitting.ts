// Schemes differ in more than names. ID3 has the tempo where the others have a tag, and a total where they may have two.
import { NO_BYTES } from '../../io/bytes.ts';
import type { Container } from '../../model/audio.ts';
import type { Family } from '../../model/document.ts';
import type { Metadata, Tags, Tempo } from '../../model/metadata.ts';
import { familyOf } from '../capabilities.ts';
import type { AudioDocument, FileContent } from '../document.ts';
import { withBpm } from '../embedded/id3-facts.ts';

const TEMPO_AS_TAG: readonly Family[] = ['flac', 'ogg', 'mp4'];
const TEMPO_IN_ID3: readonly Family[] = ['wav', 'aiff', 'mp3'];
/** Other containers keep the totals apart, so that they come back as they were. */
const TOTAL_IN_NUMBER: readonly Family[] = ['mp3', 'mp4'];
const TOTALS = { track: ['tracktotal', 'totaltracks'], discnumber: ['disctotal', 'totaldiscs'] };

type Tagging = Pick<FileContent, 'metadata' | 'id3'>;

const without = (tags: Tags, keys: readonly string[]): Tags =>
  Object.fromEntries(Object.entries(tags).filter(([key]) => !keys.includes(key)));

/** A `bpm` tag that only repeats the tempo is not shown, so that no edit leaves the two apart. */
export const withoutTempoCopy = (metadata: Metadata): Metadata =>
  metadata.tempo && metadata.tags.bpm === String(metadata.tempo.bpm)
    ? { ...metadata, tags: without(metadata.tags, ['bpm']) }
    : metadata;

/** Moves a `bpm` tag that is a whole number to the frame for it. */
export function withBpmInId3({ metadata, id3 }: Tagging): Tagging {
  if (!/^[1-9]\d{1,2}$/.test(metadata.tags.bpm ?? '')) return { metadata, id3 };
  const tags = without(metadata.tags, ['bpm']);
  return { metadata: { ...metadata, tags }, id3: withBpm(id3 ?? NO_BYTES, Number(metadata.tags.bpm)) };
}

function withTotals(metadata: Metadata): Metadata {
  let { tags } = metadata;
  for (const [key, names] of Object.entries(TOTALS)) {
    const total = names.map((name) => tags[name]).find(Boolean);
    const copies = names.filter((name) => tags[name] === total);
    if (/^\d+\/\d+$/.test(`${tags[key]}/${total}`)) tags = { ...without(tags, copies), [key]: `${tags[key]}/${total}` };
  }
  return tags === metadata.tags ? metadata : { ...metadata, tags };
}

/** Puts the tempo and the totals where the players of `container` read them. */
export function fittedTags(
  planned: Tagging,
  tempo: Tempo | null | undefined,
  document: AudioDocument,
  container: Container,
): Tagging {
  const family = familyOf(container);
  const isConverted = family !== familyOf(document.container);
  const isNewTempo = tempo?.bpm !== document.metadata.tempo?.bpm;
  const metadata = isConverted && TOTAL_IN_NUMBER.includes(family) ? withTotals(planned.metadata) : planned.metadata;
  const { id3 } = planned;
  if (!tempo) return isConverted && TEMPO_IN_ID3.includes(family) ? withBpmInId3({ metadata, id3 }) : { metadata, id3 };
  if (family === 'mp3' && (isConverted || isNewTempo)) return { metadata, id3: withBpm(id3 ?? NO_BYTES, tempo.bpm) };
  const hadCopy = document.containerMetadata?.tags.bpm !== document.metadata.tags.bpm;
  const needsCopy = isNewTempo || (!metadata.tags.bpm && (isConverted || hadCopy));
  if (!TEMPO_AS_TAG.includes(family) || !needsCopy) return { metadata, id3 };
  return { metadata: { ...metadata, tags: { ...metadata.tags, bpm: String(tempo.bpm) } }, id3 };
}
