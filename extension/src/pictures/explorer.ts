// A circuit that the kernel still holds: its boxes open, its branches fold, and a slider steps through it.

import { button, element } from '../elements.js';
import { isSamePlace, RegionLayer } from './regionLayer.js';
import type { Choices, Drawing, HeldCircuit, Region } from './replies.js';
import { NOT_HELD, Stepper } from './stepper.js';
import type { Viewport } from './viewport.js';

export class Explorer {
  readonly layer: RegionLayer;
  readonly stepper: Stepper;
  private readonly stepping = button('Step through', 'Step through', 'S', () => void this.toggleSteps());
  private readonly earlier = button('Earlier gates', 'Earlier gates', 'Page Up', () => this.turn('earlier'));
  private readonly later = button('Later gates', 'Later gates', 'Page Down', () => this.turn('later'));
  private readonly status = element('span', 'pq-PictureStatus');
  readonly controls = [this.stepping, this.earlier, this.later, this.status];
  private choices: Choices = { boxes: [], folded: [], grown: [], start: null };
  private drawing: Drawing | null = null;
  /** Pages differ in length, so going back returns to the very page that was left. */
  private readonly turnedFrom: Choices['start'][] = [];
  private work: Promise<void> | null = null;

  constructor(
    private readonly viewport: Viewport,
    private readonly circuit: HeldCircuit
  ) {
    this.layer = new RegionLayer(viewport, region => this.choose(region));
    this.stepper = new Stepper(
      step => circuit.state(this.choices, step),
      () => {
        this.stepping.ariaPressed = String(!!this.stepper.now);
        viewport.node.classList.toggle('pq-mod-stepping', !!this.stepper.now);
        this.layer.mark(this.stepper.now);
      }
    );
    this.stepping.ariaPressed = 'false';
    this.earlier.hidden = this.later.hidden = true;
    this.status.role = 'status';
  }

  /** Nothing is asked until the reader comes to the picture. It settles when every change so far has been drawn. */
  wake(): Promise<void> {
    return this.work ?? this.change(choices => choices);
  }

  async toggleSteps(): Promise<void> {
    await this.wake();
    this.stepper.toggle();
  }

  turn(way: 'earlier' | 'later'): void {
    void this.change(choices => {
      const start = this.drawing?.[way];
      if (start && way === 'earlier' && this.turnedFrom.length) {
        return { ...choices, start: this.turnedFrom.pop() ?? null };
      }
      if (start && way === 'later') {
        this.turnedFrom.push(choices.start);
      }
      return { ...choices, start: start ?? choices.start };
    });
  }

  private choose({ kind, branch, at, label }: Region): void {
    if (kind === 'gate') {
      this.stepper.goTo({ branch, at, label: `after ${label}` });
    } else if (kind === 'branch') {
      this.stepper.goTo({ branch, at: null, label: `at the end of ${label}` });
    } else if (kind === 'closed' || kind === 'opened') {
      const box = { branch, at, open: kind === 'closed' };
      void this.change(was => ({ ...was, boxes: [...was.boxes.filter(each => !isSamePlace(each, box)), box] }));
    } else if (kind === 'cut') {
      void this.change(was => ({ ...was, grown: [...was.grown, branch] }));
    } else {
      const added = kind === 'edge' ? [branch] : [];
      void this.change(was => ({ ...was, folded: [...was.folded.filter(each => each !== branch), ...added] }));
    }
  }

  /** Changes are made in turn, and each is kept only if it could be drawn. */
  private change(changed: (choices: Choices) => Choices): Promise<void> {
    const draw = async () => {
      const choices = changed(this.choices);
      this.viewport.node.ariaBusy = 'true';
      const reply = (await this.circuit.drawing(choices)) ?? { note: NOT_HELD };
      this.viewport.node.ariaBusy = 'false';
      this.status.textContent = 'note' in reply ? reply.note : '';
      if (!('note' in reply)) {
        this.show(reply, choices);
      } else if (!this.drawing) {
        this.work = null; // the kernel may yet connect
      }
    };
    return (this.work = (this.work ?? Promise.resolve()).then(draw));
  }

  private show(drawing: Drawing, choices: Choices): void {
    [this.drawing, this.choices] = [drawing, choices];
    this.viewport.show(drawing);
    this.layer.show(drawing.regions);
    this.stepper.follow(drawing);
    // Neither is taken away at an end, since it may have the focus.
    this.earlier.hidden = this.later.hidden = drawing.earlier === null && drawing.later === null;
    this.earlier.ariaDisabled = String(drawing.earlier === null);
    this.later.ariaDisabled = String(drawing.later === null);
  }
}
