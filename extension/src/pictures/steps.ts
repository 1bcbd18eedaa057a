// The order of the moments in a circuit, and those at which the slider stops.

import type { Region, Step } from './replies.js';

export type Stop = Step & { label: string };

/** Whether one moment comes no later than another, on the way to it. A box ends after all that is in it. */
export function isReachedBy(step: Step, now: Step): boolean {
  if (step.branch !== now.branch) {
    return now.branch.startsWith(step.branch);
  }
  const [first, second] = [step.at, now.at];
  if (second === null || first?.length === 0) {
    return true;
  }
  if (first === null || second.length === 0) {
    return false;
  }
  const differs = second.findIndex((index, depth) => index !== first[depth]);
  return differs < 0 || (first[differs] ?? Infinity) < (second[differs] ?? 0);
}

/** The start, and each step that is drawn on the way down through a branch to a tip of the tree. */
export function stopsThrough(branch: string, regions: Region[]): Stop[] {
  const entered = new Set(regions.filter(region => region.kind === 'edge').map(region => region.branch));
  let tip = branch;
  while (entered.has(tip + '0') || entered.has(tip + '1')) {
    tip += entered.has(tip + '0') ? '0' : '1';
  }
  const stops = regions
    .filter(({ kind, branch }) => tip.startsWith(branch) && (kind === 'gate' || kind === 'closed' || kind === 'edge'))
    .map(({ kind, branch, at, label }) => ({ branch, at, label: `${kind === 'edge' ? 'where' : 'after'} ${label}` }));
  return [{ branch: '', at: [], label: 'at the start' }, ...stops];
}
