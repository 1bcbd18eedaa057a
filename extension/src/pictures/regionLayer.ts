// A clear button over each gate, box and branch of a circuit, and the tip that says what it is.

import { element, pixels } from '../elements.js';
import type { Region, Step } from './replies.js';
import { isReachedBy } from './steps.js';
import type { Viewport } from './viewport.js';

const ACTIONS: Record<Region['kind'], string> = {
  gate: 'Show the state after',
  closed: 'Open',
  opened: 'Close',
  edge: 'Fold',
  folded: 'Unfold',
  cut: 'Draw what follows',
  branch: 'Show the state at the end of'
};

/** A tip goes above the whole picture, where it hides no gate, if that is within this many pixels. */
const NEAR = 240;

export function isSamePlace(first: Step, second: Step): boolean {
  return first.branch === second.branch && first.at?.join() === second.at?.join();
}

export class RegionLayer {
  readonly tip = element('div', 'pq-Tip');
  private buttons = new Map<HTMLElement, Region>();

  constructor(
    private readonly viewport: Viewport,
    private readonly onChoose: (region: Region) => void
  ) {
    this.tip.role = 'tooltip';
    this.tip.hidden = true;
    const followFocus = () => this.describe(this.focused?.matches(':focus-visible') ? this.focused : null);
    viewport.node.addEventListener('scroll', followFocus);
  }

  private get focused(): HTMLElement | null {
    return [...this.buttons.keys()].find(each => each === document.activeElement) ?? null;
  }

  /** The focus stays on the same box or branch, which is now drawn in another way. */
  show(regions: Region[]): void {
    const was = this.focused && this.buttons.get(this.focused);
    if (was) {
      this.viewport.node.focus({ preventScroll: true });
    }
    this.buttons.forEach((_, each) => each.remove());
    this.buttons = new Map(regions.map(region => [this.buttonFor(region), region]));
    this.viewport.sheet.append(...this.buttons.keys());
    this.describe(null);
    [...this.buttons].find(([, region]) => was && isSamePlace(region, was))?.[0].focus({ preventScroll: true });
  }

  private buttonFor(region: Region): HTMLElement {
    const made = element('button', 'pq-Region');
    const { width, height } = this.viewport.size;
    const [left, top, across, down] = region.area.map(
      (length, at) => `${String((100 * length) / (at % 2 ? height : width))}%`
    );
    // What lies inside a box or a branch is on top of it.
    Object.assign(made.style, { left, top, width: across, height: down, zIndex: region.at.length });
    made.dataset.kind = region.kind;
    made.tabIndex = -1; // the arrow keys go from one to the next, so that Tab passes a picture at once
    made.ariaLabel = `${ACTIONS[region.kind]} ${region.label}`;
    if (region.source) {
      const { place, before, marked, after } = region.source;
      made.setAttribute('aria-description', `${place}: ${before}${marked}${after}`);
    }
    made.onclick = () => this.onChoose(region);
    made.onpointerenter = () => this.describe(made);
    made.onfocus = () => made.matches(':focus-visible') && this.describe(made);
    made.onpointerleave = made.onblur = () => this.describe(null);
    return made;
  }

  /** From outside the regions, forwards is the first and backwards the last. */
  moveFocus(by: number): void {
    const all = [...this.buttons.keys()];
    const from = this.focused ? all.indexOf(this.focused) : by > 0 ? -1 : all.length;
    const next = all[Math.max(0, Math.min(from + by, all.length - 1))];
    next?.focus();
    this.describe(next ?? null);
  }

  /** Rings the step that has been reached, and fades those that have not. */
  mark(now: Step | null): void {
    for (const [each, region] of this.buttons) {
      const isStep = !['opened', 'branch', 'cut'].includes(region.kind);
      const isNow = !!now && (isStep ? isSamePlace(region, now) : isSamePlace({ ...region, at: null }, now));
      each.classList.toggle('pq-mod-now', isNow && (isStep || region.kind === 'branch'));
      each.classList.toggle('pq-mod-later', !!now && isStep && !isReachedBy(region, now));
      if (isNow && isStep) {
        this.viewport.reveal(each);
      }
    }
  }

  private describe(part: HTMLElement | null): void {
    const region = part && this.buttons.get(part);
    this.tip.hidden = !region;
    if (!part || !region) {
      return;
    }
    const title = region.kind === 'gate' ? region.label : `${ACTIONS[region.kind]} ${region.label}`;
    this.tip.replaceChildren(element('div', 'pq-TipTitle', title));
    if (region.source) {
      const { place, before, marked, after } = region.source;
      const line = element('code', '', before, element('mark', '', marked), after);
      this.tip.append(element('div', 'pq-TipPlace', place), line);
    }
    // In the top layer, since an output clips whatever leaves it.
    this.tip.popover = 'manual';
    this.tip.togglePopover(true);
    const [box, frame] = [part.getBoundingClientRect(), this.viewport.node.getBoundingClientRect()];
    const [below, height] = [Math.min(box.bottom, frame.bottom) + 6, this.tip.offsetHeight];
    const left = Math.min(Math.max(box.left, frame.left), innerWidth - this.tip.offsetWidth - 8);
    this.tip.style.left = pixels(Math.max(left, 0));
    const above = (box.top - frame.top < NEAR ? frame.top : box.top) - height - 4;
    const fitsBelow = below + height < innerHeight;
    this.tip.style.top = pixels(above >= 0 || !fitsBelow ? Math.max(above, 0) : below);
  }
}
