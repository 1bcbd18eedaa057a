// Underlines for mistakes and holes, and the light on a linear variable's binding and its use.

import { StateEffect, StateField, type Extension } from '@codemirror/state';
import { Decoration, EditorView, ViewPlugin, type DecorationSet, type ViewUpdate } from '@codemirror/view';

import type { Findings } from '../kernel/channel.js';
import { Staleness } from '../page/staleness.js';
import type { Analyst } from './analyst.js';
import { toEditor, visible, type Range } from './offsets.js';

const AFTER_TYPING = 250; // milliseconds
const AFTER_MOVING = 60;

const found = StateEffect.define<Findings | null>();

function marks(text: string, places: [Range, string][]): DecorationSet {
  const ranges = places.map(([range, name]) => ({ ...visible(text, toEditor(text, range)), name }));
  const drawn = ranges.filter(({ from, to }) => from < to);
  return Decoration.set(
    drawn.map(({ from, to, name }) => Decoration.mark({ class: name }).range(from, to)),
    true
  );
}

/** They move with the text until the next answer, so that they do not flicker. */
const mistakes = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { changes, effects, newDoc }) {
    const answer = effects.find(effect => effect.is(found));
    if (!answer) {
      return shown.map(changes);
    }
    const places = (answer.value?.mistakes ?? []).flatMap(({ isHole, places }) =>
      places.map((place, index): [Range, string] => [place, index ? 'pq-SecondPlace' : isHole ? 'pq-Hole' : 'pq-Mistake'])
    );
    return marks(newDoc.toString(), places);
  },
  provide: field => EditorView.decorations.from(field)
});

const uses = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { docChanged, effects, newDoc }) {
    const answer = effects.find(effect => effect.is(found));
    if (!answer) {
      return docChanged ? Decoration.none : shown;
    }
    const { bindings = [], uses = [] } = answer.value ?? {};
    return marks(newDoc.toString(), [
      ...bindings.map((place): [Range, string] => [place, 'pq-Binding']),
      ...uses.map((place): [Range, string] => [place, 'pq-Use'])
    ]);
  },
  provide: field => EditorView.decorations.from(field)
});

class Watcher {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private page: Staleness | undefined;
  private isAlive = true;

  constructor(
    private readonly view: EditorView,
    private readonly analyst: Analyst
  ) {}

  update({ docChanged, selectionSet, focusChanged }: ViewUpdate): void {
    if (docChanged) {
      this.analyst.abandon();
      this.askAfter(AFTER_TYPING);
    } else if ((selectionSet || focusChanged) && this.timer === undefined) {
      this.askAfter(AFTER_MOVING);
    }
  }

  destroy(): void {
    this.isAlive = false;
    clearTimeout(this.timer);
    this.page?.changed.disconnect(this.onPageChanged);
  }

  /** Running or deleting a cell above may mend a mistake here, or make one. */
  private readonly onPageChanged = () => {
    if (this.timer === undefined && (this.view.hasFocus || this.view.state.field(mistakes).size)) {
      this.askAfter(AFTER_TYPING);
    }
  };

  private askAfter(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.ask(), delay);
  }

  private async ask(): Promise<void> {
    this.timer = undefined;
    const panel = this.analyst.panel;
    if (panel && !this.page) {
      this.page = Staleness.of(panel);
      this.page.changed.connect(this.onPageChanged);
    }
    const { doc, selection } = this.view.state;
    const answer = await this.analyst.findings(doc.toString(), selection.main.head);
    if (this.isAlive && this.view.state.doc === doc && answer !== undefined) {
      const shown = answer && !this.view.hasFocus ? { ...answer, bindings: [], uses: [] } : answer;
      this.view.dispatch({ effects: found.of(shown) });
    }
  }
}

export function underlines(analyst: Analyst): Extension {
  return [mistakes, uses, ViewPlugin.define(view => new Watcher(view, analyst))];
}
