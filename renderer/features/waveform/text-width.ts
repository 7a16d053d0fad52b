const MAX_REMEMBERED = 4096;

const widths = new Map<string, number>();

/** The width of text in the waveform's font, cached. Measuring is the largest part of a drawing's script, and the same names recur. */
export function textWidth(context: CanvasRenderingContext2D, text: string): number {
  if (widths.size >= MAX_REMEMBERED) widths.clear();
  const width = widths.get(text) ?? context.measureText(text).width;
  widths.set(text, width);
  return width;
}
