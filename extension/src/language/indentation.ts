// Where the next line starts. This follows the prompt's `submits` and `next_indent`, in
// pq_kernel/syntax/completeness.py. Both are tested on tests/indentation.json.

import type { Scanner, Token } from './scanner.js';
import type { Vocabulary } from './vocabulary.js';

export const INDENT = 2;
const TAB_STOP = 8;

/** Columns count from 0. `indent` is the column of a token that could start an item, and otherwise infinite. */
interface Placed extends Token {
  line: number;
  column: number;
  indent: number;
}

/** A block or a bracket that has not ended, and the column of its first token. */
interface Open {
  kind: string;
  column: number;
}

/** The number of spaces with which to start a line after this text. */
export function nextIndent(scanner: Scanner, text: string): number {
  const lines = text.split('\n');
  const lastLine = lines.at(-1) ?? '';
  const current = width(/^\s*/.exec(lastLine)?.[0] ?? '');
  const tokens = place(scanner, lines);
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (!first || !last) {
    return current;
  }
  const words = scanner.vocabulary;
  const opened = stillOpen(words, tokens);
  const item = tokens.slice(Math.max(tokens.map(token => token.indent <= first.column).lastIndexOf(true), 0));
  const unfinished = opened.some(open => Object.hasOwn(words.brackets, open.kind)) || isUnfinished(words, item);

  // Where Enter at the prompt runs the text, the next thing typed starts at the margin.
  const blankLines = text.slice(text.trimEnd().length).split('\n').length - 1;
  const isOneLine = (item[0] ?? first).line === last.line;
  if (last.kind === 'command' || (unfinished ? blankLines >= 2 : blankLines >= 1 || isOneLine)) {
    return first.column;
  }
  if (last.line < lines.length - 1) {
    return current;
  }
  const inner = (opened.at(-1) ?? first).column;
  if (unfinished && words.needMore.includes(last.kind)) {
    return last.kind === 'op' && current > inner ? current : Math.max(current, inner) + INDENT;
  }
  if (opened.length > 0) {
    return inner;
  }
  if (/^\s*[|=]/.test(lastLine) && !lastLine.includes('otherwise')) {
    return current;
  }
  return unfinished ? Math.max(current, inner + INDENT) : inner;
}

function width(text: string): number {
  return Array.from(text).reduce((sum, character) => sum + (character === '\t' ? TAB_STOP - (sum % TAB_STOP) : 1), 0);
}

/** The code's tokens, or none inside an unclosed comment. A command is one token, with the lines indented under it. */
function place(scanner: Scanner, lines: string[]): Placed[] {
  const placed: Placed[] = [];
  let depth = 0;
  lines.forEach((text, line) => {
    const scanned = scanner.scan(text, depth);
    depth = scanned.depth;
    const code = scanned.tokens.filter(token => token.kind !== 'comment' && token.kind !== 'annotation');
    for (const token of code) {
      const [column, previous] = [width(text.slice(0, token.from)), placed.at(-1)];
      if (previous?.kind === 'command' && column > previous.column) {
        return;
      }
      const startsItem = token === code[0] && (!previous || !scanner.vocabulary.continuations.includes(token.kind));
      placed.push({ ...token, line, column, indent: startsItem ? column : Infinity });
    }
  });
  return depth > 0 ? [] : placed;
}

/** The blocks and brackets around the end of the text, outermost first. */
function stillOpen({ brackets, blockKeywords }: Vocabulary, tokens: Placed[]): Open[] {
  const opened: Open[] = [];
  const closers = Object.values(brackets);
  const isBracket = (kind = '') => Object.hasOwn(brackets, kind);
  const inBlock = () => opened.length > 0 && !isBracket(opened.at(-1)?.kind);
  let opener = '';
  for (const { kind, text, column, indent } of tokens) {
    if (opener === 'let' && text === 'rec') {
      continue;
    }
    while (!opener && inBlock() && indent < (opened.at(-1)?.column ?? 0)) {
      opened.pop();
    }
    if (opener && !(kind === '{' && blockKeywords.includes(opener))) {
      opened.push({ kind: opener, column });
    }
    if (closers.includes(kind)) {
      while (inBlock()) {
        opened.pop();
      }
      opened.pop();
    } else if (kind === 'in') {
      for (let closed; inBlock() && closed !== 'let'; ) {
        closed = opened.pop()?.kind;
      }
    }
    opener = blockKeywords.includes(kind) || isBracket(kind) ? kind : '';
  }
  return opened;
}

// What each of these must be followed by, sooner or later.
const AWAITS = new Map([
  ['if', ['else']],
  ['case', ['of']],
  ['of', ['->']],
  ['let', ['in']],
  ['\\', ['->', '.']],
  ['forall', ['->', '.']],
  ['|', ['=', '->']]
]);

/** Whether an item lacks a part. The prompt asks the parser; this goes by keywords. */
function isUnfinished({ keywords, reservedSymbols, needMore }: Vocabulary, item: Placed[]): boolean {
  const kinds = item.map(token => token.kind);
  if (kinds[0]?.startsWith('infix')) {
    return kinds.at(-1) !== 'op';
  }
  if ([...keywords, ...reservedSymbols, ...needMore, ','].includes(kinds.at(-1) ?? '')) {
    return true;
  }
  if (kinds.includes('do')) {
    // Its statements need no `in`, and it cannot end with one that binds.
    const lastLine = item.filter(token => token.line === item.at(-1)?.line).map(token => token.kind);
    return ['do', '<-', 'let'].some(kind => lastLine.includes(kind));
  }
  const awaited: string[][] = [];
  item.forEach(({ kind, text }, index) => {
    if (awaited.at(-1)?.includes(text)) {
      awaited.pop();
    }
    // A statement is a `let` with no `in`, and the bars of a data type are not guards.
    const endings = index === 0 && kind === 'let' ? ['='] : kinds[0] === 'data' ? null : AWAITS.get(kind);
    if (endings) {
      awaited.push(endings);
    }
  });
  return awaited.length > 0;
}
