// Telling JupyterLab where the language is used: cells, `%%pq` cells, `%pq` lines, fences and files.

import type { LanguageSupport } from '@codemirror/language';
import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { IEditorMimeTypeService } from '@jupyterlab/codeeditor';
import {
  EditorExtensionRegistry,
  type IEditorExtensionRegistry,
  type IEditorLanguageRegistry
} from '@jupyterlab/codemirror';

import { LANGUAGE } from '../kernel/recognition.js';
import { magicCells } from './magicCells.js';
import { magicLines } from './magicLines.js';
import { languageSupport } from './mode.js';
import { fetchVocabulary } from './vocabulary.js';

const MIME_TYPE = 'text/x-proto-quipper';
const DISPLAY_NAME = 'Proto-Quipper';
const EXTENSIONS = ['pq', 'dpq'];

export function registerLanguage(
  documents: JupyterFrontEnd['docRegistry'],
  languages: IEditorLanguageRegistry,
  editorExtensions: IEditorExtensionRegistry,
  mimeTypes: IEditorMimeTypeService
): void {
  let support: Promise<LanguageSupport> | undefined;
  const load = () => (support ??= fetchVocabulary().then(languageSupport));

  languages.addLanguage({
    name: LANGUAGE,
    displayName: DISPLAY_NAME,
    alias: [...EXTENSIONS, 'pq-error'],
    mime: MIME_TYPE,
    extensions: EXTENSIONS,
    load
  });
  documents.addFileType({
    name: LANGUAGE,
    displayName: DISPLAY_NAME,
    mimeTypes: [MIME_TYPE],
    extensions: EXTENSIONS.map(extension => `.${extension}`)
  });
  editorExtensions.addExtension({
    name: 'pq-kernel:magic-cells',
    factory: ({ inline }) =>
      inline ? EditorExtensionRegistry.createImmutableExtension([magicCells(load), magicLines(load)]) : null
  });

  // The kernel, and so every saved notebook, names Haskell's mode, for the front ends that lack this extension.
  const usual = mimeTypes.getMimeTypeByLanguage.bind(mimeTypes);
  mimeTypes.getMimeTypeByLanguage = info => (info.name === LANGUAGE ? MIME_TYPE : usual(info));
}
