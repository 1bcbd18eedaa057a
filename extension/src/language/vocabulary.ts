// The words and symbols of the language. Their one source is pq_kernel/syntax/vocabulary.py.

export interface Vocabulary {
  keywords: string[];
  contextualKeywords: string[];
  types: string[];
  /** Types such as `⊤`, which are names though they are no letters. */
  symbolicNames: string[];
  gates: string[];
  circuitPrimitives: string[];
  pathCommands: string[];
  reservedSymbols: string[];
  /** Each opening bracket, and what closes it. */
  brackets: Record<string, string>;
  /** Characters such as `→`, and the text that each stands for. */
  aliases: Record<string, string>;
  /** Regular expressions: for one character of an operator, and for a number. */
  symbol: string;
  number: string;
  /** The kinds of token that open a block, that need more after them, and that never start an item. */
  blockKeywords: string[];
  needMore: string[];
  continuations: string[];
}

/** It lies beside the bundle, so that a new gate needs no build. Its name has no hash, so no cache may keep it. */
export async function fetchVocabulary(): Promise<Vocabulary> {
  const response = await fetch(`${__webpack_public_path__}vocabulary.json`, { cache: 'no-cache' });
  return (await response.json()) as Vocabulary;
}
