// The instruments that are text, and name their samples: SFZ, and Decent Sampler's XML.
import { safeStem } from '../export/file-names.ts';
import { RELEASE_SECONDS, type SampleZone } from './zone.ts';

/** An SFZ has no quoting. `=` would start an opcode, `$` a variable and `//` a comment, and players trim runs of spaces. */
export const sfzSafeStem = (text: string): string =>
  safeStem(text)
    .replace(/[=$]|#(?=define|include)/g, '_')
    .replace(/\s+/g, ' ');

type Settings = Record<string, string | number | false>;

const given = (settings: Settings): [string, string | number][] =>
  Object.entries(settings).flatMap(([name, value]) => (value === false ? [] : [[name, value]]));

export function formatSfz(zones: readonly SampleZone[]): string {
  const regions = zones.map((zone) => {
    const { loop, turns } = zone;
    const opcodes = given({
      lokey: zone.lowNote,
      hikey: zone.highNote,
      pitch_keycenter: zone.rootNote,
      tune: zone.detune !== 0 && zone.detune,
      lovel: zone.lowVelocity,
      hivel: zone.highVelocity,
      volume: zone.gain !== 0 && zone.gain,
      seq_length: turns > 1 && turns,
      seq_position: turns > 1 && zone.turn,
      loop_mode: loop ? 'loop_continuous' : 'no_loop',
      loop_type: !!loop && loop.mode !== 'forward' && (loop.mode === 'alternating' ? 'alternate' : 'backward'),
      loop_start: !!loop && loop.start,
      loop_end: !!loop && loop.end - 1,
    });
    // The name has a line of its own, as it may hold spaces.
    return `<region>\nsample=${zone.sample}\n${opcodes.map((opcode) => opcode.join('=')).join(' ')}\n`;
  });
  return [`<global>\nampeg_release=${RELEASE_SECONDS}\n`, '<group>\n', ...regions].join('\n');
}

const escaped = (value: string | number): string =>
  String(value).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

export function formatDecentSampler(zones: readonly SampleZone[]): string {
  const samples = zones.map((zone) => {
    const { loop, turns } = zone;
    const attributes = given({
      path: zone.sample,
      rootNote: zone.rootNote,
      loNote: zone.lowNote,
      hiNote: zone.highNote,
      loVel: zone.lowVelocity,
      hiVel: zone.highVelocity,
      tuning: zone.detune !== 0 && zone.detune / 100,
      volume: zone.gain !== 0 && `${zone.gain}dB`,
      seqMode: turns > 1 && 'round_robin',
      seqLength: turns > 1 && turns,
      seqPosition: turns > 1 && zone.turn,
      loopEnabled: String(loop !== null),
      loopStart: !!loop && loop.start,
      loopEnd: !!loop && loop.end - 1,
    });
    return `      <sample ${attributes.map(([name, value]) => `${name}="${escaped(value)}"`).join(' ')}/>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<DecentSampler minVersion="1.0.0">',
    `  <groups release="${RELEASE_SECONDS}">`,
    '    <group>',
    ...samples,
    '    </group>',
    '  </groups>',
    '</DecentSampler>',
    '',
  ].join('\n');
}
