// Takes over the showing of SVG outputs. Ours come alive, and any other is shown as JupyterLab shows it.
//
// Nothing here writes to an output, so what is saved is the picture that the kernel sent.

import type { INotebookTracker } from '@jupyterlab/notebook';
import { RenderedSVG, svgRendererFactory, type IRenderMime, type IRenderMimeRegistry } from '@jupyterlab/rendermime';

import { ask, CHANNEL } from '../kernel/channel.js';
import { pageOf } from '../page/order.js';
import { keepKeysInPictures, livePicture } from './livePicture.js';
import type { HeldCircuit } from './replies.js';
import { followTheme } from './themedImage.js';
import { sizeOf, Viewport } from './viewport.js';

export function bringPicturesAlive(renderers: IRenderMimeRegistry, notebooks: INotebookTracker): void {
  followTheme();
  keepKeysInPictures();
  // It is still not `safe`, so an untrusted notebook shows each picture's text form, as it does without us.
  renderers.addFactory({ ...svgRendererFactory, createRenderer: options => new RenderedPicture(options, notebooks) });
}

class RenderedPicture extends RenderedSVG {
  constructor(
    options: IRenderMime.IRendererOptions,
    private readonly notebooks: INotebookTracker
  ) {
    super(options);
  }

  override render(model: IRenderMime.IMimeModel): Promise<void> {
    const data = model.data[this.mimeType];
    const svg = typeof data === 'string' ? data : '';
    const size = sizeOf(svg);
    const { alt, [CHANNEL]: name } = (model.metadata[this.mimeType] ?? {}) as Record<string, unknown>;
    if (!model.trusted || !size) {
      return super.render(model);
    }
    const viewport = new Viewport({ svg, alt: typeof alt === 'string' ? alt : titleOf(svg) }, size);
    this.node.replaceChildren(livePicture(viewport, typeof name === 'string' ? this.held(name) : null));
    return Promise.resolve();
  }

  private held(picture: string): HeldCircuit {
    // An output may also be shown in a tab of its own, outside its notebook.
    const asking = () => {
      const panel = this.notebooks.find(each => each.node.contains(this.node)) ?? this.notebooks.currentWidget;
      const kernel = panel?.sessionContext.session?.kernel;
      return panel && kernel ? { kernel, details: { ...pageOf(panel.context), picture } } : null;
    };
    return {
      drawing: async choices => {
        const way = asking();
        return way && ask(way.kernel, 'drawing', { ...way.details, ...choices });
      },
      state: async (choices, step) => {
        const way = asking();
        return way && ask(way.kernel, 'state', { ...way.details, ...choices, step });
      }
    };
  }
}

/** As XML, in a document that is never shown and runs nothing. */
function titleOf(svg: string): string {
  const title = /<title>[^<]*<\/title>/.exec(svg)?.[0] ?? '<title/>';
  return new DOMParser().parseFromString(title, 'text/xml').documentElement.textContent;
}
