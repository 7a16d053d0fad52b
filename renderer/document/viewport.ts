import { shallowReactive } from 'vue';

const MAX_PIXELS_PER_FRAME = 48;
const PIXELS_PER_SAMPLE = 12;
const MAX_GAIN = 1024;
/** The part of the width that is left free on each side of something brought into view. */
const MARGIN = 0.06;

/** The part of a file that is shown. Pixels are CSS pixels, and frames may be fractional. */
export class Viewport {
  readonly #state = shallowReactive({ frames: 0, width: 1000, startFrame: 0, framesPerPixel: 1, gain: 1 });

  constructor(frames: number) {
    this.reset(frames);
  }

  get startFrame(): number {
    return this.#state.startFrame;
  }
  get endFrame(): number {
    return this.frameAt(this.width);
  }
  get framesPerPixel(): number {
    return this.#state.framesPerPixel;
  }
  get width(): number {
    return this.#state.width;
  }
  /** By how much amplitudes are magnified. */
  get gain(): number {
    return this.#state.gain;
  }

  frameAt(x: number): number {
    return this.startFrame + x * this.framesPerPixel;
  }

  xOf(frame: number): number {
    return (frame - this.startFrame) / this.framesPerPixel;
  }

  shows(frame: number): boolean {
    const x = this.xOf(frame);
    return x >= -0.5 && x <= this.width + 0.5;
  }

  reset(frames: number): void {
    this.#state.frames = frames;
    this.show(0, frames);
  }

  /** The audio has a new length. A view of all of it stays one, and any other keeps its place. */
  setFrames(frames: number): void {
    const { startFrame, framesPerPixel } = this;
    if (framesPerPixel * (this.width + 0.5) >= this.#state.frames) return this.reset(frames);
    this.#state.frames = frames;
    this.zoomAt(framesPerPixel, startFrame, 0);
  }

  /** The same frames stay in view. */
  resize(width: number): void {
    const { startFrame, endFrame } = this;
    this.#state.width = Math.max(1, width);
    this.show(startFrame, endFrame);
  }

  show(startFrame: number, endFrame: number): void {
    this.zoomAt((endFrame - startFrame) / this.width, (startFrame + endFrame) / 2, this.width / 2);
  }

  showWithMargin(startFrame: number, endFrame: number): void {
    const room = (endFrame - startFrame) * MARGIN;
    this.show(startFrame - room, endFrame + room);
  }

  scrollTo(startFrame: number): void {
    this.#state.startFrame = Math.max(0, Math.min(startFrame, this.#state.frames - this.width * this.framesPerPixel));
  }

  centerOn(frame: number): void {
    this.scrollTo(frame - (this.width * this.framesPerPixel) / 2);
  }

  reveal(frame: number): void {
    if (!this.shows(frame)) this.centerOn(frame);
  }

  /** Zooms so that `frame` stands at `x`. */
  zoomAt(framesPerPixel: number, frame: number, x: number): void {
    const whole = Math.max(1, this.#state.frames) / this.width;
    this.#state.framesPerPixel = Math.min(whole, Math.max(framesPerPixel, 1 / MAX_PIXELS_PER_FRAME));
    this.scrollTo(frame - x * this.framesPerPixel);
  }

  /** Zooms round `frame` if it is in view, and otherwise round the middle. */
  zoomToward(framesPerPixel: number, frame: number): void {
    const anchor = this.shows(frame) ? frame : this.frameAt(this.width / 2);
    this.zoomAt(framesPerPixel, anchor, this.xOf(anchor));
  }

  zoomToSamples(frame: number): void {
    this.zoomAt(1 / PIXELS_PER_SAMPLE, frame, this.width / 2);
  }

  magnify(factor: number): void {
    this.#state.gain = Math.max(1, Math.min(MAX_GAIN, this.gain * factor));
  }
}
