// The slider, and the state at the step that it has reached.

import { button, element, pixels } from '../elements.js';
import type { Drawing, Figure, Note, Step } from './replies.js';
import { isReachedBy, stopsThrough, type Stop } from './steps.js';
import { showFigure } from './themedImage.js';

export const NOT_HELD = 'Run the cell again to explore this circuit.';

export class Stepper {
  private readonly slider = element('input', 'pq-Slider');
  private readonly caption = element('span', 'pq-StepCaption');
  private readonly state = element('div', 'pq-State');
  readonly node = element('div', 'pq-Stepper');
  /** Null while the slider is put away. */
  now: Stop | null = null;
  private drawing: Drawing | null = null;
  private route: string | null = null;
  private stops: Stop[] = [];
  private isAsking = false;

  constructor(
    private readonly stateAt: (step: Step) => Promise<Figure | Note | null>,
    private readonly onMove: () => void
  ) {
    const back = button('‹', 'Step back', '[', () => this.moveBy(-1));
    const on = button('›', 'Step on', ']', () => this.moveBy(1));
    this.node.append(element('div', 'pq-StepBar', back, this.slider, on, this.caption), this.state);
    this.node.hidden = true;
    this.slider.type = 'range';
    this.slider.ariaLabel = 'Step';
    this.slider.oninput = () => this.moveBy(0);
    this.state.ariaLive = 'polite';
  }

  /** The step that was reached may no longer be drawn, and then the nearest before it is taken. */
  follow(drawing: Drawing): void {
    this.drawing = drawing;
    this.stops = stopsThrough(this.route ?? drawing.likeliest, drawing.regions);
    if (this.now) {
      this.goTo(this.stops[this.indexOf(this.now)] ?? null);
    }
  }

  toggle(): void {
    this.goTo(this.now ? null : (this.stops[0] ?? null));
  }

  moveBy(steps: number): void {
    this.goTo(this.stops[this.now ? this.slider.valueAsNumber + steps : 0] ?? this.now);
  }

  goTo(stop: Stop | null): void {
    this.now = stop;
    this.node.hidden = !stop;
    if (stop && this.drawing) {
      const route = this.route ?? this.drawing.likeliest;
      this.route = route.startsWith(stop.branch) ? route : stop.branch;
      this.stops = stopsThrough(this.route, this.drawing.regions);
      this.slider.max = String(this.stops.length - 1);
      this.slider.value = String(this.indexOf(stop));
      this.caption.textContent = `${this.slider.value} of ${this.slider.max}: ${stop.label}`;
      this.slider.ariaValueText = this.caption.textContent;
      void this.showState();
    }
    this.onMove();
  }

  private indexOf(now: Step): number {
    return this.stops.filter(stop => isReachedBy(stop, now)).length - 1;
  }

  /** One request at a time, so that dragging queues no work. A state is faded until it is that of the present step. */
  private async showState(): Promise<void> {
    this.state.ariaBusy = 'true';
    if (this.isAsking) {
      return;
    }
    this.isAsking = true;
    let asked: Stop | null = null;
    while (this.now && asked !== this.now) {
      asked = this.now;
      this.display((await this.stateAt({ branch: asked.branch, at: asked.at })) ?? { note: NOT_HELD });
    }
    this.isAsking = false;
    this.state.ariaBusy = 'false';
  }

  private display(reply: Figure | Note): void {
    // It never gets shorter, or the page would scroll under the slider.
    this.state.style.minHeight = pixels(this.state.offsetHeight);
    if ('note' in reply) {
      this.state.replaceChildren(reply.note);
      return;
    }
    const image = this.state.querySelector('img') ?? element('img', '');
    showFigure(image, reply);
    this.state.replaceChildren(image);
  }
}
