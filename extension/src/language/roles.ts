// What each token is to a reader, and so which colour it takes.

import type { Scanner, Token } from './scanner.js';

export type Role =
  | 'gate'
  | 'dataType'
  | 'primitive'
  | 'command'
  | 'hole'
  | 'dataConstructor'
  | 'definition'
  | 'reserved'
  | 'infix'
  | 'numeral'
  | 'quoted'
  | 'remark';

/** What the lines so far leave for the next. It is never changed, so an editor can keep it. */
export interface LineState {
  readonly commentDepth: number;
  /** The gates and types that the text itself declares, as every .dpq file does. */
  readonly declared: ReadonlyMap<string, Role>;
}

export const FIRST_LINE: LineState = { commentDepth: 0, declared: new Map() };

const BY_KIND = new Map<string, Role>([
  ['comment', 'remark'],
  ['command', 'command'],
  ['annotation', 'command'],
  ['hole', 'hole'],
  ['number', 'numeral'],
  ['string', 'quoted'],
  ['op', 'infix']
]);

const isCapitalised = (token?: Token) => token?.kind === 'name' && /^\p{Lu}/u.test(token.text);

export function rolesInLine(
  scanner: Scanner,
  line: string,
  state: LineState
): { tokens: (Token & { role: Role | null })[]; state: LineState } {
  const words = scanner.vocabulary;
  const { tokens, depth } = scanner.scan(line, state.commentDepth);
  const [first, second, third] = tokens;
  const head = first?.from === 0 ? first.text : '';
  const startsDeclaration =
    words.contextualKeywords.includes(head) &&
    (head === 'primitive' ? second?.kind === '(' || third?.kind === ':' : isCapitalised(second));

  let declared = state.declared;
  if (head === 'data' || (startsDeclaration && head !== 'primitive' && head !== 'module')) {
    // Constraints come first: `data (Simple a) => Pair a`.
    const end = tokens.findIndex(token => ['=', ':', 'where'].includes(token.kind));
    const header = end < 0 ? tokens : tokens.slice(0, end);
    const name = header.slice(header.findIndex(token => token.kind === '=>') + 1).find(isCapitalised);
    if (name) {
      declared = new Map(declared).set(name.text, head === 'gate' || head === 'controlled' ? 'gate' : 'dataType');
    }
  }

  const roleOfName = (token: Token, index: number): Role | null => {
    const { text } = token;
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    const isRec = text === 'rec' && before?.kind === 'let' && (after?.kind === 'name' || after?.kind === '(');
    if (isRec || (index === 0 && startsDeclaration)) {
      return 'reserved';
    }
    if (words.symbolicNames.includes(text)) {
      return 'dataType';
    }
    if (isCapitalised(token)) {
      const listed = words.gates.includes(text) ? 'gate' : words.types.includes(text) ? 'dataType' : 'dataConstructor';
      return declared.get(text) ?? listed;
    }
    if (token.from === 0 && after?.kind === ':') {
      return 'definition';
    }
    return words.circuitPrimitives.includes(text) ? 'primitive' : null;
  };

  const roleOf = (token: Token, index: number): Role | null => {
    if (token.kind === 'name') {
      return roleOfName(token, index);
    }
    if (words.keywords.includes(token.kind)) {
      return 'reserved';
    }
    return BY_KIND.get(token.kind) ?? (words.reservedSymbols.includes(token.kind) ? 'infix' : null);
  };

  return {
    tokens: tokens.map((token, index) => ({ ...token, role: roleOf(token, index) })),
    state: { commentDepth: depth, declared }
  };
}
