// The side panel: the typing context and the circuit under construction, as the selected cell leaves them.

import type { INotebookTracker } from '@jupyterlab/notebook';
import { Widget } from '@lumino/widgets';

import { element } from '../elements.js';
import { ask, type ContextAtCell } from '../kernel/channel.js';
import { pageOf } from '../page/order.js';
import { Staleness } from '../page/staleness.js';
import { showFigure } from '../pictures/themedImage.js';

const DELAY = 100; // milliseconds, so that moving down the page does not ask at every cell
const SMALLEST_SCALE = 0.55; // a circuit shrinks to fit the panel as far as this, and then scrolls

function typings(rows: [string, string][], otherwise: string): HTMLElement {
  const items = rows.map(([name, type]) => element('li', '', element('b', '', name), ` : ${type}`));
  return rows.length ? element('ul', '', ...items) : element('p', '', otherwise);
}

function sections({ linear, parameters, status, picture, note }: ContextAtCell): HTMLElement[] {
  const image = picture && element('img', '');
  if (picture && image) {
    image.onload = () => (image.style.minWidth = `${String(image.naturalWidth * SMALLEST_SCALE)}px`);
    showFigure(image, picture);
  }
  const frame = Object.assign(element('div', 'pq-Context-picture', image ?? ''), { tabIndex: 0 });
  return [
    ...(note ? [element('p', 'pq-Context-note', note)] : []),
    element('h3', '', 'To be used exactly once'),
    typings(linear, 'No wires.'),
    element('h3', '', 'Parameters'),
    typings(parameters, 'None.'),
    element('h3', '', 'Circuit'),
    element('p', '', status),
    ...(image ? [frame] : [])
  ];
}

export class ContextPanel extends Widget {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isAsking = false;
  private mustAsk = false;
  private page: Staleness | undefined;
  private shown = '';

  constructor(private readonly notebooks: INotebookTracker) {
    super();
    this.id = 'pq-kernel-context';
    this.title.label = 'Circuit';
    this.title.caption = 'The variables and the circuit at the selected cell';
    this.addClass('pq-Context');
    this.node.setAttribute('role', 'region');
    this.node.setAttribute('aria-label', this.title.caption);
    notebooks.activeCellChanged.connect(this.refreshSoon);
    notebooks.currentChanged.connect(this.refreshSoon);
  }

  protected override onAfterShow(): void {
    this.refreshSoon();
  }

  protected override onAfterAttach(): void {
    this.refreshSoon();
  }

  private readonly refreshSoon = () => {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), DELAY);
  };

  private async refresh(): Promise<void> {
    this.mustAsk = this.isVisible;
    if (this.isAsking) {
      return;
    }
    this.isAsking = true;
    while (this.mustAsk) {
      this.mustAsk = false;
      this.display(await this.context());
    }
    this.isAsking = false;
  }

  private async context(): Promise<ContextAtCell | null> {
    const panel = this.notebooks.currentWidget;
    this.page?.changed.disconnect(this.refreshSoon);
    this.page = panel ? Staleness.of(panel) : undefined;
    this.page?.changed.connect(this.refreshSoon);
    const kernel = panel?.sessionContext.session?.kernel;
    if (!panel || !kernel || !this.page?.isListening) {
      return null;
    }
    const upToHere = panel.content.widgets.slice(0, panel.content.activeCellIndex + 1);
    const cell = upToHere.filter(({ model }) => model.type === 'code').pop()?.model.id;
    return ask(kernel, 'context', { ...pageOf(panel.context), cell });
  }

  /** An answer that has not changed leaves the panel scrolled where it was. */
  private display(context: ContextAtCell | null): void {
    const key = JSON.stringify(context);
    if (key !== this.shown) {
      this.shown = key;
      const content = context ? sections(context) : [element('p', '', 'Select a cell of a Proto-Quipper notebook.')];
      this.node.replaceChildren(element('h2', '', 'After the selected cell'), ...content);
    }
  }
}
