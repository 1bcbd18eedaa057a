// Making elements. Text goes in as text, never as markup.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) {
    made.className = className;
  }
  made.append(...children);
  return made;
}

export function pixels(length: number): string {
  return `${String(length)}px`;
}

/** `name` is what a screen reader says, and `key` does the same from the keyboard. */
export function button(text: string, name: string, key: string, action: () => void): HTMLButtonElement {
  const made = element('button', 'pq-PictureButton', text);
  made.ariaLabel = name;
  made.title = `${name} (${key})`;
  made.onclick = action;
  return made;
}
