// Running the stale cells: the command, which schema/page.json gives a key and a menu item, and a toolbar button.

import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ICommandPalette } from '@jupyterlab/apputils';
import { NotebookActions, type INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { Widget } from '@lumino/widgets';

import { Staleness } from './staleness.js';

const COMMAND = 'pq-kernel:run-stale-cells';

const running = new WeakSet<NotebookPanel>();

/** From the top, one at a time, since running one may make others stale. Each runs once, and an error ends it. */
async function runStaleCells(panel: NotebookPanel): Promise<void> {
  if (running.has(panel)) {
    return;
  }
  running.add(panel);
  const staleness = Staleness.of(panel);
  const done = new Set<string>();
  try {
    for (;;) {
      await staleness.refresh();
      const cell = panel.content.widgets.find(({ model }) => staleness.reasons.has(model.id) && !done.has(model.id));
      if (!cell || !(await NotebookActions.runCells(panel.content, [cell], panel.sessionContext))) {
        return;
      }
      done.add(cell.model.id);
    }
  } finally {
    running.delete(panel);
  }
}

export function addRunStaleCommand(
  commands: JupyterFrontEnd['commands'],
  notebooks: INotebookTracker,
  palette: ICommandPalette | null
): void {
  commands.addCommand(COMMAND, {
    label: 'Run Stale Cells',
    caption: 'Run the Proto-Quipper cells whose output no longer follows from the page',
    isEnabled: () => !!notebooks.currentWidget && Staleness.of(notebooks.currentWidget).reasons.size > 0,
    execute: () => notebooks.currentWidget && runStaleCells(notebooks.currentWidget)
  });
  palette?.addItem({ command: COMMAND, category: 'Notebook Operations' });
}

/** The button shows only while there are stale cells. */
export function offerInToolbar(panel: NotebookPanel, staleness: Staleness): void {
  const item = new Widget();
  const button = item.node.appendChild(document.createElement('button'));
  button.className = 'pq-RunStale';
  button.title = 'Run the stale cells from the top, and those that this makes stale';
  button.hidden = true;
  button.onclick = () => void runStaleCells(panel);
  if (!panel.toolbar.insertAfter('cellType', 'pq-run-stale', item)) {
    panel.toolbar.addItem('pq-run-stale', item);
  }
  staleness.changed.connect(() => {
    const count = staleness.reasons.size;
    button.hidden = count === 0;
    button.textContent = count === 1 ? 'Run 1 stale cell' : `Run ${String(count)} stale cells`;
  });
}
