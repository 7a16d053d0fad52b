import type { Band, Loop } from '../../../shared/model/metadata.ts';
import { beatGridOf } from '../../document/beat-grid.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { timecodeScale } from '../../document/positions.ts';
import { preferences } from '../../services/preferences.ts';
import { fill, type Surface } from '../../ui/canvas.ts';
import { formatCount } from '../../ui/format.ts';
import { palette } from '../../ui/palette.ts';
import { firstMarkerFrom } from '../annotations/marker-search.ts';
import { drawBox } from '../spectrogram/box.ts';
import { BOX_INK, INK, SELECTED_TINT, type Spectrogram } from '../spectrogram/spectrogram.ts';
import { drawGrid, drawLaneLabels, drawThreshold, drawWaveform } from './draw-lanes.ts';
import type { Flag } from './flags.ts';
import { barTicks, rulerTicks, timecodeTicks } from './ruler.ts';
import { FLAG_PADDING, FLAG_PIXELS, layOutScene, RULER_PIXELS, type Scene } from './scene.ts';
import { shownCandidates, shownThresholds } from './shown.ts';
import { textWidth } from './text-width.ts';

const MAX_NAME_LETTERS = 48;
/** Text that must be cut to less than this is left out, as little but the ellipsis would show. */
const MIN_TEXT_PIXELS = 26;
const MAX_LOOPS = 200;
const CANDIDATE_PIXELS = 14;
const LOOP_SIGNS = { forward: '→', alternating: '↔', backward: '←' };

/** One drawing of the detail view. */
class Drawing {
  readonly scene: Scene;
  readonly #surface: Surface;
  readonly #document: EditorDocument;
  readonly #spectrogram: Spectrogram;
  readonly #colors = palette.value;

  constructor(surface: Surface, document: EditorDocument, spectrogram: Spectrogram) {
    this.#spectrogram = spectrogram;
    this.#surface = surface;
    this.#document = document;
    Object.assign(surface.context, { font: `11px ${this.#colors.font}`, textBaseline: 'middle' });
    this.scene = layOutScene(document, surface.height, (name) =>
      textWidth(surface.context, name.slice(0, MAX_NAME_LETTERS)),
    );
  }

  draw(): void {
    const [surface, document, colors] = [this.#surface, this.#document, this.#colors];
    const { lanesTop, waveLanes, spectrumLanes, regions, flags } = this.scene;
    fill(surface, colors.canvas, 0, 0, surface.width, surface.height);
    this.#drawRuler();
    drawGrid(surface, waveLanes);
    this.#spectrogram.draw(surface, spectrumLanes);
    // On the spectrogram, what has a band is drawn as a box.
    const bottomFor = (band?: Band): number | undefined => band && spectrumLanes.at(0)?.top;
    for (const { position, length, band } of regions)
      this.#band(colors.region, position, position + length, RULER_PIXELS + 3, bottomFor(band));
    if (document.loop) this.#band(colors['loop-band'], document.loop.start, document.loop.end, lanesTop);
    if (document.selection)
      this.#band(
        colors.selection,
        document.selection.start,
        document.selection.end,
        0,
        bottomFor(document.selectedBand),
      );
    if (document.selection && !document.selectedBand && spectrumLanes.length > 0)
      this.#band(SELECTED_TINT, document.selection.start, document.selection.end, spectrumLanes[0].top);
    if (waveLanes.length > 0) drawWaveform(surface, waveLanes, document);
    for (const edge of Object.values(document.selection ?? {})) this.#line(colors.accent, edge, 0);
    this.#veilTrimmed();
    this.#veilUnchosenChannels();
    drawLaneLabels(surface, this.scene, document);
    this.#spectrogram.drawAxis(surface, spectrumLanes);
    const threshold = shownThresholds.get(document) ?? null;
    if (threshold !== null) drawThreshold(surface, waveLanes, threshold, document.view.gain);
    this.#drawLoops();
    this.#drawProposals();
    this.#drawCandidates();
    for (const { position, length, id, band } of regions) {
      const color = document.selectedIds.has(id) ? colors.accent : colors.marker;
      this.#band(color, position, position + length, RULER_PIXELS + 3, RULER_PIXELS + 5);
      if (!band) this.#line(color, position + length, RULER_PIXELS + 3);
      else {
        this.#band(color, position + length, position + length, RULER_PIXELS + 3, bottomFor(band));
        drawBox(
          surface,
          spectrumLanes,
          document,
          { start: position, end: position + length, ...band },
          { color: BOX_INK },
        );
      }
    }
    const { selection, selectedBand } = document;
    if (selection && selectedBand)
      drawBox(surface, spectrumLanes, document, { ...selection, ...selectedBand }, { color: INK, tint: SELECTED_TINT });
    for (const flag of flags) this.#drawFlag(flag);
    this.#drawCursor();
  }

  /** A frame's x, rounded to a whole pixel and kept near the canvas. */
  #x(frame: number): number {
    const { width } = this.#surface;
    const x = Math.round(Math.max(-200, Math.min(width + 200, this.#document.view.xOf(frame))));
    return x === Math.round(width) ? x - 1 : x;
  }

  #band(color: string, start: number, end: number, top: number, bottom = this.#surface.height): void {
    fill(this.#surface, color, this.#x(start), top, Math.max(1, this.#x(end) - this.#x(start)), bottom - top);
  }

  #line(color: string, frame: number, top: number, width = 1): void {
    fill(this.#surface, color, this.#x(frame) - (width >> 1), top, width, this.#surface.height - top);
    // The spectrogram is dark in either theme, and these colours would be lost on it.
    const darkTop = this.scene.spectrumLanes.at(0)?.top;
    if (darkTop !== undefined && (color === this.#colors.text || color === this.#colors.accent))
      fill(this.#surface, INK, this.#x(frame) - (width >> 1), darkTop, width, this.#surface.height - darkTop);
  }

  /** Text that ends in an ellipsis if it is wider than `room`. */
  #text(color: string, text: string, x: number, y: number, room = Infinity): void {
    const { context } = this.#surface;
    let shown = text.slice(0, MAX_NAME_LETTERS);
    if (room < MIN_TEXT_PIXELS && textWidth(context, shown) > room + 0.5) return;
    for (let letters = shown.length, width; letters > 0 && (width = textWidth(context, shown)) > room + 0.5;) {
      letters = Math.min(letters - 1, Math.floor((letters * room) / width));
      shown = `${text.slice(0, letters).trimEnd()}…`;
    }
    context.fillStyle = color;
    context.fillText(shown, x, y);
  }

  #drawRuler(): void {
    const [surface, colors] = [this.#surface, this.#colors];
    const { view, sampleRate, frames } = this.#document;
    fill(surface, colors.panel, 0, 0, surface.width, RULER_PIXELS);
    fill(surface, colors.line, 0, RULER_PIXELS - 1, surface.width, 1);
    if (frames === 0) return;
    const scale = preferences.showTimecode && timecodeScale(this.#document);
    const grid = preferences.showBars && beatGridOf(this.#document);
    const ticks = grid
      ? barTicks(view, grid)
      : scale
        ? timecodeTicks(view, scale)
        : rulerTicks(view, preferences.showFrames ? 0 : sampleRate);
    for (const { x, label } of ticks) {
      const height = label === null ? 4 : 14;
      fill(surface, colors.line, Math.round(x), RULER_PIXELS - height - 1, 1, height);
      if (label === null) continue;
      fill(surface, colors.grid, Math.round(x), this.scene.lanesTop, 1, surface.height);
      this.#text(colors.muted, label, Math.round(x) + 5, 10);
    }
  }

  #veilTrimmed(): void {
    const { options, frames } = this.#document;
    const [start, end] = [Number(options.trim?.start ?? 0), Number(options.trim?.end ?? frames)];
    if (start > 0) this.#band(this.#colors.veil, 0, start, this.scene.lanesTop);
    if (end < frames) this.#band(this.#colors.veil, end, frames, this.scene.lanesTop);
  }

  #veilUnchosenChannels(): void {
    const { chosenChannels } = this.#document;
    for (const { channel, top, height } of chosenChannels ? this.scene.lanes : []) {
      if (chosenChannels?.includes(channel)) fill(this.#surface, this.#colors.accent, 0, top + 1, 3, height - 1);
      else fill(this.#surface, this.#colors.veil, 0, top, this.#surface.width, height);
    }
  }

  #drawLoops(): void {
    const { metadata, loop: current, loopIndex } = this.#document;
    this.#surface.context.globalAlpha = 0.5;
    metadata.loops.slice(0, MAX_LOOPS).forEach((loop, index) => index !== loopIndex && this.#drawLoop(loop, index));
    this.#surface.context.globalAlpha = 1;
    if (current) this.#drawLoop(current, loopIndex);
  }

  #drawLoop(loop: Loop, index: number): void {
    const { loopsTop, lanesTop } = this.scene;
    const { loopEdge, loopIndex } = this.#document;
    const colors = this.#colors;
    this.#band(colors['loop-bar'], loop.start, loop.end, loopsTop + 1, lanesTop - 1);
    for (const edge of ['start', 'end'] as const) {
      const chosen = index === loopIndex && edge === loopEdge;
      this.#line(colors.loop, loop[edge], loopsTop + 1, chosen ? 3 : 1);
      fill(
        this.#surface,
        colors.loop,
        this.#x(loop[edge]) - (edge === 'end' ? 4 : 0),
        loopsTop + 1,
        5,
        lanesTop - loopsTop - 2,
      );
    }
    const left = Math.max(0, this.#x(loop.start)) + 10;
    const label = `Loop ${index + 1}  ${LOOP_SIGNS[loop.mode]}`;
    this.#text(colors['on-loop'], label, left, (loopsTop + lanesTop) / 2 + 0.5, this.#x(loop.end) - left - 8);
  }

  #drawProposals(): void {
    const { proposed, view } = this.#document;
    const color = this.#colors.proposal;
    const first = Math.max(0, firstMarkerFrom(proposed, view.startFrame) - 1);
    // At most one is drawn in every few pixels.
    for (let index = first; proposed[index]?.position <= view.endFrame;) {
      const { position, length } = proposed[index];
      this.#line(color, position, RULER_PIXELS + 3);
      this.#band(
        color,
        position,
        position + Math.max(length, 6 * view.framesPerPixel),
        RULER_PIXELS + 3,
        RULER_PIXELS + 8,
      );
      index = Math.max(index + 1, firstMarkerFrom(proposed, position + 3 * view.framesPerPixel));
    }
  }

  /** A numbered bar for each, at the foot of the lanes. The chosen one has lines at its ends. */
  #drawCandidates(): void {
    const { loops = [], chosen } = shownCandidates.get(this.#document) ?? {};
    const colors = this.#colors;
    loops.forEach(({ start, end }, index) => {
      const top = this.#surface.height - (loops.length - index) * CANDIDATE_PIXELS;
      const [color, ink] = index === chosen ? [colors.accent, colors['on-accent']] : [colors.flag, colors['on-flag']];
      if (index === chosen) for (const edge of [start, end]) this.#line(colors.text, edge, this.scene.lanesTop);
      this.#band(color, start, end, top, top + CANDIDATE_PIXELS - 2);
      const left = Math.max(0, this.#x(start)) + 4;
      this.#text(ink, String(index + 1), left, top + CANDIDATE_PIXELS / 2 - 0.5, this.#x(end) - left);
    });
  }

  #drawFlag({ x, width, index, count }: Flag): void {
    const { context } = this.#surface;
    const colors = this.#colors;
    const { id, name, position } = this.scene.markers[index];
    const current = this.#document.currentMarker;
    const last = this.scene.markers[index + count - 1];
    const holdsCurrent = count > 1 && current && current.position >= position && current.position <= last.position;
    const selected = this.#document.selectedIds.has(id) || holdsCurrent;
    const [left, top, height] = [count > 1 ? Math.round(x) + 1 : Math.round(x), RULER_PIXELS + 3, FLAG_PIXELS - 5];
    context.fillStyle = selected ? colors.accent : colors.flag;
    context.beginPath();
    context.roundRect(left, top, Math.round(width), height, count > 1 ? 9 : [0, 4, 4, 0]);
    context.fill();
    const ink = selected ? colors['on-accent'] : colors['on-flag'];
    if (count === 1) {
      this.#line(selected ? colors.accent : colors.marker, position, top);
      // A selected marker's line takes the text colour, as the accent colour is hard to see on the waveform.
      if (selected) this.#line(colors.text, position, top + height);
      return this.#text(ink, name, left + FLAG_PADDING, top + height / 2 + 0.5, width - 2 * FLAG_PADDING);
    }
    if (holdsCurrent)
      this.#line(colors.text, (this.#document.dragged?.markers?.get(current.id) ?? current).position, top + height);
    context.textAlign = 'center';
    this.#text(
      ink,
      count < 10_000 ? formatCount(count) : `${Math.round(count / 1000)}k`,
      left + width / 2,
      top + height / 2 + 0.5,
    );
    context.textAlign = 'left';
  }

  #drawCursor(): void {
    const { context } = this.#surface;
    const { cursor, currentMarker, loop, loopEdge } = this.#document;
    const x = this.#x(cursor) + 0.5;
    const hidden = cursor === currentMarker?.position || (loopEdge !== null && cursor === loop?.[loopEdge]);
    if (!hidden) this.#line(this.#colors.text, cursor, this.scene.lanesTop);
    context.fillStyle = this.#colors.text;
    context.fill(new Path2D(`M${x - 4.5} ${RULER_PIXELS - 6}h9l-4.5 6z`));
  }
}

export function drawView(surface: Surface, document: EditorDocument, spectrogram: Spectrogram): Scene {
  const drawing = new Drawing(surface, document, spectrogram);
  drawing.draw();
  return drawing.scene;
}
