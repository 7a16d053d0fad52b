import type { HeardNote } from '../../../shared/ipc/instruments.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import type { FoundFile } from '../../files/find-audio.ts';
import { forEachFile, withPartDone } from '../for-each-file.ts';
import { EXAMINE_NOTE_TASK } from '../instruments/examine.ts';
import { makeInstrument } from '../instruments/make.ts';
import { unpackInstrument } from '../instruments/unpack.ts';
import { reasonOf } from '../table/read.ts';

async function examineNotes(files: FoundFile[], control: JobControl = {}): Promise<HeardNote[]> {
  const { outcomes } = await forEachFile(EXAMINE_NOTE_TASK, files, {}, withPartDone(control));
  throwIfCancelled(control);
  return outcomes.map(({ value, error }) => (error ? reasonOf(error) : { pitch: value.pitch, level: value.level }));
}

export const instrumentJobs = { examineNotes, makeInstrument, unpackInstrument };
