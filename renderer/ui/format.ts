const counts = new Intl.NumberFormat('en-US', { maximumFractionDigits: 3 });

export const formatCount = (count: number): string => counts.format(count);

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export function formatBytes(bytes: number): string {
  const rounded = Number(Math.round(bytes).toPrecision(3));
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  if (power === 0) return plural(rounded, 'byte');
  return `${formatCount(rounded / 1000 ** power)} ${['', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export const formatChannels = (channels: number): string => ['mono', 'stereo'][channels - 1] ?? `${channels} channels`;

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const fileNameOf = (path: string): string => path.slice(path.search(/[^\\/]*$/));

export const formatBand = ({ low, high }: { low: number; high: number }): string =>
  `${formatCount(Math.round(low))}–${formatCount(Math.round(high))} Hz`;
