// What the page and the thread that computes a spectrogram agree on.

export const WINDOW_SIZES = [128, 256, 512, 1024, 2048, 4096, 8192, 16_384, 32_768] as const;
export const TILE_COLUMNS = 128;
export const MAX_PROBES = 32;
export const MAX_ROWS = 2048;
/** Of the range that the colours span, in decibels. */
export const LEVEL_LIMITS = { least: -200, most: 20 };
/** A tile's levels are in hundredths of a decibel, where a sine at full scale has 0. */
export const LEVELS_A_DECIBEL = 100;
export const SILENT_LEVEL = -32_768;

/** The frequencies from the bottom of a picture to its top, in cycles a frame. */
export interface FrequencyAxis {
  low: number;
  high: number;
  logarithmic: boolean;
}

/** `TILE_COLUMNS` columns of a spectrogram. Its levels go channel by channel, and row by row from the top. */
export interface TileLayout {
  startFrame: number;
  columnFrames: number;
  /** So many of the first channels. */
  channels: number;
  rows: number;
  axis: FrequencyAxis;
  windowSize: (typeof WINDOW_SIZES)[number];
  /** A column has the greatest levels of so many windows, spread evenly over its frames. */
  probes: number;
}

/** `height` runs from 0 at the bottom to 1 at the top. */
export const frequencyAt = ({ low, high, logarithmic }: FrequencyAxis, height: number): number =>
  logarithmic ? low * (high / low) ** height : low + (high - low) * height;

export const heightOf = ({ low, high, logarithmic }: FrequencyAxis, frequency: number): number =>
  logarithmic ? Math.log(frequency / low) / Math.log(high / low) : (frequency - low) / (high - low);
