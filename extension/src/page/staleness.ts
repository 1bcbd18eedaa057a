// Which cells of a notebook are stale, and why.

import type { ICellModel } from '@jupyterlab/cells';
import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';
import { KernelMessage } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';

import { ask } from '../kernel/channel.js';
import { hasOurKernel, usesMagic } from '../kernel/recognition.js';
import { codeCells, pageOf } from './order.js';

/** Its own text has changed; or the cells above it have; or it has not run, though a cell below it has. */
export type Reason = 'edited' | 'outdated' | 'skipped';

const textOf = (cell: ICellModel) => cell.sharedModel.getSource().trimEnd();

export class Staleness {
  private static readonly all = new WeakMap<NotebookPanel, Staleness>();

  static of(panel: NotebookPanel): Staleness {
    const staleness = this.all.get(panel) ?? new Staleness(panel);
    this.all.set(panel, staleness);
    return staleness;
  }

  readonly changed = new Signal<this, void>(this);
  /** The stale cells by id, top first. */
  reasons: ReadonlyMap<string, Reason> = new Map();

  // These two outlast a restart of the kernel, as the outputs do.
  private readonly lastText = new Map<string, string>();
  private readonly outdated = new Set<string>();
  private known = new Set<string>(); // the cells that this kernel has run

  private answered = false;
  private asking: Promise<void> | null = null;
  private mustAsk = false;
  private updateIsDue = false;

  private constructor(private readonly panel: NotebookPanel) {
    const { model, sessionContext } = panel.context;
    /* eslint-disable @typescript-eslint/unbound-method -- Lumino binds them to `this` */
    model.contentChanged.connect(this.updateSoon, this);
    model.cells.changed.connect(this.onCellsChanged, this);
    sessionContext.connectionStatusChanged.connect(this.onConnection, this);
    sessionContext.kernelChanged.connect(this.onConnection, this);
    sessionContext.iopubMessage.connect(this.onMessage, this);
    NotebookActions.executionScheduled.connect(this.onScheduled, this);
    /* eslint-enable */
    panel.disposed.connect(() => Signal.clearData(this));
    void panel.context.ready.then(() => {
      for (const cell of panel.isDisposed ? [] : codeCells(model)) {
        if (cell.executionCount !== null) {
          this.lastText.set(cell.id, textOf(cell));
        }
      }
      this.onConnection();
    });
  }

  /** Asks the kernel. One request is out at a time, and a reply that events have overtaken is dropped. */
  refresh(): Promise<void> {
    this.mustAsk = true;
    return (this.asking ??= this.askUntilSettled().finally(() => (this.asking = null)));
  }

  private async askUntilSettled(): Promise<void> {
    await Promise.resolve(); // a move is a deletion and an insertion, and Run All is many requests
    let reply = null;
    while (this.mustAsk && !this.panel.isDisposed) {
      this.mustAsk = false;
      const kernel = this.panel.sessionContext.session?.kernel;
      reply = kernel ? await ask(kernel, 'stale', pageOf(this.panel.context)) : null;
    }
    this.answered = reply !== null;
    this.known = new Set(Object.keys(reply?.ran ?? {}));
    for (const [id, text] of Object.entries(reply?.ran ?? {})) {
      this.lastText.set(id, text.trimEnd());
      this.outdated.delete(id);
    }
    reply?.stale.forEach(id => this.outdated.add(id));
    this.update();
  }

  /** Python logs an error at each request until the magic is loaded, so it is asked only with a reason. */
  get isListening(): boolean {
    return this.answered || hasOurKernel(this.panel.context.model);
  }

  private onConnection(): void {
    const { model, sessionContext } = this.panel.context;
    if (this.panel.isDisposed || sessionContext.session?.kernel?.connectionStatus !== 'connected') {
      return;
    }
    if (this.isListening || codeCells(model).some(cell => cell.executionCount !== null && usesMagic(textOf(cell)))) {
      void this.refresh();
    }
  }

  private onCellsChanged(): void {
    this.updateSoon();
    if (this.isListening) {
      void this.refresh();
    }
  }

  /** Whoever sent the cell. The request waits in the kernel's queue until the cell has finished. */
  private onMessage(_: unknown, message: KernelMessage.IMessage): void {
    if (KernelMessage.isExecuteInputMsg(message) && (this.isListening || usesMagic(message.content.code))) {
      void this.refresh();
    }
  }

  private onScheduled(_: unknown, { notebook, cell }: { notebook: unknown; cell: { model: ICellModel } }): void {
    if (notebook !== this.panel.content) {
      return;
    }
    const [id, text] = [cell.model.id, textOf(cell.model)];
    const kernel = this.panel.sessionContext.session?.kernel;
    if (!text && kernel && this.known.has(id)) {
      void ask(kernel, 'blank', { ...pageOf(this.panel.context), cell: id });
      void this.refresh();
    } else if (text && this.isOurs(text)) {
      this.known.add(id);
    }
    this.lastText.set(id, text);
    this.outdated.delete(id);
    this.mustAsk = true; // a reply that is on its way knows nothing of this run
    this.updateSoon();
  }

  private isOurs(text: string): boolean {
    return usesMagic(text) || hasOurKernel(this.panel.context.model);
  }

  private updateSoon(): void {
    if (!this.updateIsDue) {
      this.updateIsDue = true;
      setTimeout(() => this.update());
    }
  }

  private update(): void {
    this.updateIsDue = false;
    if (this.panel.isDisposed) {
      return;
    }
    const { model } = this.panel.context;
    const [cells, allAreOurs] = [codeCells(model), hasOurKernel(model)];
    const lowestKnown = cells.map(cell => this.known.has(cell.id)).lastIndexOf(true);
    const reasons = new Map<string, Reason>();
    cells.forEach((cell, index) => {
      const text = textOf(cell);
      const [isKnown, hasRun] = [this.known.has(cell.id), typeof cell.executionCount === 'number'];
      if (!isKnown && !allAreOurs && !usesMagic(text)) {
        return;
      }
      if ((isKnown || hasRun) && text !== (this.lastText.get(cell.id) ?? text)) {
        reasons.set(cell.id, 'edited');
      } else if (hasRun && this.outdated.has(cell.id)) {
        reasons.set(cell.id, 'outdated');
      } else if (!isKnown && text && index < lowestKnown) {
        reasons.set(cell.id, 'skipped');
      }
    });
    this.reasons = reasons;
    this.changed.emit();
  }
}
