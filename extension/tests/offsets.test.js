import assert from 'node:assert/strict';
import { test } from 'node:test';

import { toEditor, toKernel, visible } from '../lib/editor/offsets.js';

test('positions after an astral character', () => {
  const text = '𝟙 q';
  assert.equal(toKernel(text, text.indexOf('q')), 2);
  assert.deepEqual(toEditor(text, { from: 2, to: 3 }), { from: 3, to: 4 });
});

test('an empty place is drawn on the character before it', () => {
  assert.deepEqual(visible('f 𝟙 \n', { from: 6, to: 6 }), { from: 2, to: 4 });
});
