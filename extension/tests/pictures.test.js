import assert from 'node:assert/strict';
import { test } from 'node:test';

import { darkened } from '../lib/pictures/darkColours.js';
import { isReachedBy, stopsThrough } from '../lib/pictures/steps.js';

const darkFill = colour => /#\w+/.exec(darkened(`<g fill="${colour}">`))[0];

test('the tints behind the entries of a matrix become dark', () => {
  // The strongest for the phases 1, i, -1 and -i, and a weak one.
  for (const tint of ['#c7e0f1', '#e7f6f1', '#f9e2bf', '#dacad8', '#edf5fa']) {
    assert.match(darkFill(tint), /^#([0-7][0-9a-f]){3}$/);
  }
});

test('colours that stand for numbers stay', () => {
  for (const colour of ['#1f83c6', '#9fdcc8', '#aad0aa', '#e68a00', '#440154', '#fde725', '#000']) {
    assert.equal(darkFill(colour), colour);
  }
});

test('text and the names of letters are not recoloured', () => {
  const svg = '<title>&lt;g fill="#fff"&gt; #1b1f27</title><use xlink:href="#fff"/>';
  assert.equal(darkened(svg), svg);
});

test('moments are in the order of the program', () => {
  const moments = [[], [0], [1, 0], [1, 2, 0], [1, 2], [1], [10], null].map(at => ({ branch: '', at }));
  moments.push({ branch: '1', at: [] }, { branch: '10', at: [0] });
  moments.forEach((first, i) => moments.forEach((second, j) => assert.equal(isReachedBy(first, second), i <= j)));
  assert.ok(!isReachedBy({ branch: '0', at: [] }, { branch: '1', at: null }));
});

test('the slider goes on below the chosen branch, and round a folded one', () => {
  const kinds = { 0: 'edge', 1: 'edge', 10: 'folded', 11: 'edge' };
  const regions = Object.entries(kinds).map(([branch, kind]) => ({ branch, kind, at: [], label: branch }));
  const branches = stopsThrough('1', regions).map(stop => stop.branch);
  assert.deepEqual(branches, ['', '1', '11']);
});
