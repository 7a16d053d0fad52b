// Compares sources with the MD5s that their files state, while an export reads them.
import type { AudioSource } from '../audio/sources.ts';
import type { WrittenSamples } from '../audio/write-samples.ts';
import { Md5 } from '../codecs/md5/md5.ts';
import type { Warning } from '../errors.ts';
import { hexOf, storedMd5 } from '../formats/md5.ts';
import type { JobControl } from '../job-control.ts';
import { AudioMd5, type Hasher } from './audio-md5.ts';
import { withSourceName, type Md5Check } from './damage.ts';

type Sources = readonly (AudioSource | undefined)[];

export function portableHasher(): Hasher {
  const md5 = new Md5();
  return { update: (bytes) => void md5.update(bytes), digest: () => hexOf(md5.digest()) };
}

/** Hashes what is left of a source, and gives its damage. A mismatch is named only where no damaged packet explains it. */
export async function finishCheck(check: Md5Check, md5: AudioMd5, { signal }: JobControl): Promise<Warning[]> {
  const actual = await md5.finish({ signal });
  const stated = await storedMd5(check.document, actual);
  const found = md5.warnings.slice(check.document.warnings.length);
  if (stated !== null && stated !== actual && found.length === 0 && !check.document.missingAudio)
    found.push({
      code: 'damaged-audio',
      message: `its audio does not match the MD5 that it states, ${stated}`,
      offset: null,
    });
  return found.map((warning) => ({ ...warning, message: withSourceName(check, warning.message) }));
}

/** Reads each source through, and gives the damage found. */
export async function verifySources(
  checks: readonly Md5Check[],
  createHasher: () => Hasher,
  control: JobControl,
): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const check of checks)
    warnings.push(...(await finishCheck(check, new AudioMd5(check.document, createHasher()), control)));
  return warnings;
}

/** Runs `write` over sources that hash what is read from them in order, so that most exports need no second pass. */
export async function writeVerifying(
  { sources, checks }: { sources: Sources; checks: readonly Md5Check[] },
  write: (sources: Sources) => Promise<WrittenSamples>,
  createHasher: () => Hasher,
  control: JobControl,
): Promise<WrittenSamples> {
  const hashing = [...sources];
  const digests = checks.map(({ number, document }) => {
    const md5 = new AudioMd5(document, createHasher());
    // Audio that is only copied is read as plain bytes, under another track.
    if (sources[number]?.track === document.track) hashing[number] = { ...md5.audio, name: sources[number].name };
    return md5;
  });
  const written = await write(hashing);
  for (const [index, check] of checks.entries())
    written.warnings.push(...(await finishCheck(check, digests[index], control)));
  return written;
}
