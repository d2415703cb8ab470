import { builders, type Child } from "../figures/elements";

export const { html, svg } = builders(document);

export function button(attributes: Parameters<typeof html>[1], label: Child, onClick: () => void): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

export function setChildren(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child): child is Node | string => !!child));
}

/** Draws once the element has a width, and again whenever that changes, until the signal aborts. */
export function drawToWidth(element: Element, signal: AbortSignal, draw: (width: number) => void): void {
  let drawn = 0;
  function update(): void {
    const width = element.clientWidth;
    if (width > 0 && width !== drawn && !signal.aborted) draw((drawn = width));
  }
  // Drawing changes the element's height, which an observer must not do while it is being notified.
  const observer = new ResizeObserver(() => requestAnimationFrame(update));
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
  queueMicrotask(update);
}
