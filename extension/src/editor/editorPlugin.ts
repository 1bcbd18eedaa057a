// Types as you type: the plugin that puts the parts of this folder into JupyterLab.

import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ICommandPalette } from '@jupyterlab/apputils';
import { EditorExtensionRegistry, type IEditorExtensionRegistry } from '@jupyterlab/codemirror';
import type { INotebookTracker } from '@jupyterlab/notebook';

import { Analyst } from './analyst.js';
import { ContextPanel } from './contextPanel.js';
import { hover } from './hover.js';
import { underlines } from './underlines.js';

const SHOW_CONTEXT = 'pq-kernel:show-context';

export function addToEditors(extensions: IEditorExtensionRegistry, notebooks: INotebookTracker): void {
  extensions.addExtension({
    name: 'pq-kernel:analysis',
    factory: ({ inline, model }) => {
      const parts = () => [underlines(new Analyst(model, notebooks)), hover(new Analyst(model, notebooks))];
      return inline ? EditorExtensionRegistry.createImmutableExtension(parts()) : null;
    }
  });
}

export function addContextPanel(
  { commands, shell }: JupyterFrontEnd,
  notebooks: INotebookTracker,
  palette: ICommandPalette | null
): void {
  const panel = new ContextPanel(notebooks);
  shell.add(panel, 'right', { rank: 50 });
  commands.addCommand(SHOW_CONTEXT, {
    label: 'Show the Circuit Panel',
    execute: () => shell.activateById(panel.id)
  });
  palette?.addItem({ command: SHOW_CONTEXT, category: 'Proto-Quipper' });
}
