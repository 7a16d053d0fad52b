import type { Command } from 'commander';
import { counted } from '../../../shared/model/describe.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { storeChecksums, verifyChecksums, type ChecksumResult } from '../../jobs/measuring/checksums.ts';
import type { ManyFilesControl, ManyFilesResult } from '../../jobs/measuring/many-files.ts';
import { parseNumber } from '../flags.ts';
import { addManyFilesFlags, printEachFile, progressLine, type ManyFilesFlags } from '../many-files.ts';
import type { RunContext } from '../run-context.ts';
import { complain, EXIT, passedOverLine, print, printList, withProgress } from '../terminal.ts';

const WORDS = { ok: 'ok', mismatch: 'MISMATCH', none: 'no MD5', stored: 'stored', failed: 'failed' };

const resultLines = ({ path, status, md5, storedMd5 }: ChecksumResult): string[] => [
  `${WORDS[status]}: ${path}${status === 'mismatch' ? `: it states ${storedMd5}, but its audio has ${md5}` : ''}`,
];

async function report(
  run: RunContext,
  { json, strict }: ManyFilesFlags & { strict?: boolean },
  work: (control: ManyFilesControl<ChecksumResult>) => Promise<ManyFilesResult<ChecksumResult>>,
): Promise<void> {
  const { files, cancelled } = await printEachFile(run, json, resultLines, work);
  const groups = groupBy(files, (file) => ('error' in file ? 'failed' : file.status));
  if (groups.has('mismatch') || (strict && groups.has('none'))) run.status = EXIT.failed;
  const counts = [...groups].map(([status, group]) => `${group.length} ${WORDS[status]}`);
  if (cancelled) counts.push('then cancelled');
  if (!json && files.length > 1) print([`${counted(files.length, 'file')}: ${counts.join(', ')}`]);
}

async function printManifest(run: RunContext, folder: string, jobs: number | undefined): Promise<void> {
  const { checksumManifest } = await import('../../jobs/measuring/manifest.ts');
  const { text, files, failed, passedOver } = await withProgress(progressLine, (onProgress) =>
    checksumManifest({ folder, jobs }, { signal: run.signal, onProgress }),
  );
  printList(text);
  for (const { error } of failed) complain(error);
  if (passedOver > 0) complain(passedOverLine(passedOver));
  if (files.length + failed.length === 0) complain('found no audio files');
  if (failed.length > 0) run.status = EXIT.failed;
}

export function addChecksumCommands(program: Command, run: RunContext): void {
  const checksum = program
    .command('checksum')
    .description('store or verify the MD5 of the audio, as BWF MetaEdit does, or list that of whole files');
  checksum
    .command('manifest')
    .description('print the MD5 of each whole audio file below a folder, for "md5sum -c" to read there')
    .argument('<folder>')
    .option('--jobs <n>', 'the most threads to use', parseNumber)
    .action((folder: string, { jobs }: ManyFilesFlags) => printManifest(run, folder, jobs));
  addManyFilesFlags(checksum.command('store'))
    .description('save the MD5 in each file that has none, and verify the others')
    .option('--force', 'replace an MD5 that does not match')
    .action((paths: string[], flags: ManyFilesFlags & { force?: boolean }) =>
      report(run, flags, (control) => storeChecksums({ paths, jobs: flags.jobs, force: flags.force }, control)),
    );
  addManyFilesFlags(checksum.command('verify'))
    .description('compare the audio with its stored MD5; a mismatch gives exit status 1')
    .option('--strict', 'fail also for a file that has no MD5')
    .action((paths: string[], flags: ManyFilesFlags & { strict?: boolean }) =>
      report(run, flags, (control) => verifyChecksums({ paths, jobs: flags.jobs }, control)),
    );
}
