// Telling the kernel the order of the cells.

import type { ICodeCellModel } from '@jupyterlab/cells';
import type { INotebookModel, INotebookTracker, NotebookPanel } from '@jupyterlab/notebook';
import type { Kernel, KernelMessage } from '@jupyterlab/services';

import { CHANNEL, type Page } from '../kernel/channel.js';
import { hasOurKernel, LANGUAGE } from '../kernel/recognition.js';

type Context = NotebookPanel['context'];

export function codeCells(notebook: INotebookModel): ICodeCellModel[] {
  return Array.from(notebook.cells).filter((cell): cell is ICodeCellModel => cell.type === 'code');
}

/** The id of a Jupyter session outlasts a reload of the browser and a renaming of the file. */
export function pageOf({ model, sessionContext }: Context): Page {
  return { notebook: sessionContext.session?.id ?? '', page: codeCells(model).map(cell => cell.id) };
}

const wrapped = new WeakSet<Kernel.IKernelConnection>();

/**
 * Puts the page in the metadata of each request to run, complete or inspect, so that it cannot come late or be taken
 * for another notebook's. JupyterLab has no hook for that, so this wraps a method of the notebook's own connection.
 */
export function sendPageWithRequests({ context }: NotebookPanel, notebooks: INotebookTracker): void {
  const cellOf = ({ header, metadata }: KernelMessage.IMessage) => {
    if (header.msg_type === 'complete_request' || header.msg_type === 'inspect_request') {
      return notebooks.currentWidget?.context === context ? notebooks.activeCell?.model.id : undefined;
    }
    return header.msg_type === 'execute_request' ? metadata.cellId : undefined;
  };

  const wrap = () => {
    const kernel = context.sessionContext.session?.kernel;
    if (!kernel || wrapped.has(kernel)) {
      return; // two views of a notebook share one connection
    }
    wrapped.add(kernel);
    const send = kernel.sendShellMessage.bind(kernel);
    let mentionsUs = false;
    kernel.sendShellMessage = (message, ...options) => {
      const cellId = cellOf(message);
      if (cellId) {
        // Other notebooks' requests are left as they are. Once mentioned, the magic may be loaded.
        mentionsUs ||=
          kernel.name === LANGUAGE ||
          hasOurKernel(context.model) ||
          codeCells(context.model).some(cell => /%pq|pq_kernel/.test(cell.sharedModel.getSource()));
        if (mentionsUs) {
          message.metadata = { ...message.metadata, cellId, [CHANNEL]: pageOf(context) };
        }
      }
      return send(message, ...options);
    };
  };

  wrap();
  context.sessionContext.kernelChanged.connect(wrap);
}
