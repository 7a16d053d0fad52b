// Cells that are found by listening to a file: its best loop, and its root note.
import type { ProposedCells } from '../../../shared/ipc/folders.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { tuningFor } from '../../../shared/model/notes.ts';
import type { FoundFile } from '../../files/find-audio.ts';
import type { FileTask } from '../file-task.ts';
import { findLoops } from '../loops.ts';
import { findPitch } from '../pitch-and-tempo.ts';

type Proposal = Omit<ProposedCells, 'file'>;

async function proposeLoop(path: string, control: JobControl): Promise<Proposal> {
  const { candidates, reason, hasBetterLoop } = await findLoops({ path }, control);
  const best = candidates.at(0);
  if (!best) return { cells: {}, remark: reason?.message ?? 'it has no loop' };
  if (hasBetterLoop) return { cells: {}, remark: 'its own loop is no less clean than the best that was found' };
  const remark = best.clean ? null : 'its best loop is not clean, and needs a crossfade';
  return { cells: { loop: `${best.start}..${best.end}`, loopMode: 'forward' }, remark };
}

async function proposeRootNote(path: string, control: JobControl): Promise<Proposal> {
  const pitch = await findPitch({ path }, control);
  const tuning = pitch === null ? null : tuningFor(pitch);
  if (!tuning) return { cells: {}, remark: 'it has no clear pitch' };
  return { cells: { rootNote: String(tuning.rootNote), detune: String(tuning.detune) }, remark: null };
}

export const PROPOSE_CELLS_TASK: FileTask<FoundFile, 'loop' | 'rootNote', Proposal> = {
  name: 'proposeCells',
  readsAudio: true,
  run: ({ path }, wanted, control) => (wanted === 'loop' ? proposeLoop : proposeRootNote)(path, control),
};
