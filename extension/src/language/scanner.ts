// Text to tokens, a line at a time, for both colours and indentation. It accepts any text.

import type { Vocabulary } from './vocabulary.js';

/** As in Python, a keyword, a bracket or a reserved symbol is its own kind. */
export interface Token {
  kind: string;
  text: string;
  from: number;
  to: number;
}

const NAME = String.raw`[\p{L}\p{Nl}\p{No}_][\p{L}\p{N}\p{M}_']*`;

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, String.raw`\$&`);

export class Scanner {
  private readonly pattern: RegExp;
  private readonly ownKinds: Set<string>;

  constructor(readonly vocabulary: Vocabulary) {
    const { keywords, reservedSymbols, brackets, aliases, symbolicNames, symbol, number } = vocabulary;
    const allBrackets = Object.entries(brackets).flat();
    const anyOf = (texts: string[]) => [...texts].sort((a, b) => b.length - a.length).map(escaped).join('|');
    const kinds = {
      comment: '--.*',
      blockComment: String.raw`\{-`,
      command: String.raw`(?<=^\s*):(?:\p{Ll}[\p{L}\p{N}_-]*|\?)`,
      bracket: `${anyOf(allBrackets)}|[,;]`,
      alias: anyOf(Object.keys(aliases)),
      name: `${NAME}|${anyOf(symbolicNames)}`,
      number,
      annotation: String.raw`#[A-Z]\w*`,
      hole: String.raw`\?${NAME}|\?(?=[),\]])`,
      // `x=-1` and `f=\x` are two operators each.
      op: String.raw`(?:->|=>|[=:])(?=[-!\\?](?!${symbol}))|(?:(?!--)${symbol})+|` + `\`${NAME}\``,
      string: '"[^"]*"?',
      stray: String.raw`\S`
    };
    const groups = Object.entries(kinds).map(([kind, source]) => `(?<${kind}>${source})`);
    this.pattern = new RegExp(groups.join('|'), 'gu');
    this.ownKinds = new Set([...keywords, ...reservedSymbols, ...allBrackets, ',', ';']);
  }

  /** The tokens of a line that starts inside `depth` block comments, and the depth at its end. */
  scan(line: string, depth: number): { tokens: Token[]; depth: number } {
    const tokens: Token[] = [];
    let position = 0;
    const add = (kind: string, from: number, to: number, text = line.slice(from, to)) => {
      tokens.push({ kind, text, from, to });
      position = to;
    };
    const finishComment = (from: number) => {
      const marks = /\{-|-\}/g;
      marks.lastIndex = position;
      for (let mark; depth > 0 && (mark = marks.exec(line)); ) {
        depth += mark[0] === '{-' ? 1 : -1;
      }
      add('comment', from, depth > 0 ? line.length : marks.lastIndex);
    };

    if (depth > 0) {
      finishComment(0);
    }
    for (;;) {
      this.pattern.lastIndex = position;
      const found = this.pattern.exec(line);
      if (!found) {
        return { tokens, depth };
      }
      const [written, from, to] = [found[0], found.index, this.pattern.lastIndex];
      const kind = Object.keys(found.groups ?? {}).find(name => found.groups?.[name] !== undefined) ?? 'stray';
      if (kind === 'blockComment') {
        [position, depth] = [to, 1];
        finishComment(from);
        continue;
      }
      const text = kind === 'alias' ? (this.vocabulary.aliases[written] ?? written) : written;
      add(this.ownKinds.has(text) ? text : kind === 'alias' ? 'op' : kind, from, to, text);
      if (kind === 'command' && this.vocabulary.pathCommands.includes(text.slice(1))) {
        // Only a `--` that starts a word is a comment here, since a path may hold one.
        const path = /^(?:\s+(?!--)\S+)+/.exec(line.slice(to));
        if (path) {
          add('string', to, to + path[0].length);
        }
      }
    }
  }
}
