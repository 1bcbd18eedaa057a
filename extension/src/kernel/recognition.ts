// Which notebooks and cells are Proto-Quipper.

import type { INotebookModel } from '@jupyterlab/notebook';

/** The name of the language in a kernelspec and in `language_info`. */
export const LANGUAGE = 'proto-quipper';

/** JupyterLab keeps this metadata in step with the kernel. */
export function hasOurKernel(notebook: INotebookModel): boolean {
  const { kernelspec, language_info } = notebook.sharedModel.getMetadata();
  return (kernelspec?.language ?? language_info?.name) === LANGUAGE;
}

/** Whether Python code is a `%%pq` cell, or has a `%pq` line with something to run. */
export function usesMagic(code: string): boolean {
  return /^\s*%%pq(?:\s|$)/.test(code) || /^[ \t]*%pq[ \t]+\S/m.test(code);
}
