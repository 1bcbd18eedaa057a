// The kernel counts code points, and the editor counts UTF-16 units. They differ after a character such as 𝟙.

export type Range = { from: number; to: number };

export function toKernel(text: string, offset: number): number {
  return Array.from(text.slice(0, offset)).length;
}

export function toEditor(text: string, { from, to }: Range): Range {
  const points = Array.from(text);
  const units = (count: number) => points.slice(0, count).join('').length;
  return { from: units(from), to: units(to) };
}

/** A mistake at the very end, or between two characters, still needs one to underline. */
export function visible(text: string, { from, to }: Range): Range {
  if (text.slice(from, to).trim()) {
    return { from, to };
  }
  const before = text.slice(0, from).trimEnd();
  return { from: before.length - (Array.from(before).pop()?.length ?? 0), to: before.length };
}
