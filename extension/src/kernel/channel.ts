// Requests to the kernel, and its replies. The other end is pq_kernel/frontend/channel.py.
//
// Each request has a comm of its own, which is closed at once. So there is nothing to set up again after a restart,
// a reconnection or a late `%load_ext`. The messages are sent directly because `createComm` refuses a second notebook
// on one kernel, and may move a comm to another thread of the kernel, out of order with the cells.

import { KernelMessage, type Kernel } from '@jupyterlab/services';
import { UUID } from '@lumino/coreutils';

import type { Choices, Drawing, Figure, Note, Step } from '../pictures/replies.js';

/** The comm target, and our key in the metadata of Jupyter's own requests. */
export const CHANNEL = 'pq-kernel';

/** A notebook's code cells, top first. Copies of a notebook have the same cell ids, so it is named too. */
export type Page = { notebook: string; page: string[] };

/** Places count code points from the start of the cell. */
type Place = { from: number; to: number };

/** What the kernel finds in a cell's text. The first place of a mistake is the main one. */
export interface Findings {
  mistakes: { message: string; hint: string; isHole: boolean; places: (Place & { label: string })[] }[];
  /** These three are for the position that was asked about. */
  typing: (Place & { text: string; doc: string; alive: string[] }) | null;
  bindings: Place[];
  uses: Place[];
}

export interface ContextAtCell {
  linear: [name: string, type: string][];
  parameters: [name: string, type: string][];
  status: string;
  picture: { svg: string; alt: string } | null;
  note: string;
}

/** What each request takes beside the page, and what it gives. */
interface Requests {
  /** The cells whose output no longer follows, and the text with which each cell last ran. */
  stale: { takes: object; gives: { stale: string[]; ran: Record<string, string> } };
  /** A cell's text is checked against the cells above it, and not run. */
  analyse: { takes: { cell: string; text: string; offset: number }; gives: Findings };
  /** The variables and the circuit after a cell, or at the top of the page. */
  context: { takes: { cell?: string }; gives: ContextAtCell };
  /** The circuit of a picture that the kernel holds, drawn again. */
  drawing: { takes: Choices & { picture: string }; gives: Drawing | Note };
  /** Its state at one step. */
  state: { takes: Choices & { picture: string; step: Step }; gives: Figure | Note };
  /** A blank cell was run, which Jupyter does not tell the kernel. */
  blank: { takes: { cell: string }; gives: object };
}

/** The kernel's reply, or null if it has none: it may be another kernel, have failed, or be out of reach. */
export function ask<Name extends keyof Requests>(
  kernel: Kernel.IKernelConnection,
  request: Name,
  details: Page & Requests[Name]['takes'],
  onStart?: () => void
): Promise<Requests[Name]['gives'] | null> {
  if (kernel.isDisposed || kernel.status === 'dead') {
    return Promise.resolve(null);
  }
  const comm_id = UUID.uuid4();
  const envelope = { channel: 'shell', session: kernel.clientId, username: kernel.username } as const;
  const open = KernelMessage.createMessage<KernelMessage.ICommOpenMsg<'shell'>>({
    ...envelope,
    msgType: 'comm_open',
    content: { comm_id, target_name: CHANNEL, data: { ...details, request } }
  });
  const close = KernelMessage.createMessage<KernelMessage.ICommCloseMsg<'shell'>>({
    ...envelope,
    msgType: 'comm_close',
    content: { comm_id, data: {} }
  });
  return new Promise(resolve => {
    const finish = (reply: Requests[Name]['gives'] | null) => {
      kernel.connectionStatusChanged.disconnect(giveUp);
      resolve(reply);
    };
    const giveUp = () => finish(null);
    kernel.connectionStatusChanged.connect(giveUp); // the reply may be lost with the connection
    const future = kernel.sendShellMessage(open);
    future.done.then(giveUp, giveUp);
    future.onIOPub = message => {
      if (KernelMessage.isStatusMsg(message) && message.content.execution_state === 'busy') {
        onStart?.();
      }
      if (KernelMessage.isCommMsgMsg(message) && message.content.comm_id === comm_id) {
        finish((message.content.data.reply ?? null) as Requests[Name]['gives'] | null);
        kernel.sendShellMessage(close).done.catch(giveUp);
      }
    };
  });
}

/** Stops the `analyse` that is under way. The control channel is all that a kernel reads while it is working. */
export function cancel(kernel: Kernel.IKernelConnection): void {
  const message = KernelMessage.createMessage<KernelMessage.IDebugRequestMsg>({
    channel: 'control',
    session: kernel.clientId,
    msgType: 'pq_kernel_cancel' as 'debug_request', // the library's types know only Jupyter's own messages
    content: { seq: 0, type: 'request', command: '' }
  });
  kernel.sendControlMessage(message).done.catch(() => undefined);
}
