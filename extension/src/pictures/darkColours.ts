// Our pictures in the colours of a dark theme. The light ones are in pq_kernel/render/canvas/palette.py.

const PAPER = [0x1a, 0x1d, 0x23];

/** The colours of phases and of heat maps stand for numbers. They are not listed, and are the same in every theme. */
const DARK: Record<string, string> = {
  '#fff': '#1a1d23',
  '#1b1f27': '#e8ebf0',
  '#5b6472': '#a9b2c0',
  '#aab2bf': '#687282',
  '#dde2e9': '#39404c',
  '#f7f8fa': '#22262e',
  '#0072b2': '#5cb8f0',
  '#e1f0fa': '#16354b',
  '#00795a': '#45c9a2',
  '#def4ec': '#143a30',
  '#9c4a7c': '#e096c3',
  '#f8e8f2': '#422739',
  '#b84f00': '#f5a25e',
  '#fdeee2': '#432b18',
  '#eceff3': '#323844',
  '#4b9fd5': '#3d8fc4',
  '#ffe08a': '#7a6214',
  '#fefefe': '#fefefe'
};

/** No colour that stands for a number is this pale in every channel, so one that is has been faded into white paper. */
const PALE = 0xb4;

function dark(colour: string): string {
  const channels = [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
  const least = Math.min(...channels);
  if (colour in DARK || !(least >= PALE)) {
    return DARK[colour] ?? colour;
  }
  // The same hue, as far above the dark paper as it was below the white.
  const tinted = channels.map((channel, index) => Math.round((PAPER[index] ?? 0) + 1.5 * (channel - least)));
  return '#' + tinted.map(channel => channel.toString(16).padStart(2, '0')).join('');
}

/** Only the paint of groups is changed. Text that looks like a tag has its `<` escaped, and is left alone. */
export function darkened(svg: string): string {
  return svg.replace(/<g fill=[^>]*>/g, tag => tag.replace(/#[0-9a-f]{3,6}/g, dark));
}

/** For the pictures that are HTML, so that they can be copied. They too bring their own paper and ink. */
export function darkCodeStyle(): string {
  const code = `[data-jp-theme-light='false'] .jp-RenderedHTML pre[style*='color:#1b1f27']`;
  const inks = Object.entries(DARK).map(([was, now]) => `${code} [style='color:${was}'] { color: ${now} !important }`);
  const paper = `${code} { background: ${dark('#fff')} !important; color: ${dark('#1b1f27')} !important }`;
  return [paper, ...inks].join('\n');
}
