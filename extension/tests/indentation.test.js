// The cases are the prompt's too: tests/frontend/test_extension_files.py checks it against them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { nextIndent } from '../lib/language/indentation.js';
import { Scanner } from '../lib/language/scanner.js';

const read = file => JSON.parse(readFileSync(join(import.meta.dirname, file), 'utf8'));
const scanner = new Scanner(read('../../labextension/vocabulary.json'));

for (const [text, width] of read('indentation.json')) {
  test(JSON.stringify(text), () => assert.equal(nextIndent(scanner, text), width));
}
