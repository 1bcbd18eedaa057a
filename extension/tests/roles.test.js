import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { FIRST_LINE, rolesInLine } from '../lib/language/roles.js';
import { Scanner } from '../lib/language/scanner.js';

const vocabulary = readFileSync(join(import.meta.dirname, '../../labextension/vocabulary.json'), 'utf8');
const scanner = new Scanner(JSON.parse(vocabulary));

test("the papers' unit types are types, even next to an operator", () => {
  const { tokens } = rolesInLine(scanner, 'f : ⊤->𝟙*Qubit', FIRST_LINE);
  const types = tokens.filter(token => token.role === 'dataType').map(token => token.text);
  assert.deepEqual(types, ['⊤', '𝟙', 'Qubit']);
});
