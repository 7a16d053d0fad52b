import type { ActionId } from '../../../shared/actions.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { snapped } from '../annotations/moving.ts';
import { onBeat, snapsToCrossings } from '../annotations/snapping.ts';
import { doubleClick, press, type Gesture } from './gestures.ts';
import { POINTER_SHAPES, hitAt, type Hit } from './hit-test.ts';
import type { Scene } from './scene.ts';

const DRAG_PIXELS = 3;
/** The wheel's travel that doubles the zoom. A pinch comes as a wheel with Ctrl, in far smaller steps. */
const ZOOM_TRAVEL = { wheel: 240, pinch: 80 };
const EDGE_SCROLL_RATE = 0.3;

const MARKER_MENU: ActionId[][] = [['rename', 'nearestCrossing'], ['removeMarkers']];
const LOOP_MENU: ActionId[][] = [['playLoop', 'nearestCrossing'], ['remove']];
const BOX_MENU: ActionId[][] = [['playBox', 'play'], ['step:attenuate', 'addRegion'], ['zoomSelection']];
const AUDIO_MENU: ActionId[][] = [
  ['play', 'playLoop'],
  ['cut', 'copy', 'paste', 'remove'],
  ['step:crop', 'step:silence', 'step:gain', 'fadeIn', 'fadeOut'],
  ['addMarker', 'addRegion', 'addLoop', 'detect'],
  ['zoomSelection', 'zoomSamples', 'zoomAll'],
  ['exportCopy'],
];

interface Drag {
  gesture: Gesture;
  /** From the pointer to the frame that it holds. */
  gripFrames: number;
  startX: number;
  x: number;
  y: number;
  moved: boolean;
}

/** Turns the pointer's events on the detail view into gestures. */
export class Pointer {
  scene: Scene | null = null;
  readonly #document: EditorDocument;
  #drag: Drag | null = null;

  constructor(document: EditorDocument) {
    this.#document = document;
  }

  down(event: PointerEvent): void {
    if (event.button !== 0 || this.#document.dragged) return;
    (event.target as Element).setPointerCapture(event.pointerId);
    const { offsetX: x, offsetY: y } = event;
    const modifiers = { extend: event.shiftKey, toggle: event.ctrlKey || event.metaKey };
    const gesture = press(this.#document, this.#hitOf(event), { frame: this.#frameAt(x), y, ...modifiers });
    this.#drag = {
      gesture,
      gripFrames: gesture.heldFrame - this.#document.view.frameAt(x),
      startX: x,
      x,
      y,
      moved: false,
    };
  }

  move(event: PointerEvent): void {
    const drag = this.#drag;
    if (!drag) return void ((event.target as HTMLElement).style.cursor = POINTER_SHAPES[this.#hitOf(event).kind]);
    drag.x = event.offsetX;
    drag.y = event.offsetY;
    if (!drag.moved && Math.abs(drag.x - drag.startX) < DRAG_PIXELS) return;
    if (!drag.moved && drag.gesture.snap) requestAnimationFrame(() => this.#scrollAtEdge(drag));
    drag.moved = true;
    drag.gesture.drag?.(this.#heldFrame(drag), drag.y);
  }

  async up(): Promise<void> {
    const drag = this.#drag;
    this.#drag = null;
    if (!drag?.moved) return drag?.gesture.click?.();
    const { gesture } = drag;
    try {
      if (snapsToCrossings(this.#document) && gesture.snap)
        gesture.drag?.(await snapped(this.#document, this.#heldFrame(drag), gesture.snap === 'rising'), drag.y);
      await gesture.drop?.();
    } finally {
      this.#document.dragged = null;
    }
  }

  /** Drops a drag with no edit, and tells whether there was one. */
  cancel(): boolean {
    const dragging = this.#drag !== null;
    this.#drag = null;
    this.#document.dragged = null;
    return dragging;
  }

  doubleClick(event: MouseEvent): Promise<void> {
    return doubleClick(this.#document, this.#hitOf(event), this.#frameAt(event.offsetX));
  }

  wheel({ deltaX, deltaY, offsetX, shiftKey, altKey, ctrlKey }: WheelEvent): void {
    const { view } = this.#document;
    if (altKey) view.magnify(2 ** (-deltaY / ZOOM_TRAVEL.wheel));
    else if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) view.scrollTo(view.frameAt(deltaX || deltaY));
    else
      view.zoomAt(
        view.framesPerPixel * 2 ** (deltaY / ZOOM_TRAVEL[ctrlKey ? 'pinch' : 'wheel']),
        view.frameAt(offsetX),
        offsetX,
      );
  }

  contextMenu(event: MouseEvent): Promise<void> {
    const document = this.#document;
    const hit = this.#hitOf(event);
    const frame = this.#frameAt(event.offsetX);
    if (hit.kind === 'marker' || hit.kind === 'loop')
      press(document, hit, { frame, y: event.offsetY, extend: false, toggle: false });
    else if (!document.selection) document.cursor = frame;
    return request(
      'showContextMenu',
      hit.kind === 'marker'
        ? MARKER_MENU
        : hit.kind === 'loop'
          ? LOOP_MENU
          : document.selectedBand
            ? BOX_MENU
            : AUDIO_MENU,
    );
  }

  #scrollAtEdge(drag: Drag): void {
    if (this.#drag !== drag) return;
    const { view } = this.#document;
    const beyond = drag.x - Math.max(0, Math.min(view.width, drag.x));
    if (beyond !== 0) {
      view.scrollTo(view.frameAt(beyond * EDGE_SCROLL_RATE));
      drag.gesture.drag?.(this.#heldFrame(drag), drag.y);
    }
    requestAnimationFrame(() => this.#scrollAtEdge(drag));
  }

  #heldFrame({ x, gripFrames, gesture }: Drag): number {
    const frame = this.#document.clampFrame(this.#document.view.frameAt(x) + gripFrames);
    return gesture.snap ? onBeat(this.#document, frame) : frame;
  }

  #frameAt(x: number): number {
    return this.#document.clampFrame(this.#document.view.frameAt(x));
  }

  #hitOf({ offsetX, offsetY }: MouseEvent): Hit {
    return this.scene ? hitAt(this.#document, this.scene, offsetX, offsetY) : { kind: 'lanes' };
  }
}
