// The plugins. Each can be turned off alone, with `jupyter labextension disable pq-kernel:NAME`.

import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { IEditorServices } from '@jupyterlab/codeeditor';
import { IEditorExtensionRegistry, IEditorLanguageRegistry } from '@jupyterlab/codemirror';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';

import editorStyle from '../style/editor.css';
import languageStyle from '../style/language.css';
import pageStyle from '../style/page.css';
import picturesStyle from '../style/pictures.css';
import { addContextPanel, addToEditors } from './editor/editorPlugin.js';
import { registerLanguage } from './language/registration.js';
import { showMarks } from './page/marks.js';
import { sendPageWithRequests } from './page/order.js';
import { addRunStaleCommand, offerInToolbar } from './page/runStale.js';
import { Staleness } from './page/staleness.js';
import { darkCodeStyle } from './pictures/darkColours.js';
import { bringPicturesAlive } from './pictures/picturesPlugin.js';

const page: JupyterFrontEndPlugin<void> = {
  id: 'pq-kernel:page',
  description: 'Tells the kernel the order of the cells, and marks those that are stale.',
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ICommandPalette],
  activate(app, notebooks: INotebookTracker, palette: ICommandPalette | null) {
    addStyle(pageStyle);
    addRunStaleCommand(app.commands, notebooks, palette);
    const attach = (panel: NotebookPanel) => {
      sendPageWithRequests(panel, notebooks);
      const staleness = Staleness.of(panel);
      showMarks(panel, staleness);
      offerInToolbar(panel, staleness);
    };
    notebooks.forEach(attach);
    notebooks.widgetAdded.connect((_, panel) => attach(panel));
  }
};

const language: JupyterFrontEndPlugin<void> = {
  id: 'pq-kernel:language',
  description: 'Highlights and indents Proto-Quipper.',
  autoStart: true,
  requires: [IEditorLanguageRegistry, IEditorExtensionRegistry, IEditorServices],
  activate(app, languages: IEditorLanguageRegistry, extensions: IEditorExtensionRegistry, editors: IEditorServices) {
    addStyle(languageStyle);
    registerLanguage(app.docRegistry, languages, extensions, editors.mimeTypeService);
  }
};

const editor: JupyterFrontEndPlugin<void> = {
  id: 'pq-kernel:editor',
  description: 'Underlines mistakes, shows types, and shows the circuit at the selected cell.',
  autoStart: true,
  requires: [IEditorExtensionRegistry, INotebookTracker],
  optional: [ICommandPalette],
  activate(app, extensions: IEditorExtensionRegistry, notebooks: INotebookTracker, palette: ICommandPalette | null) {
    addStyle(editorStyle);
    addToEditors(extensions, notebooks);
    addContextPanel(app, notebooks, palette);
  }
};

const pictures: JupyterFrontEndPlugin<void> = {
  id: 'pq-kernel:pictures',
  description: 'Lets pictures be opened, stepped through and zoomed, and follow the theme.',
  autoStart: true,
  requires: [IRenderMimeRegistry, INotebookTracker],
  activate(_, renderers: IRenderMimeRegistry, notebooks: INotebookTracker) {
    addStyle(picturesStyle + darkCodeStyle());
    bringPicturesAlive(renderers, notebooks);
  }
};

function addStyle(text: string): void {
  document.head.appendChild(document.createElement('style')).textContent = text;
}

export default [page, language, editor, pictures];
