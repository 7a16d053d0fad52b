// The filters, as second-order sections from the bilinear transform, which is exact at the stated frequency.
// It loads no kernel, so that the window can draw a filter's curve.

/** b0, b1, b2, a1 and a2, where a0 is 1. */
export type Section = [number, number, number, number, number];

export interface Filter {
  shape: 'highpass' | 'lowpass' | 'eq' | 'low-shelf' | 'high-shelf' | 'notch';
  frequency: number;
  /** In decibels an octave. */
  slope?: number;
  /** In decibels. A notch without one removes its frequency altogether. */
  gain?: number;
  q?: number;
}

export const DECIBELS_AN_ORDER = 6;

/** The factors of 1, s and s squared, where s is i at the filter's frequency. */
type Polynomial = [number, number, number];
type Prototype = [numerator: Polynomial, denominator: Polynomial];

function butterworth(order: number, isHigh: boolean): Prototype[] {
  const pairs = Array.from({ length: order >> 1 }, (_, pair): Prototype => {
    const damping = 2 * Math.sin((Math.PI * (2 * pair + 1)) / (2 * order));
    return [isHigh ? [0, 0, 1] : [1, 0, 0], [1, damping, 1]];
  });
  return order % 2 === 0 ? pairs : [...pairs, [isHigh ? [0, 1, 0] : [1, 0, 0], [1, 1, 0]]];
}

/** The bell and the shelves are those of the Audio EQ Cookbook, so `q` means what it does in other programs. */
function prototypesOf({ shape, slope = 24, gain, q = Math.SQRT1_2 }: Filter): Prototype[] {
  const a = 10 ** ((gain ?? -Infinity) / 40);
  const shelf = Math.sqrt(a) / q;
  // prettier-ignore
  switch (shape) {
    case 'highpass':
    case 'lowpass': return butterworth(slope / DECIBELS_AN_ORDER, shape === 'highpass');
    case 'eq': return [[[1, a / q, 1], [1, 1 / (a * q), 1]]];
    case 'low-shelf': return [[[a * a, a * shelf, a], [1, shelf, a]]];
    case 'high-shelf': return [[[a, a * shelf, a * a], [a, shelf, 1]]];
    case 'notch': return [[[1, (a * a) / q, 1], [1, 1 / q, 1]]];
  }
}

/** The frequency lies below half the rate. */
export function sectionsOf(filter: Filter, sampleRate: number): Section[] {
  const k = Math.tan((Math.PI * filter.frequency) / sampleRate);
  return prototypesOf(filter).map((prototype) => {
    const isFirstOrder = prototype[1][2] === 0;
    const [[b0, b1, b2], [a0, a1, a2]] = prototype.map(([p0, p1, p2]) =>
      isFirstOrder
        ? [p0 * k + p1, p0 * k - p1, 0]
        : [p0 * k * k + p1 * k + p2, 2 * (p0 * k * k - p2), p0 * k * k - p1 * k + p2],
    );
    return [b0 / a0, b1 / a0, b2 / a0, a1 / a0, a2 / a0];
  });
}

/** The gain in decibels. */
export function responseAt(sections: readonly Section[], hertz: number, sampleRate: number): number {
  const angle = (2 * Math.PI * hertz) / sampleRate;
  const size = (p0: number, p1: number, p2: number): number =>
    Math.hypot(p1 + (p0 + p2) * Math.cos(angle), (p0 - p2) * Math.sin(angle));
  return sections.reduce((sum, [b0, b1, b2, a1, a2]) => sum + 20 * Math.log10(size(b0, b1, b2) / size(1, a1, a2)), 0);
}

/** The frames in which the slowest ringing falls by a factor of e. */
export function decayFrames(sections: readonly Section[]): number {
  const radii = sections.map(([, , , a1, a2]) => {
    const discriminant = a1 * a1 - 4 * a2;
    return discriminant < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(discriminant)) / 2;
  });
  return -1 / Math.log(Math.max(...radii));
}
