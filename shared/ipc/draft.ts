import { z } from 'zod';
import { packedListSchema } from '../model/edit-list-schema.ts';
import { exportOptionsSchema } from '../model/export-options.ts';
import { metadataSchema } from '../model/schema.ts';
import { handle } from './request.ts';

export const exportOptions = exportOptionsSchema();

export const draftSchema = z.strictObject({
  // Edits that the first release stored have neither.
  base: z.optional(handle),
  audio: z.nullable(packedListSchema).default(null),
  metadata: metadataSchema(),
  removedChunks: z.array(z.string()),
  options: exportOptions,
});
