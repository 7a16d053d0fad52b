// Working out how a file differs from the one that edits were made on.
import type { DiskChange, FileFacts, Timing } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { Baseline } from './recovery.ts';
import type { DocumentServices } from './services.ts';
import { forJobs, type DescribedFile, type Source } from './source.ts';

export const timingOf = ({ track }: FileFacts): Timing => ({
  frames: track.frames,
  sampleRate: track.format.sampleRate,
});

export function baselineOf({ file: { stamp, facts }, fingerprint }: Source): Baseline {
  const chunks = facts.vendorChunks.map(({ key, id, size }) => ({ key, id, size }));
  return { stamp, metadata: facts.metadata, chunks, fingerprint: fingerprint?.length ? fingerprint : null };
}

/** All that is still known of a file as it was. Edits that early releases stored have no baseline. */
export interface EarlierFile {
  id: number;
  stamp: string;
  timing: Timing;
  baseline: Baseline | null;
  source: Source | null;
}

export async function compareFiles(
  { jobs }: Pick<DocumentServices, 'jobs'>,
  { id, stamp, timing, baseline, source }: EarlierFile,
  now: DescribedFile,
  control?: JobControl,
): Promise<DiskChange> {
  const { metadata = null, chunks = [], fingerprint = null } = baseline ?? {};
  const kept = source && !source.lost ? source.location : null;
  const relation = await jobs.run(
    'compareAudio',
    {
      before: { stamp, timing, metadata, fingerprint, file: kept?.path === now.path ? null : kept },
      now: { ...forJobs(now), metadata: now.facts.metadata },
    },
    control,
  );
  return { before: { source: id, timing, metadata, chunks }, ...relation };
}
