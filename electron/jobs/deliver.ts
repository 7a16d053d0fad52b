// Writes a file for a service or an engine: to a temporary file first, which is decoded, checked, and made again if it misses.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkedFile, checkLimits, DELIVERY } from '../../shared/delivery/table.ts';
import { plannedSize, type ExportPlan } from '../../shared/export/plan.ts';
import { readDocument } from '../../shared/formats/containers.ts';
import { writePieces } from '../../shared/io/pieces.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { ExportOptions } from '../../shared/model/export.ts';
import { TARGETS, type LimitCheck, type TargetName } from '../../shared/model/targets.ts';
import { FileSink } from '../files/file-sink.ts';
import { clearLeftovers } from '../files/leftovers.ts';

/** Each try codes all of the audio. */
const MAX_TRIES = 4;

function report(plan: ExportPlan, target: TargetName, limits: readonly LimitCheck[]): void {
  const { label } = TARGETS[target];
  const missed = limits.filter(({ met }) => !met);
  for (const { name, found, wanted } of missed)
    plan.warnings.push({
      code: 'missed-limit',
      message: `the result is not ready for ${label}: its ${name} is ${found}, and must be ${wanted}`,
      offset: null,
    });
  if (missed.length === 0)
    plan.report.add(
      'changed',
      `the result is ready for ${label}: ${limits.map(({ name, found }) => `${name} ${found}`).join(', ')}`,
      true,
    );
}

/** `write` gives the plan that it followed. Without a `sink` this is a dry run. */
export async function deliver(
  target: TargetName,
  first: ExportPlan,
  write: (plan: ExportPlan, sink: ByteSink) => Promise<ExportPlan>,
  sink: ByteSink | null,
  { signal }: JobControl,
): Promise<{ plan: ExportPlan; limits: LimitCheck[] }> {
  clearLeftovers(tmpdir());
  for (let [next, tries] = [first, 1]; ; tries++) {
    const trial = new FileSink({ name: `a temporary file in ${tmpdir()}`, path: join(tmpdir(), 'trial'), stats: null });
    try {
      const plan = await write(next, trial);
      const written = { seekable: true, size: plannedSize(plan), read: trial.read.bind(trial) };
      const file = checkedFile(await readDocument(written, {}), { signal });
      const limits = await checkLimits(target, file);
      const { correct } = DELIVERY[target];
      const mayCorrect = correct && tries < MAX_TRIES && limits.some(({ met }) => !met);
      const change = mayCorrect ? correct(await file.figures(), plan.options) : null;
      if (change && plan.corrected && (change.steps || isFarFrom(change, plan.options))) {
        next = await plan.corrected(change);
        continue;
      }
      if (sink) await writePieces(written, [{ offset: 0, length: written.size }], sink, 0);
      report(plan, target, limits);
      return { plan, limits };
    } finally {
      trial.abort();
    }
  }
}

const isFarFrom = (change: ExportOptions, options: ExportOptions): boolean =>
  (['loudness', 'truePeak'] as const).some((key) => Math.abs((change[key] ?? 0) - (options[key] ?? 0)) > 0.1);
