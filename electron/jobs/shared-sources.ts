// Sources as they cross threads. All threads share the descriptors of open files.
import type { AudioSource, AudioSources } from '../../shared/audio/sources.ts';
import type { AudioTrack } from '../../shared/model/audio.ts';
import { readAt, type Descriptor } from '../files/descriptor.ts';

export type SharedSource = Descriptor & { size: number; track: AudioTrack };

/** Null if a source has no descriptor, so that other threads cannot read it. */
export function shareSources(sources: AudioSources): (SharedSource | undefined)[] | null {
  const shared: (SharedSource | undefined)[] = [];
  for (const [number, source] of Object.entries(sources)) {
    if (!source) continue;
    const { fd, name = '', size } = source.bytes as AudioSource['bytes'] & Partial<Descriptor>;
    if (fd === undefined) return null;
    shared[Number(number)] = { track: source.track, fd, name, size };
  }
  return shared;
}

export const openSharedSources = (shared: readonly (SharedSource | undefined)[]): (AudioSource | undefined)[] =>
  shared.map(
    (file) =>
      file && {
        track: file.track,
        name: file.name,
        bytes: { seekable: true, size: file.size, read: (offset, target) => readAt(file, offset, target) },
      },
  );
