import { z } from 'zod';
import type { InstrumentResult } from '../instruments/map.ts';
import type { NoteFile } from '../instruments/roots.ts';
import { INSTRUMENT_FORMATS } from '../instruments/zone.ts';
import type { ExportResult } from '../model/export.ts';
import { exportOptions } from './draft.ts';
import { handle, takes, task } from './request.ts';

/** What a file's audio says of its place, or why it cannot be read. */
export type HeardNote = Pick<NoteFile, 'pitch' | 'level'> | string;

const rows = { folder: handle, task, files: z.array(z.string()) };

/** A reply of null means that the user cancelled the system's dialog. */
export const instrumentRequests = {
  examineNotes: takes(z.strictObject(rows)).replies<HeardNote[]>(),
  /** Asks for the instrument's name, except in a dry run. */
  makeInstrument: takes(
    z.strictObject({ ...rows, format: z.enum(INSTRUMENT_FORMATS), options: exportOptions, dryRun: z.boolean() }),
  ).replies<InstrumentResult | null>(),
  /** Asks for the instrument and the folder, and opens the folder. */
  unpackInstrument: takes(z.strictObject({ task })).replies<ExportResult[] | null>(),
};
