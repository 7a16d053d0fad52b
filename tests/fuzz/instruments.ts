// Seeds for the readers of instruments, and what each mutation goes through.
import { MemorySink, MemorySource, emptyMetadata } from '../../shared/index.ts';
import { formatSfz } from '../../shared/instruments/presets.ts';
import { parseSfz, samplePath, withRegion } from '../../shared/instruments/sfz-read.ts';
import { readSoundFont } from '../../shared/instruments/soundfont-read.ts';
import { writeSoundFont } from '../../shared/instruments/soundfont-write.ts';
import { DEFAULT_INSTRUMENT } from '../../shared/model/metadata.ts';
import { written } from '../support/audio.ts';

const FRAMES = 60;
const common = { ...DEFAULT_INSTRUMENT, turn: 1, turns: 1, frames: FRAMES, sampleRate: 8000 };
const ZONES = [
  { ...common, sample: 'a b.wav', channels: 1, highNote: 60, detune: -7, loop: { start: 9, end: 50, mode: 'forward' } },
  { ...common, sample: 'c.wav', channels: 2, lowNote: 61, lowVelocity: 40, gain: -3, loop: null },
];

export const SFZ_SEEDS = [
  formatSfz(ZONES),
  `#define $K c#4\n#include "more.sfz"\n<control>default_path=s\\ octave_offset=1 /* x */\n<master>tune=70 transpose=-2
   <group>loop_mode=loop_sustain loop_type=alternate // y\n<region>key=$K sample=$K.wav loop_start=3 loop_end=40`,
].map((text) => Buffer.from(text));

export const soundFontSeeds = () =>
  Promise.all(
    [16, 24].map(async (bits) => {
      const sink = new MemorySink();
      await writeSoundFont(sink, { name: 'Seed', zones: ZONES, bits }, async ({ channels }) =>
        new Float64Array(FRAMES * channels).fill(0.25),
      );
      return Buffer.from(sink.bytes);
    }),
  );

/** Now and then the file includes itself. What a region says must fit a WAV. */
export async function unpackSfz(file, random) {
  const text = file.toString();
  const included = random(20) ? '<global>volume=-3' : text;
  for (const region of parseSfz(text, () => included).regions.slice(0, 4)) {
    samplePath(region);
    await written({ container: 'wav' }, new Float64Array(FRAMES), withRegion(emptyMetadata(), region, FRAMES));
  }
}

export async function unpackSoundFont(file) {
  const { bits, zones } = await readSoundFont(new MemorySource(file));
  for (const { read, sampleRate, channels, instrument, loop } of zones.slice(0, 4)) {
    const format = { container: 'wav', encoding: `pcm${bits}`, sampleRate, channels };
    await written(format, await read(), { instrument, loops: loop ? [loop] : [] });
  }
}
