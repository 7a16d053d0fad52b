// Items of the model in words, for warnings and the loss report.
import type { Band, Loop, Marker } from './parts/values.ts';

const MAX_QUOTED = 40;

/** Text from a file, shortened and with its control characters escaped. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);
}

export function describeMarker({ name, position, length }: Marker): string {
  return `the ${length > 0 ? 'region' : 'marker'} ${name ? `${quoted(name)} ` : ''}at frame ${position}`;
}

export const describeBand = ({ low, high }: Band): string => `${Number(low.toFixed(1))}..${Number(high.toFixed(1))} Hz`;

export const describeLoop = ({ start, end, mode }: Loop): string => `the ${mode} loop ${start}..${end}`;

export function describeChunk({ id }: { id: string }): string {
  return id.length === 4 ? `the ${quoted(id)} chunk` : `the file's ${id.replace('-', ' ')} data`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
