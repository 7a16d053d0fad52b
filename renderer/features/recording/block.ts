export interface Format {
  channels: number;
  sampleRate: number;
}

/** About 10 ms of the input. */
export interface Block extends Format {
  /** Interleaved. */
  samples: Float32Array;
  /** When it was captured, in milliseconds from any fixed moment. */
  time: number;
}

export const framesOf = ({ samples, channels }: Block): number => samples.length / channels;

export function peaksOf({ samples, channels }: Block): Float32Array {
  const peaks = new Float32Array(channels);
  for (let index = 0; index < samples.length; index++)
    peaks[index % channels] = Math.max(peaks[index % channels], Math.abs(samples[index]));
  return peaks;
}
