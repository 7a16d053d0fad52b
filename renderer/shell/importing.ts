import { Turns } from '../../shared/io/turns.ts';
import type { Input } from '../../shared/ipc.ts';
import { request } from '../services/bridge.ts';
import { explain, notify, reportProblem, say } from '../services/notices.ts';
import { TaskSlot } from '../services/tasks.ts';

/** Files that are dropped together are imported in turn, so that they leave threads for saving. */
const imports = new Turns();

/** Decodes a file through ffmpeg into a new tab, which Save asks a name for. */
export function importFile({ name }: { name: string }, file: Input<'importFile'>['file']): Promise<void> {
  const run = async (): Promise<void> => {
    const warnings = await new TaskSlot().run(`Importing ${name}`, (task) => request('importFile', { task, file }));
    notify({ tone: 'warning', text: `${name}: ${warnings?.map(({ message }) => explain(message)).join(' ')}` });
  };
  return imports.take(run).catch(reportProblem);
}

export async function locateFfmpeg(): Promise<void> {
  const path = await request('locateFfmpeg');
  if (path !== null) say(`Other formats will be imported with ${path}`);
}
