import { CAPTURE } from '../../codecs/ogg/page.ts';
import { latin1 } from '../../io/bytes.ts';
import type { ContainerFormat } from '../document.ts';
import { LOSSY_TRAITS } from '../lossy-traits.ts';
import { planOgg } from './write.ts';

export const OGG_FORMAT: ContainerFormat = {
  traits: { ogg: LOSSY_TRAITS.ogg, opus: LOSSY_TRAITS.opus },
  sniff: (header) => latin1(header, 0, 4) === CAPTURE,
  read: async (source, start, options) => (await import('./read.ts')).readOgg(source, start, options),
  // The command line loads the writer at this call.
  plan: (content) => planOgg(content),
  needsId3: () => false,
  parts: async (source, track) => (await import('./read.ts')).listParts(source, track),
};
