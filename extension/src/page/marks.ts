// The mark on a stale cell: a bar beside it, a faded output, and a button that runs it.

import type { Cell } from '@jupyterlab/cells';
import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';

import type { Reason, Staleness } from './staleness.js';

const WORDING: Record<Reason, { label: string; explanation: string }> = {
  edited: { label: 'edited', explanation: 'This cell was edited since it ran. The cells below use its earlier text.' },
  outdated: { label: 'out of date', explanation: 'The cells above have changed since this one ran.' },
  skipped: { label: 'not run', explanation: 'This cell has not run, so the cells below leave it out.' }
};

export function showMarks(panel: NotebookPanel, staleness: Staleness): void {
  const buttons = new WeakMap<Cell, HTMLButtonElement>();

  const newButton = (cell: Cell) => {
    const button = document.createElement('button');
    button.className = 'pq-StaleMark';
    button.tabIndex = -1; // Shift-Enter does the same
    button.onclick = () => void NotebookActions.runCells(panel.content, [cell], panel.sessionContext);
    buttons.set(cell, button);
    // In a long notebook, a cell has no editor until it is scrolled to.
    void cell.ready.then(() => {
      if (buttons.get(cell) === button) {
        cell.inputArea?.node.append(button);
      }
    });
    return button;
  };

  staleness.changed.connect(() => {
    for (const cell of panel.content.widgets) {
      const reason = staleness.reasons.get(cell.model.id);
      if (reason === undefined) {
        delete cell.node.dataset.pqStale;
        buttons.get(cell)?.remove();
        buttons.delete(cell);
      } else if (reason !== cell.node.dataset.pqStale) {
        cell.node.dataset.pqStale = reason;
        const button = buttons.get(cell) ?? newButton(cell);
        button.textContent = `${WORDING[reason].label} ▸ run`;
        button.title = `${WORDING[reason].explanation} Click to run it.`;
      }
    }
  });
}
