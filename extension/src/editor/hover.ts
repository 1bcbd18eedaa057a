// What is under the pointer: the mistake there, or else its type and the linear variables that are alive.

import type { Extension } from '@codemirror/state';
import { hoverTooltip, tooltips, type Tooltip } from '@codemirror/view';

import { element } from '../elements.js';
import type { Findings } from '../kernel/channel.js';
import type { Analyst } from './analyst.js';
import { toEditor, visible } from './offsets.js';

/** Messages quote code in backticks. */
function paragraph(name: string, text: string): HTMLElement {
  const parts = text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? element('code', '', part) : part));
  return element('div', name, ...parts);
}

function tooltip({ mistakes, typing }: Findings, text: string, offset: number): Tooltip | null {
  const dom = element('div', 'pq-Hover');
  dom.setAttribute('role', 'tooltip');
  let range = null;
  for (const { message, hint, places } of mistakes) {
    for (const place of places) {
      const { from, to } = visible(text, toEditor(text, place));
      if (from <= offset && offset < to) {
        range ??= { from, to };
        dom.append(paragraph('pq-Hover-mistake', message));
        dom.append(...[place.label, hint].filter(Boolean).map(words => paragraph('pq-Hover-remark', words)));
        break;
      }
    }
  }
  if (typing) {
    range ??= toEditor(text, typing);
    dom.append(paragraph('pq-Hover-type', typing.text));
    if (typing.doc) {
      dom.append(paragraph('pq-Hover-remark', typing.doc));
    }
    if (typing.alive.length) {
      dom.append(paragraph('pq-Hover-remark', `Still to be used: ${typing.alive.join(', ')}`));
    }
  }
  return range && { pos: range.from, end: range.to, create: () => ({ dom, offset: { x: 0, y: 6 } }) };
}

export function hover(analyst: Analyst): Extension {
  const source = hoverTooltip(
    async ({ state, dom }, position, side) => {
      const [text, offset] = [state.doc.toString(), Math.max(side < 0 ? position - 1 : position, 0)];
      const answer = await analyst.findings(text, offset);
      return answer && dom.matches(':hover') ? tooltip(answer, text, offset) : null; // the pointer may have left
    },
    { hideOnChange: true }
  );
  return [source, tooltips({ parent: tooltipLayer() })];
}

let layer: HTMLElement | undefined;

/** A cell cuts off whatever reaches outside it, so tooltips live at the top of the document. */
function tooltipLayer(): HTMLElement {
  return (layer ??= document.body.appendChild(element('div', 'pq-TooltipLayer')));
}
