import { shallowRef } from 'vue';
import { roundUp } from '../../../shared/io/bytes.ts';
import {
  frequencyAt,
  heightOf,
  LEVELS_A_DECIBEL,
  MAX_ROWS,
  SILENT_LEVEL,
  TILE_COLUMNS,
} from '../../../shared/model/spectrum.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { preferences } from '../../services/preferences.ts';
import { fill, type Surface } from '../../ui/canvas.ts';
import { colourAt, colourLevels } from './colour-map.ts';
import { formatHertz, frequencyTicks } from './frequency-ticks.ts';
import { levelRange, surveyLevels, type LevelRange } from './level-range.ts';
import { frequencyAxis } from './settings.ts';
import { endOfTile, SpectrumTiles, type Phase, type Tile } from './spectrum-tiles.ts';

/** Rows come in steps, so that resizing the window seldom needs new tiles. */
const ROW_STEP = 32;
const LABEL_PIXELS = 14;
/** The picture is dark in either theme. */
export const INK = '#ffffff';
export const BOX_INK = '#7fe3ff';
export const SELECTED_TINT = '#ffffff26';
const SHADE = '#000000a0';

interface Lane {
  channel: number;
  top: number;
  height: number;
}

/** What lies under a point. The level is in decibels: -Infinity in silence, and null until it has been computed. */
export interface Reading {
  frame: number;
  hertz: number;
  level: number | null;
}

const images = new WeakMap<Int16Array, { canvas: OffscreenCanvas; range: string }>();

function imageOf({ levels }: Tile, { floor, ceiling }: LevelRange): OffscreenCanvas {
  const range = `${floor} ${ceiling}`;
  const known = images.get(levels);
  if (known?.range === range) return known.canvas;
  const canvas = known?.canvas ?? new OffscreenCanvas(TILE_COLUMNS, levels.length / TILE_COLUMNS);
  // Kept in memory, as making a texture for each tile would wait for the graphics process.
  canvas
    .getContext('2d', { alpha: false, willReadFrequently: true })
    ?.putImageData(colourLevels(levels, TILE_COLUMNS, floor, ceiling), 0, 0);
  images.set(levels, { canvas, range });
  return canvas;
}

/** Draws a document's spectrogram in lanes of the detail view, and tells what lies under a point of it. */
export class Spectrogram {
  readonly phase = shallowRef<Phase | 'off'>('off');
  /** Another object after each drawing. */
  readonly #drawn = shallowRef<{ lanes: Lane[]; tiles: Tile[] } | null>(null);
  readonly #document: EditorDocument;
  #tiles: SpectrumTiles | null = null;

  constructor(document: EditorDocument) {
    this.#document = document;
  }

  /** Lets go of the tiles, and sends for no more. */
  clear(): void {
    this.#tiles?.dispose();
    this.#tiles = this.#drawn.value = null;
    this.phase.value = 'off';
  }

  draw(surface: Surface, lanes: Lane[]): void {
    const { heard, view, sampleRate, frames } = this.#document;
    const { context, pixelRatio } = surface;
    if (lanes.length === 0 || this.#tiles?.list !== heard) this.clear();
    if (lanes.length === 0) return;
    void surveyLevels(this.#document);
    const range = levelRange(this.#document);
    const tiles = (this.#tiles ??= new SpectrumTiles(this.#document));
    this.phase.value = tiles.update({
      channels: lanes.length,
      rows: Math.min(MAX_ROWS, roundUp(Math.max(1, lanes[0].height * pixelRatio), ROW_STEP)),
      axis: frequencyAxis(sampleRate),
      windowSize: preferences.spectrogramSettings.windowSize,
    });
    this.#drawn.value = { lanes, tiles: tiles.shown };

    fill(surface, colourAt(0), 0, lanes[0].top, surface.width, surface.height - lanes[0].top);
    // Tiles meet on whole device pixels, or a seam would show.
    const xOf = (frame: number): number => Math.round(view.xOf(frame) * pixelRatio) / pixelRatio;
    for (const tile of tiles.shown) {
      const { startFrame, columnFrames, rows } = tile.layout;
      const first = Math.max(0, Math.floor((view.startFrame - startFrame) / columnFrames) - 1);
      const end = Math.min(TILE_COLUMNS, Math.ceil((Math.min(frames, view.endFrame) - startFrame) / columnFrames));
      const [left, right] = [first, end].map((column) => xOf(startFrame + column * columnFrames));
      for (const { channel, top, height } of lanes)
        context.drawImage(
          imageOf(tile, range),
          first,
          channel * rows,
          end - first,
          rows,
          left,
          top,
          right - left,
          height,
        );
    }
    for (const { top } of lanes) fill(surface, `${INK}50`, 0, top, surface.width, 1);
  }

  /** The frequencies, along the right edge. */
  drawAxis(surface: Surface, lanes: Lane[]): void {
    const { context, width } = surface;
    const { sampleRate } = this.#document;
    const axis = frequencyAxis(sampleRate);
    for (const { top, height } of sampleRate > 0 ? lanes : []) {
      const yOf = (hertz: number): number => top + height * (1 - heightOf(axis, hertz / sampleRate));
      for (const hertz of frequencyTicks(axis.low * sampleRate, axis.high * sampleRate, yOf)) {
        const y = Math.round(yOf(hertz));
        if (y < top + LABEL_PIXELS / 2 || y > top + height - LABEL_PIXELS / 2) continue;
        const text = formatHertz(hertz);
        const left = width - 9 - context.measureText(text).width;
        fill(surface, SHADE, left - 3, y - LABEL_PIXELS / 2, width - left + 3, LABEL_PIXELS);
        fill(surface, INK, width - 5, y, 5, 1);
        context.fillText(text, left, y + 0.5);
      }
    }
  }

  readingAt(x: number, y: number): Reading | null {
    const { view, sampleRate, frames } = this.#document;
    const drawn = this.#drawn.value;
    const lane = drawn?.lanes.find(({ top, height }) => y >= top && y < top + height);
    const frame = Math.floor(view.frameAt(x));
    if (!drawn || !lane || frame < 0 || frame >= frames) return null;
    const depth = (y - lane.top) / lane.height;
    const hertz = frequencyAt(frequencyAxis(sampleRate), 1 - depth) * sampleRate;
    const tile = drawn.tiles.findLast(({ layout }) => frame >= layout.startFrame && frame < endOfTile(layout));
    if (!tile) return { frame, hertz, level: null };
    const { startFrame, columnFrames, rows } = tile.layout;
    const column = Math.floor((frame - startFrame) / columnFrames);
    // There can be more rows than pixels, and a thin line must not fall between two positions of the pointer.
    const [first, last] = [-0.5, 0.5].map((by) => Math.floor((depth + by / lane.height) * rows));
    let level = SILENT_LEVEL;
    for (let row = Math.max(0, first); row <= Math.min(rows - 1, last); row++)
      level = Math.max(level, tile.levels[(lane.channel * rows + row) * TILE_COLUMNS + column]);
    return { frame, hertz, level: level === SILENT_LEVEL ? -Infinity : level / LEVELS_A_DECIBEL };
  }
}
