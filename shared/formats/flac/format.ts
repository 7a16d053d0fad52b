import { readPacketHeader } from '../../codecs/flac/packet-header.ts';
import { latin1 } from '../../io/bytes.ts';
import type { ContainerFormat } from '../document.ts';
import { MAGIC } from './blocks.ts';
import { FLAC_TRAITS } from './traits.ts';
import { planFlac } from './write.ts';

export const FLAC_FORMAT: ContainerFormat = {
  traits: FLAC_TRAITS,
  // A stream that was joined midway starts with a packet.
  sniff: (header) => latin1(header, 0, 4) === MAGIC || readPacketHeader(header, 0) !== null,
  // Reading decodes a few packets, so it brings the kernels with it.
  read: async (source, start, options) => (await import('./read.ts')).readFlac(source, start, options),
  // The command line loads the writer at this call.
  plan: (content) => planFlac(content),
  needsId3: () => false,
  parts: async (source, track) => (await import('./read.ts')).listParts(source, track),
};
