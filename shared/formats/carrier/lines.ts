// The carrier's stored form, the same in every container. docs/carrier.md specifies it.
import * as z from 'zod/mini';

import { fromBase64, toBase64 } from '../../io/base64.ts';
import { concatBytes } from '../../io/bytes.ts';
import { checkLimit } from '../../limits.ts';
import { FAMILIES } from '../../model/document.ts';
import type { PartName } from '../../model/metadata.ts';
import { commentSchema } from '../../model/parts/comments.ts';
import { isPlainMarker, markerSchema } from '../../model/parts/markers.ts';
import { count, once } from '../../model/parts/part.ts';
import { sameValue } from '../../model/same-value.ts';
import { CODE_PAGES } from '../../text/code-page.ts';
import { utf8Bytes } from '../../text/decode.ts';
import { BINARY_INFO, LEADER, TRAILER } from '../document.ts';
import { WHOLE_PARTS, type CarrierRecord } from './records.ts';

const VERSION = 1;
const LINES_A_BATCH = 1000;
const PREFIX = 'earmark.';
const MARKER_KEY = `${PREFIX}marker=`;
export const VERSION_KEY = `${PREFIX}version=`;

/** The audio to which the carried positions refer. `frames` is null if it was not known. */
export interface CarriedAudio {
  sampleRate: number;
  frames: number | null;
}

export interface Carrier {
  audio: CarriedAudio | null;
  records: CarrierRecord[];
  unreadableLines: number;
}

/** What a record's `standard` is taken to be where its line leaves it out. */
const nothingStandard = (key: string): unknown =>
  key === 'marker' || key === 'comments'
    ? []
    : key === 'tag'
      ? ''
      : (WHOLE_PARTS.get(key as PartName)?.default() ?? null);

function formatRecord(record: CarrierRecord): string {
  if (!('standard' in record)) {
    const value = JSON.stringify(record.value, (_, item: unknown) =>
      item instanceof Uint8Array ? toBase64(item) : item,
    );
    return `${PREFIX}${record.key}=${value}\n`;
  }
  const standard = sameValue(record.standard, nothingStandard(record.key))
    ? ''
    : `\t${JSON.stringify(record.standard)}`;
  return `${PREFIX}${record.key}=${JSON.stringify(record.value)}${standard}\n`;
}

export function formatCarrier(records: readonly CarrierRecord[], { sampleRate, frames }: CarriedAudio): Uint8Array {
  const parts = [utf8Bytes(`${VERSION_KEY}${VERSION}\n${PREFIX}audio=${JSON.stringify({ sampleRate, frames })}\n`)];
  // In batches, so that the lines of many markers are never all in memory as text.
  for (let at = 0; at < records.length; at += LINES_A_BATCH) {
    parts.push(
      utf8Bytes(
        records
          .slice(at, at + LINES_A_BATCH)
          .map(formatRecord)
          .join(''),
      ),
    );
  }
  return concatBytes(parts);
}

const base64 = (): z.ZodMiniType => z.pipe(z.string(), z.transform(fromBase64));
const chunkId = (): z.ZodMiniType =>
  z.string().check(z.refine((id) => /^[^\u0100-\uffff]{4}$/.test(id) || [LEADER, TRAILER, BINARY_INFO].includes(id)));
const bothSides = (schema: z.ZodMiniType): z.ZodMiniType => z.object({ value: schema, standard: schema });
const audioSchema = once(() => z.object({ sampleRate: z.number(), frames: z.nullable(z.number()) }));

const RECORD_SCHEMAS: Record<string, () => z.ZodMiniType> = {
  marker: once(() => z.object({ value: z.nullable(markerSchema()), standard: z.array(markerSchema()) })),
  comments: once(() => bothSides(z.array(commentSchema()))),
  tag: once(() => z.object({ value: z.object({ name: z.string(), text: z.string() }), standard: z.string() })),
  ...Object.fromEntries([...WHOLE_PARTS].map(([key, part]) => [key, once(() => bothSides(part.schema()))])),
  chunk: once(() => z.object({ value: z.object({ id: chunkId(), family: z.enum(FAMILIES), data: base64() }) })),
  guess: once(() => z.object({ value: z.object({ page: z.enum(CODE_PAGES), words: z.array(z.string()) }) })),
  ids: once(() => z.object({ value: z.array(z.tuple([z.string(), count()])) })),
  id3: once(() => z.object({ value: base64() })),
};

export const isCarrierLine = (line: string): boolean => /^earmark\.\w+=/.test(line);

/** Whether text starts as a carrier of a version that we read. */
export const isReadableCarrier = (text: string): boolean => text.startsWith(`${VERSION_KEY}${VERSION}\n`);

/** Refuses too many markers before their lines are parsed, which would take seconds. */
function checkMarkerCount(text: string): void {
  const start = `\n${MARKER_KEY}{`;
  for (let count = 1, at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1))
    checkLimit('markers', count++);
}

/** Reads the lines that follow the version's. */
export function parseCarrier(text: string): Carrier {
  const carrier: Carrier = { audio: null, records: [], unreadableLines: 0 };
  checkMarkerCount(text);
  for (const line of text.split('\n').slice(1)) {
    if (line === '') continue;
    const key = line.startsWith(MARKER_KEY) ? 'marker' : line.slice(PREFIX.length, line.indexOf('='));
    try {
      const [start, tab] = [PREFIX.length + key.length + 1, line.indexOf('\t')];
      const value: unknown = JSON.parse(tab < 0 ? line.slice(start) : line.slice(start, tab));
      const standard: unknown = tab < 0 ? nothingStandard(key) : JSON.parse(line.slice(tab + 1).split('\t', 1)[0]);
      if (key === 'audio') carrier.audio = audioSchema().parse(value);
      else if (key === 'marker' && tab < 0 && isPlainMarker(value)) carrier.records.push({ key, value, standard: [] });
      else {
        const parsed = RECORD_SCHEMAS[key]().parse({ value, standard }) as object;
        carrier.records.push({ key, ...parsed } as CarrierRecord);
      }
    } catch {
      // One bad line costs only its own item. Past a few, the text is no carrier of ours.
      if (++carrier.unreadableLines >= 1000) break;
    }
    // A marker has up to three records: itself, its comments, and a loop's stand-in.
    checkLimit('markers', Math.floor(carrier.records.length / 3));
  }
  return carrier;
}
