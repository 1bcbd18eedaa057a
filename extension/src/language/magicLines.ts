// Colouring the `%pq` lines of a Python cell, over the colours that Python's grammar gives them.

import { highlightingFor, language, syntaxTree, type LanguageSupport } from '@codemirror/language';
import { Prec, StateEffect, type EditorState, type Extension, type Range } from '@codemirror/state';
import { Decoration, ViewPlugin, type EditorView, type ViewUpdate } from '@codemirror/view';
import { highlightTree } from '@lezer/highlight';

/** What may stand before the magic: indentation, and perhaps the names that are given its value. */
const BEFORE_MAGIC = /^\s*(?:[\w., ]+=\s*)?(?=%pq(?:\s|$))/;
const PLAIN = 'pq-MagicLine'; // see style/language.css

const loaded = StateEffect.define();

/** Each `%pq` with the rest of its line. */
function magicsIn(state: EditorState): { from: number; to: number }[] {
  const found = [];
  for (let number = 1; state.facet(language)?.name === 'python' && number <= state.doc.lines; number++) {
    const line = state.doc.line(number);
    const before = BEFORE_MAGIC.exec(line.text);
    const around = before && syntaxTree(state).resolveInner(line.from, 0);
    if (before && !around?.name.endsWith('String')) {
      found.push({ from: line.from + before[0].length, to: line.to });
    }
  }
  return found;
}

function marks(state: EditorState, support: LanguageSupport, from: number, to: number): Range<Decoration>[] {
  const made: Range<Decoration>[] = [];
  let done = from;
  const markUpTo = (end: number, classes: string) => {
    if (end > done) {
      made.push(Decoration.mark({ class: classes }).range(done, end));
      done = end;
    }
  };
  // The language knows the cell's magic, which is one character longer.
  const tree = support.language.parser.parse(`%${state.sliceDoc(from, to)}`);
  highlightTree(tree, { style: tags => highlightingFor(state, tags) }, (start, end, classes) => {
    markUpTo(from + start - 1, PLAIN);
    markUpTo(from + end - 1, `${PLAIN} ${classes}`);
  });
  markUpTo(to, PLAIN);
  return made;
}

export function magicLines(load: () => Promise<LanguageSupport>): Extension {
  class Colours {
    decorations = Decoration.none;
    private support?: LanguageSupport;
    private hasAsked = false;
    private isAlive = true;

    constructor(private readonly view: EditorView) {
      this.colour(view.state);
    }

    update({ docChanged, transactions, startState, state }: ViewUpdate): void {
      const isSetUpAnew = transactions.some(each => each.reconfigured || each.effects.some(one => one.is(loaded)));
      if (docChanged || isSetUpAnew || syntaxTree(startState) !== syntaxTree(state)) {
        this.colour(state);
      }
    }

    destroy(): void {
      this.isAlive = false;
    }

    private colour(state: EditorState): void {
      const [magics, support] = [magicsIn(state), this.support];
      if (support) {
        this.decorations = Decoration.set(magics.flatMap(({ from, to }) => marks(state, support, from, to)));
      } else if (magics.length && !this.hasAsked) {
        this.hasAsked = true;
        void load().then(arrived => {
          this.support = arrived;
          if (this.isAlive) {
            this.view.dispatch({ effects: loaded.of(null) });
          }
        });
      }
    }
  }
  // The marks of highest precedence are the innermost, so theirs are the colours that show.
  return Prec.highest(ViewPlugin.fromClass(Colours, { decorations: colours => colours.decorations }));
}
