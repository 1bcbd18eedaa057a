// The language as CodeMirror wants it.

import { indentService, indentUnit, LanguageSupport, StreamLanguage } from '@codemirror/language';
import { Prec } from '@codemirror/state';
import { tags, type Tag } from '@lezer/highlight';

import { LANGUAGE } from '../kernel/recognition.js';
import { INDENT, nextIndent } from './indentation.js';
import { FIRST_LINE, rolesInLine, type LineState, type Role } from './roles.js';
import { Scanner } from './scanner.js';
import type { Vocabulary } from './vocabulary.js';

/** The line that makes a Python cell ours. */
export const MAGIC = /^\s*%%pq(?=\s|$)/;

// Only tags that JupyterLab's style knows, under names that CodeMirror has not taken, as it has `type`.
// style/language.css gives the first six their colours.
const TAGS: Record<Role, Tag | Tag[]> = {
  gate: [tags.tagName, tags.strong],
  dataType: tags.attributeName,
  primitive: tags.standard(tags.variableName),
  command: [tags.meta, tags.strong],
  hole: [tags.link, tags.strong],
  dataConstructor: tags.atom,
  definition: tags.strong,
  reserved: tags.keyword,
  infix: tags.operator,
  numeral: tags.number,
  quoted: tags.string,
  remark: tags.comment
};

interface State {
  line: LineState;
  tokens: readonly { from: number; to: number; role: Role | null }[];
  next: number;
}

export function languageSupport(vocabulary: Vocabulary): LanguageSupport {
  const scanner = new Scanner(vocabulary);
  const withoutMagic = (text: string) => text.replace(MAGIC, magic => magic.replace('%%pq', '    '));

  const language = StreamLanguage.define<State>({
    name: LANGUAGE,
    startState: () => ({ line: FIRST_LINE, tokens: [], next: 0 }),
    copyState: state => ({ ...state }),
    token(stream, state) {
      if (stream.sol()) {
        const { tokens, state: line } = rolesInLine(scanner, withoutMagic(stream.string), state.line);
        Object.assign(state, { line, tokens, next: 0 });
        if (stream.match(MAGIC)) {
          return 'command';
        }
      }
      const token = state.tokens[state.next];
      if (!token || stream.pos < token.from) {
        stream.pos = token?.from ?? stream.string.length;
        return null;
      }
      stream.pos = token.to;
      state.next += 1;
      return token.role;
    },
    tokenTable: TAGS,
    languageData: {
      commentTokens: { line: '--', block: { open: '{-', close: '-}' } },
      closeBrackets: { brackets: ['(', '[', '{', '"'] } // not `'`, which ends names
    }
  });

  const indentation = indentService.of(({ state, simulatedBreak }, position) => {
    // Only for Enter: indentation has meaning, so that of a line already written is not ours to change.
    if (simulatedBreak === null) {
      return null;
    }
    return nextIndent(scanner, state.sliceDoc(0, position).replace(/^\s*%%pq(?:[ \t]+|$)/m, ''));
  });
  return new LanguageSupport(language, Prec.high([indentation, indentUnit.of(' '.repeat(INDENT))]));
}
