import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeSample } from '../../../shared/sample/music-box.ts';
import { writeSafely } from '../../files/file-sink.ts';
import { findTarget } from '../../files/target.ts';
import { parseDraft } from './drafts.ts';
import { listJobs } from './lists.ts';
import { readingJobs } from './reading.ts';
import { writingJobs } from './writing.ts';

/** A sample that is there already stays: the user may have saved into it. */
async function writeSample(path: string): Promise<void> {
  if (existsSync(path)) return;
  const bytes = await makeSample();
  mkdirSync(dirname(path), { recursive: true });
  await writeSafely(findTarget(path, true), (sink) => sink.write(0, bytes));
}

const isDraft = async (text: string): Promise<boolean> => parseDraft(text) !== null;

/** The file jobs as the window uses them: edits come, and long lists go, as JSON. */
export const documentJobs = { ...readingJobs, ...writingJobs, ...listJobs, writeSample, isDraft };
