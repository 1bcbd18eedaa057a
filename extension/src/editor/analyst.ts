// Asking the kernel about the text of one cell, which need not have run.

import type { CodeEditor } from '@jupyterlab/codeeditor';
import type { INotebookTracker, NotebookPanel } from '@jupyterlab/notebook';

import { ask, cancel, type Findings } from '../kernel/channel.js';
import { hasOurKernel } from '../kernel/recognition.js';
import { MAGIC } from '../language/mode.js';
import { codeCells, pageOf } from '../page/order.js';
import { Staleness } from '../page/staleness.js';
import { toKernel } from './offsets.js';

const PATIENCE = 150; // milliseconds; an answer that comes sooner is not worth cancelling

export class Analyst {
  private latest = 0;
  private waiting: Promise<unknown> | undefined;
  private startedAt = Infinity;

  constructor(
    private readonly model: CodeEditor.IModel,
    private readonly notebooks: INotebookTracker
  ) {}

  /** The notebook, if this is one of its code cells. */
  get panel(): NotebookPanel | undefined {
    return this.notebooks.find(({ model }) => !!model && codeCells(model).some(cell => cell === this.model));
  }

  /** Null if the cell is not ours or the kernel has no answer. Undefined if a later question has taken its place. */
  async findings(text: string, offset: number): Promise<Findings | null | undefined> {
    const turn = ++this.latest;
    await this.waiting; // one at a time, so that a busy kernel is not left with a queue of them
    if (turn !== this.latest) {
      return undefined;
    }
    const panel = this.panel;
    const kernel = panel?.sessionContext.session?.kernel;
    if (!panel || !kernel || !text.trim() || !isOurs(panel, text)) {
      return null;
    }
    const cell = codeCells(panel.context.model).find(each => each === this.model)?.id ?? '';
    const question = { ...pageOf(panel.context), cell, text, offset: toKernel(text, offset) };
    const reply = await (this.waiting = ask(kernel, 'analyse', question, () => (this.startedAt = performance.now())));
    this.startedAt = Infinity;
    return reply;
  }

  /** The text has changed, so the kernel need not finish what it was asked. */
  abandon(): void {
    this.latest++;
    const kernel = performance.now() - this.startedAt > PATIENCE && this.panel?.sessionContext.session?.kernel;
    if (kernel) {
      this.startedAt = Infinity;
      cancel(kernel);
    }
  }
}

function isOurs(panel: NotebookPanel, text: string): boolean {
  return hasOurKernel(panel.context.model) || (MAGIC.test(text) && Staleness.of(panel).isListening);
}
