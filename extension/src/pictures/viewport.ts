// A window on a picture, which pans and zooms. It needs no kernel.

import { element, pixels } from '../elements.js';
import type { Figure } from './replies.js';
import { showFigure } from './themedImage.js';

const LEAST_ZOOM = 0.1;
const MOST_ZOOM = 8;
const DRAG = 4; // pixels that the pointer may move in a click
const OURS = /^<svg [^>]*role="img" width="([\d.]+)" [^>]*viewBox="0 0 ([\d.]+) ([\d.]+)" stroke-linejoin="round">/;

type Size = { scale: number; width: number; height: number };

/** The size of an SVG that is one of ours, or else null. */
export function sizeOf(svg: string): Size | null {
  const found = OURS.exec(svg);
  return found && { scale: Number(found[1]) / Number(found[2]), width: Number(found[2]), height: Number(found[3]) };
}

export class Viewport {
  private readonly image = element('img', '');
  /** As large as the picture. What is laid over it is placed in percentages, and so zooms with it. */
  readonly sheet = element('div', 'pq-Sheet', this.image);
  readonly node = element('div', 'pq-Viewport', this.sheet);
  private zoom = 1;

  constructor(
    figure: Figure,
    public size: Size
  ) {
    this.node.tabIndex = 0;
    this.image.draggable = false;
    this.show(figure);
    this.node.addEventListener('wheel', event => this.onWheel(event), { passive: false });
    this.node.addEventListener('pointerdown', event => this.drag(event));
  }

  /** The scale stays that of the first picture, so that nothing changes size when a box opens. */
  show(figure: Figure): void {
    this.size = { ...(sizeOf(figure.svg) ?? this.size), scale: this.size.scale };
    showFigure(this.image, figure);
    this.resize();
  }

  private resize(): void {
    const { width, height, scale } = this.size;
    this.sheet.style.width = pixels(width * scale * this.zoom);
    this.sheet.style.height = pixels(height * scale * this.zoom);
    // Zooming in takes more of the page only while the picture is short.
    this.node.style.setProperty('--pq-natural-height', pixels(Math.ceil(height * scale) + 20));
  }

  /** The point of the picture that is under the pointer, or else in the middle, stays where it is. */
  zoomBy(factor: number, pointer?: MouseEvent): void {
    const frame = this.node.getBoundingClientRect();
    const x = pointer ? pointer.clientX - frame.left : frame.width / 2;
    const y = pointer ? pointer.clientY - frame.top : frame.height / 2;
    const { scrollLeft, scrollTop } = this.node;
    const before = this.zoom;
    this.zoom = Math.min(Math.max(before * factor, LEAST_ZOOM), MOST_ZOOM);
    this.resize();
    this.node.scrollTo(((scrollLeft + x) * this.zoom) / before - x, ((scrollTop + y) * this.zoom) / before - y);
  }

  /** Back to the natural size, or from there to a size at which all of a large picture is in sight. */
  fit(): void {
    const { width, height, scale } = this.size;
    const whole = Math.min(1, this.node.clientWidth / (width * scale), (0.7 * innerHeight) / (height * scale));
    this.zoomBy((Math.abs(this.zoom - 1) < 1e-6 ? whole : 1) / this.zoom);
  }

  /** Scrolls the picture alone, and never the notebook. */
  reveal(part: HTMLElement): void {
    const gap = (start: number, size: number, scrolled: number, room: number) =>
      Math.min(start - 8 - scrolled, Math.max(start + size + 8 - scrolled - room, 0));
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.node;
    this.node.scrollBy(
      gap(part.offsetLeft, part.offsetWidth, scrollLeft, clientWidth),
      gap(part.offsetTop, part.offsetHeight, scrollTop, clientHeight)
    );
  }

  /** A pinch on a trackpad comes as a wheel with Ctrl. The plain wheel is left to scroll. */
  private onWheel(event: WheelEvent): void {
    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-50, Math.min(event.deltaY, 50)) / 200), event);
    }
  }

  private drag(start: PointerEvent): void {
    if (start.button !== 0 || start.pointerType === 'touch' || !this.sheet.contains(start.target as Node)) {
      return; // a finger and a scroll bar pan by themselves
    }
    const { scrollLeft, scrollTop } = this.node;
    const dragging = new AbortController();
    const move = (event: PointerEvent) => {
      const [across, down] = [event.clientX - start.clientX, event.clientY - start.clientY];
      if (Math.hypot(across, down) > DRAG || this.node.hasPointerCapture(event.pointerId)) {
        this.node.setPointerCapture(event.pointerId); // which also keeps the click from the gate where it began
        this.node.scrollTo(scrollLeft - across, scrollTop - down);
      }
    };
    addEventListener('pointermove', move, { signal: dragging.signal });
    for (const end of ['pointerup', 'pointercancel']) {
      addEventListener(end, () => dragging.abort(), { signal: dragging.signal, capture: true });
    }
  }
}
