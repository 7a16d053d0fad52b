import { readHeader } from '../../codecs/mp3/header.ts';
import type { ContainerFormat } from '../document.ts';
import { LOSSY_TRAITS } from '../lossy-traits.ts';
import { planMp3 } from './write.ts';

export const MP3_FORMAT: ContainerFormat = {
  traits: { mp3: LOSSY_TRAITS.mp3 },
  sniff: (header) => readHeader(header, 0) !== null,
  read: async (source, start, options) => (await import('./read.ts')).readMp3(source, start, options),
  // The command line loads the writer at this call.
  plan: (content) => planMp3(content),
  needsId3: () => true,
  parts: async (source, track) => (await import('./read.ts')).listParts(source, track),
};
