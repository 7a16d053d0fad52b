// Opus states its gains as R128_* in 1/256 dB, for a level 5 dB under ReplayGain's, and should have no REPLAYGAIN_*
// (RFC 7845, section 5.2.1).
import type { Container } from '../../model/audio.ts';
import type { Metadata } from '../../model/metadata.ts';
import type { LossSink } from '../document.ts';

const REFERENCE_DIFFERENCE_DB = 5;
const STEPS_A_DB = 256;

function toOpus([name, text]: [string, string], report: LossSink): [string, string][] {
  if (!/^replaygain_/i.test(name)) return [[name, text]];
  const scope = /^replaygain_(track|album)_gain$/i.exec(name)?.[1].toLowerCase();
  const steps = Math.round((parseFloat(text) - REFERENCE_DIFFERENCE_DB) * STEPS_A_DB);
  if (scope && Math.abs(steps) < 2 ** 15) return [[`r128_${scope}_gain`, String(steps)]];
  report.add('dropped', `the ${name} tag has no place in Opus and is left out`, true);
  return [];
}

function fromOpus([name, text]: [string, string]): [string, string] {
  const scope = /^r128_(track|album)_gain$/i.exec(name)?.[1].toLowerCase();
  if (!scope || !/^[+-]?\d+$/.test(text)) return [name, text];
  return [`replaygain_${scope}_gain`, `${(Number(text) / STEPS_A_DB + REFERENCE_DIFFERENCE_DB).toFixed(2)} dB`];
}

/** The metadata with its gains under the names that players of the new container read. */
export function withGainTags(metadata: Metadata, from: Container, to: Container, report: LossSink): Metadata {
  if ((from === 'opus') === (to === 'opus')) return metadata;
  const tags = Object.entries(metadata.tags);
  return {
    ...metadata,
    tags: Object.fromEntries(to === 'opus' ? tags.flatMap((tag) => toOpus(tag, report)) : tags.map(fromOpus)),
  };
}
