import { CONTAINERS, type Container, type Encoding } from '../model/audio.ts';
import type { Family } from '../model/document.ts';

export interface ContainerInfo {
  name: string;
  family: Family;
  /** Without the dot. The first is the one that we give new files. */
  extensions: readonly string[];
  /** Those that we write. */
  encodings: readonly Encoding[];
}

const INTEGER = ['pcm8', 'pcm16', 'pcm24', 'pcm32'] as const;
const COMMON = [...INTEGER, 'float32', 'float64', 'ulaw', 'alaw'] as const;
const WAV_ENCODINGS = [...COMMON, 'ima-adpcm', 'ms-adpcm'] as const;

/** What each container can hold. The export dialog, the command line's help and checks, and the tests read this. */
export const CONTAINER_TABLE: Readonly<Record<Container, ContainerInfo>> = {
  aiff: { name: 'AIFF', family: 'aiff', extensions: ['aiff', 'aif'], encodings: INTEGER },
  aifc: { name: 'AIFF-C', family: 'aiff', extensions: ['aifc'], encodings: [...COMMON, 'dvi-adpcm', 'ima4'] },
  au: {
    name: 'AU',
    family: 'au',
    extensions: ['au', 'snd'],
    encodings: [...COMMON, 'g721', 'g723-24', 'g723-40', 'g722'],
  },
  wav: { name: 'WAV', family: 'wav', extensions: ['wav', 'bwf', 'wave'], encodings: WAV_ENCODINGS },
  rf64: { name: 'RF64', family: 'wav', extensions: ['rf64', 'bw64'], encodings: WAV_ENCODINGS },
};

export const AUDIO_EXTENSIONS: readonly string[] = CONTAINERS.flatMap((id) => CONTAINER_TABLE[id].extensions);

/** Other programs read no more channels than this in these encodings. */
export const MOST_CHANNELS: Readonly<Partial<Record<Encoding, number>>> = {
  g721: 1,
  'g723-24': 1,
  'g723-40': 1,
  g722: 1,
  'ima-adpcm': 2,
  'ms-adpcm': 2,
};

export const familyOf = (container: Container): Family => CONTAINER_TABLE[container].family;

/** The container that a name's extension asks for, in any letter case. */
export function containerOfPath(path: string): Container | undefined {
  const extension = /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? '';
  return CONTAINERS.find((id) => CONTAINER_TABLE[id].extensions.includes(extension));
}

export function canWrite(container: Container, encoding: string, channels = 1): boolean {
  const known = CONTAINER_TABLE[container].encodings.find((id) => id === encoding);
  return known !== undefined && channels <= (MOST_CHANNELS[known] ?? Infinity);
}
