// Reads the regions of an SFZ file.
import { EarmarkError } from '../errors.ts';
import { MEBIBYTE } from '../limits.ts';
import { DEFAULT_INSTRUMENT, type Metadata } from '../model/metadata.ts';
import { readNote } from '../model/notes.ts';
import { tunedInstrument } from './zone.ts';

export type Opcodes = Record<string, string | undefined>;

const MAX_INCLUDE_DEPTH = 8;
const MAX_TEXT_LETTERS = 32 * MEBIBYTE;
/** From the widest in. Each starts afresh those inside it. */
const HEADERS = ['control', 'global', 'master', 'group', 'region'];
const OTHER_NAMES: Opcodes = {
  loopmode: 'loop_mode',
  loopstart: 'loop_start',
  loopend: 'loop_end',
  looptype: 'loop_type',
  pitch: 'tune',
};
const KEPT =
  /^(sample|default_path|(note|octave)_offset|(lo|hi)(key|vel)|pitch_keycenter|tune|transpose|volume|offset|end|loop_(mode|type|start|end)|seq_(length|position))$/;

/** The text with its comments gone, its includes in place and its variables replaced. */
function expanded(text: string, include: (name: string) => string): string {
  const variables = new Map<string, string>();
  const parts: string[] = [];
  let letters = 0;
  // A variable's name may run on into other text, so the longest that fits counts.
  const substituted = (line: string): string =>
    line.replace(/\$\w{1,64}/g, (word) => {
      for (let end = word.length; end > 1; end--)
        if (variables.has(word.slice(0, end))) return variables.get(word.slice(0, end)) + word.slice(end);
      return word;
    });
  function add(own: string, depth: number): void {
    for (const piece of own
      .replace(/\/\/.*|\/\*[^]*?(\*\/|$)/g, ' ')
      .split(/(#include[ \t]+"[^"\r\n]*"|#define[ \t]+\$\w+[ \t]+\S+)/)) {
      const [, name, value] = /^#define\s+(\S+)\s+(\S+)$/.exec(piece) ?? [];
      const included = /^#include\s+"(.*)"$/.exec(piece)?.[1];
      if (depth > MAX_INCLUDE_DEPTH || (letters += piece.length + 1) > MAX_TEXT_LETTERS)
        throw new EarmarkError('limit', 'its includes go on without end');
      if (name !== undefined) variables.set(name, value);
      else if (included !== undefined) add(include(substituted(included).replaceAll('\\', '/')), depth + 1);
      else parts.push(substituted(piece));
    }
  }
  add(text, 0);
  return parts.join('\n');
}

/** Each region has what it inherits too. `others` names the opcodes that a WAV has no place for. */
export function parseSfz(text: string, include: (name: string) => string): { regions: Opcodes[]; others: string[] } {
  const regions: Opcodes[] = [];
  const others = new Set<string>();
  let scopes: Opcodes[] = [];
  let current: Opcodes = {};
  const pieces = expanded(text, include).split(/(<\w+>|(?<![^\s>])\w+=)/);
  for (let index = 1; index < pieces.length; index += 2) {
    const token = pieces[index].toLowerCase();
    if (token.startsWith('<')) {
      const depth = HEADERS.indexOf(token.slice(1, -1));
      // A second <control> changes only what it names.
      current = depth < 0 ? {} : (Object.assign({}, ...scopes.slice(0, Math.max(1, depth))) as Opcodes);
      if (depth >= 0) scopes = Object.assign(scopes.slice(0, depth), { [depth]: current });
      if (token === '<region>') regions.push(current);
      continue;
    }
    const written = token.slice(0, -1);
    const name = Object.hasOwn(OTHER_NAMES, written) ? OTHER_NAMES[written]! : written;
    const value = pieces[index + 1].split(/[\r\n]/, 1)[0].trim();
    if (name === 'key') current.lokey = current.hikey = current.pitch_keycenter = value;
    else if (KEPT.test(name)) current[name] = value;
    else others.add(name);
  }
  // A name that starts with a star is a generator's, such as *sine.
  return { regions: regions.filter(({ sample }) => sample && !sample.startsWith('*')), others: [...others] };
}

/** Relative to the SFZ, with slashes. */
export const samplePath = ({ default_path: folder = '', sample }: Opcodes): string =>
  `${folder}${sample}`.replaceAll('\\', '/');

export function numberOf(region: Opcodes, name: string): number | undefined {
  const text = region[name];
  const value = text === undefined ? undefined : (readNote(text) ?? Number(text || NaN));
  if (value === undefined || Number.isFinite(value)) return value;
  throw new EarmarkError('malformed', `${name}=${text} is no number`);
}

/** The sample's own metadata, with the region's ranges, tuning and loop. */
export function withRegion(metadata: Metadata, region: Opcodes, frames: number): Metadata {
  const number = (name: string, otherwise: number): number => numberOf(region, name) ?? otherwise;
  const shift = number('note_offset', 0) + 12 * number('octave_offset', 0);
  const key = (name: string, otherwise: number): number => (name in region ? number(name, 0) + shift : otherwise);
  const usesOwnRoot = region.pitch_keycenter === 'sample';
  const instrument = tunedInstrument(number('tune', 0) + 100 * number('transpose', 0), {
    rootNote: usesOwnRoot
      ? (metadata.instrument ?? DEFAULT_INSTRUMENT).rootNote
      : key('pitch_keycenter', DEFAULT_INSTRUMENT.rootNote),
    lowNote: key('lokey', 0),
    highNote: key('hikey', 127),
    lowVelocity: number('lovel', 1),
    highVelocity: number('hivel', 127),
    gain: number('volume', 0),
  });
  const [own, ...later] = metadata.loops;
  const loops = region.loop_mode ? region.loop_mode.startsWith('loop_') : own !== undefined;
  const [start, end] = [
    number('loop_start', own?.start ?? 0),
    Math.min(frames, number('loop_end', (own?.end ?? frames) - 1) + 1),
  ];
  const mode =
    region.loop_type === 'alternate'
      ? 'alternating'
      : region.loop_type === 'backward'
        ? 'backward'
        : (own?.mode ?? 'forward');
  return { ...metadata, instrument, loops: loops && start < end ? [{ start, end, mode }, ...later] : [] };
}
