// The services and game engines that a file can be made for. What each needs is in shared/delivery.
import type { Container } from './audio.ts';

/** Each with the containers that it takes, the usual one first. */
export const TARGETS = {
  podcast: { label: 'Podcast', containers: ['mp3'] },
  streaming: { label: 'Music streaming', containers: ['flac', 'wav', 'aiff', 'mp3', 'ogg', 'opus'] },
  acx: { label: 'ACX audiobook', containers: ['mp3'] },
  'ebu-r128': { label: 'EBU R 128 broadcast', containers: ['wav', 'rf64', 'flac', 'aiff', 'mp3', 'ogg', 'opus'] },
  godot: { label: 'Godot', containers: ['wav', 'ogg'] },
  'rpg-maker': { label: 'RPG Maker', containers: ['ogg'] },
  gzdoom: { label: 'GZDoom', containers: ['ogg', 'flac'] },
  sdl: { label: 'SDL_mixer', containers: ['ogg', 'flac', 'opus'] },
  source: { label: 'Source engine', containers: ['wav'] },
} satisfies Record<string, { label: string; containers: Container[] }>;

export type TargetName = keyof typeof TARGETS;
export const TARGET_NAMES = Object.keys(TARGETS) as TargetName[];

export const containersFor = (target: TargetName): readonly Container[] => TARGETS[target].containers;

/** Whether a file keeps to one of a target's limits. */
export interface LimitCheck {
  name: string;
  wanted: string;
  found: string;
  met: boolean;
}
