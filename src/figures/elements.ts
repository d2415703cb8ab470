type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** A string is always text, never markup. */
export type Child = Node | string | undefined | false;

function filled<E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

export function builders(document: Document) {
  return {
    html: <Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes: Attributes = {}, ...children: Child[]) =>
      filled(document.createElement(tag), attributes, children),
    svg: <Tag extends keyof SVGElementTagNameMap>(tag: Tag, attributes: Attributes = {}, ...children: Child[]) =>
      filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children),
  };
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const FORBIDDEN_IN_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

export function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]).replace(FORBIDDEN_IN_XML, "\uFFFD");
}

/** Reads the same as HTML and as XML, which `outerHTML` does not. Not for void elements such as `br`. */
export function markup(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escaped(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const pairs = Array.from(attributes, ({ name, value }) => ` ${name}="${escaped(value)}"`).join("");
  return `<${localName}${pairs}>${Array.from(childNodes, markup).join("")}</${localName}>`;
}
