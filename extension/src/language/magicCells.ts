// Making a Python cell ours for as long as it starts with `%%pq`.

import type { LanguageSupport } from '@codemirror/language';
import { Compartment, Prec, type EditorState, type Extension } from '@codemirror/state';
import { ViewPlugin } from '@codemirror/view';

import { MAGIC } from './mode.js';

const LOOKAHEAD = 200; // characters, which leaves room for blank lines above the magic

/** The cell's MIME type stays Python's, since the notebook owns it. Our language just takes precedence. */
export function magicCells(load: () => Promise<LanguageSupport>): Extension {
  const compartment = new Compartment();
  const none: Extension = [];
  const isMagic = (state: EditorState) => MAGIC.test(state.sliceDoc(0, LOOKAHEAD));

  const watcher = ViewPlugin.define(view => {
    let alive = true;
    const check = () => {
      if (isMagic(view.state) === (compartment.get(view.state) === none)) {
        // This also waits for the update to end, since none may start inside another.
        void load().then(support => {
          if (alive) {
            view.dispatch({ effects: compartment.reconfigure(isMagic(view.state) ? support : none) });
          }
        });
      }
    };
    check();
    return { update: check, destroy: () => (alive = false) };
  });
  return [Prec.highest(compartment.of(none)), watcher];
}
