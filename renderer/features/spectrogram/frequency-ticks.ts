const MIN_TICK_PIXELS = 20;

export const formatHertz = (hertz: number): string =>
  hertz >= 1000 ? `${Number((hertz / 1000).toPrecision(3))}k` : String(Number(hertz.toPrecision(3)));

/** Round frequencies between `low` and `high`, far enough apart to be labelled. `yOf` gives the pixel of each. */
export function frequencyTicks(low: number, high: number, yOf: (hertz: number) => number): number[] {
  const rounds = (from: number, factors: number[]): number[] =>
    Array.from({ length: Math.ceil(Math.log10(high / from)) + 1 }, (_, step) =>
      factors.map((factor) => factor * 10 ** (Math.floor(Math.log10(from)) + step)),
    ).flat();
  const apart = (a: number, b: number): boolean => Math.abs(yOf(a) - yOf(b)) >= MIN_TICK_PIXELS;
  if (low > 0) {
    const all = rounds(low, apart(1, 2) ? [1, 2, 5] : [1]).filter((hertz) => hertz > low && hertz < high);
    return apart(1, 10) ? all : all.filter((_, index) => index % 2 === 0);
  }
  const step = rounds(high / 100, [1, 2, 5]).find((hertz) => apart(0, hertz)) ?? Infinity;
  return Array.from({ length: Math.ceil(high / step) - 1 }, (_, index) => (index + 1) * step);
}
