// One picture with its buttons and keys.

import { button, element } from '../elements.js';
import { Explorer } from './explorer.js';
import type { HeldCircuit } from './replies.js';
import type { Viewport } from './viewport.js';

const ZOOM = 1.25;
const PAN = 60;
const DIRECTIONS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1]
};

type Keys = Record<string, () => void>;

export function livePicture(viewport: Viewport, circuit: HeldCircuit | null): HTMLElement {
  const [zoomIn, zoomOut, fit] = [() => viewport.zoomBy(ZOOM), () => viewport.zoomBy(1 / ZOOM), () => viewport.fit()];
  const zooming = [button('−', 'Zoom out', '-', zoomOut), button('+', 'Zoom in', '+', zoomIn)];
  const bar = element('div', 'pq-PictureBar', ...zooming, button('Fit', 'Fit', '0', fit));
  const node = element('div', 'pq-Picture', viewport.node, bar);
  const explorer = circuit && new Explorer(viewport, circuit);
  const leave = () => node.closest<HTMLElement>('.jp-Cell')?.focus();
  const keys: Keys = { '+': zoomIn, '=': zoomIn, '-': zoomOut, '0': fit, Escape: leave };
  Object.assign(keys, explorer && explorerKeys(explorer));

  viewport.node.role = 'group';
  viewport.node.ariaLabel = explorer
    ? 'Circuit. Left and Right go through its parts, Enter chooses one, and S shows states. Plus and minus zoom.'
    : 'Picture. Plus and minus zoom, and the arrows pan.';
  if (explorer) {
    node.classList.add('pq-mod-circuit');
    bar.append(...explorer.controls);
    node.append(explorer.stepper.node, explorer.layer.tip);
    node.addEventListener('pointerenter', () => void explorer.wake());
    node.addEventListener('focusin', () => void explorer.wake());
  }

  const actionOf = ({ key, shiftKey, target }: KeyboardEvent) => {
    const direction = DIRECTIONS[key];
    if (target instanceof HTMLInputElement && key.length > 1 && key !== 'Escape') {
      return undefined; // the slider's own keys
    }
    if (direction && (shiftKey || !(key in keys))) {
      return () => viewport.node.scrollBy(PAN * direction[0], PAN * direction[1]);
    }
    return keys[key];
  };
  node.addEventListener('keydown', event => {
    if (isForPicture(event)) {
      event.stopPropagation();
      const action = actionOf(event);
      if (action) {
        event.preventDefault();
        action();
      }
      if (!document.activeElement?.checkVisibility()) {
        viewport.node.focus(); // the slider had the focus, and has been put away
      }
    }
  });
  return node;
}

function explorerKeys(explorer: Explorer): Keys {
  const awake = (action: () => void) => () => void explorer.wake().then(action);
  return {
    ArrowRight: awake(() => explorer.layer.moveFocus(1)),
    ArrowLeft: awake(() => explorer.layer.moveFocus(-1)),
    Home: awake(() => explorer.layer.moveFocus(-Infinity)),
    End: awake(() => explorer.layer.moveFocus(Infinity)),
    ']': awake(() => explorer.stepper.moveBy(1)),
    '[': awake(() => explorer.stepper.moveBy(-1)),
    s: () => void explorer.toggleSteps(),
    S: () => void explorer.toggleSteps(),
    PageUp: () => explorer.turn('earlier'),
    PageDown: () => explorer.turn('later')
  };
}

/** Saving and running a cell are still the notebook's. Some keyboards need Alt or AltGr to type a bracket. */
function isForPicture({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): boolean {
  if (altKey && (key === '[' || key === ']')) {
    return true;
  }
  return !(ctrlKey || metaKey || altKey || (shiftKey && key === 'Enter'));
}

/** The notebook has shortcuts for bare keys, and may hear of a key before the picture does. */
export function keepKeysInPictures(): void {
  const decide = (event: KeyboardEvent) => {
    const picture = event.target instanceof Element ? event.target.closest('.pq-Picture') : null;
    picture?.toggleAttribute('data-lm-suppress-shortcuts', isForPicture(event));
  };
  addEventListener('keydown', decide, { capture: true });
}
