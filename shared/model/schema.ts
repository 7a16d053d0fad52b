import * as z from 'zod/mini';
import { demand, EarmarkError } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { coverSchema } from './cover.ts';
import { normalizeMetadata, PARTS, REQUIRED_PARTS, type Metadata, type PartName } from './metadata.ts';
import { isPlainMarker } from './parts/markers.ts';
import { once } from './parts/part.ts';

const PART_SCHEMAS = PARTS.map(([name, part]) => ({
  name,
  schema: once(() => (name in REQUIRED_PARTS ? part.schema() : z.optional(part.schema()))),
  nothing: part.default(),
}));

export const metadataSchema = (): z.ZodMiniType<Metadata, Metadata> =>
  z.object({
    ...Object.fromEntries(PART_SCHEMAS.map(({ name, schema }) => [name, schema()])),
    cover: coverSchema(),
  }) as unknown as z.ZodMiniType<Metadata, Metadata>;

/** Most parts are empty, and building their schemas would take longer than the rest of an edit. */
function checkedPart({ name, schema, nothing }: (typeof PART_SCHEMAS)[number], value: unknown): unknown {
  if (value === null && nothing === null) return null;
  if (Array.isArray(value) && Array.isArray(nothing)) {
    if (value.length === 0) return [];
    if (name === 'markers' && value.findIndex((marker) => !isPlainMarker(marker)) < 0) return value;
  }
  const result = schema().safeParse(value);
  if (result.success) return result.data;
  const path = [name, ...result.error.issues[0].path].join('.');
  throw new EarmarkError('usage', `metadata.${path} is missing or out of range`);
}

/** A caller's metadata in normal form. Throws `usage`, naming the field, for a value that no file could hold. */
export function checkedMetadata(metadata: Metadata): Metadata {
  const checked: Partial<Record<PartName, unknown>> = {};
  for (const part of PART_SCHEMAS) {
    const value = metadata?.[part.name];
    if (value !== undefined || part.name in REQUIRED_PARTS) checked[part.name] = checkedPart(part, value);
  }
  checkLimit('markers', metadata.markers.length);
  const { cover } = metadata;
  demand(cover === undefined || coverSchema().safeParse(cover).success, 'metadata.cover is not Base64');
  return normalizeMetadata({ ...(checked as Metadata), ...(cover !== undefined && { cover }) });
}
