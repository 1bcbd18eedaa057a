// A picture that follows the theme. It is always an `<img>`, in which an SVG can run no script and fetch nothing.

import { darkened } from './darkColours.js';
import type { Figure } from './replies.js';

// Held weakly, and not sought in the page, since JupyterLab takes cells out of it while they are out of sight.
const images = new Set<WeakRef<HTMLImageElement>>();
const sources = new WeakMap<HTMLImageElement, string>();

export function showFigure(image: HTMLImageElement, { svg, alt }: Figure): void {
  if (!sources.has(image)) {
    images.add(new WeakRef(image));
  }
  sources.set(image, svg);
  image.alt = alt;
  paint(image);
}

function paint(image: HTMLImageElement): void {
  const svg = sources.get(image) ?? '';
  const isDark = document.body.dataset.jpThemeLight === 'false';
  image.src = `data:image/svg+xml,${encodeURIComponent(isDark ? darkened(svg) : svg)}`;
}

export function followTheme(): void {
  new MutationObserver(() => {
    for (const held of images) {
      const image = held.deref();
      if (image) {
        paint(image);
      } else {
        images.delete(held);
      }
    }
  }).observe(document.body, { attributeFilter: ['data-jp-theme-light'] });
}
