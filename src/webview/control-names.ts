// The core's sentences name options by their flags, as the command line and the exports need. The panel has controls.

import type { Option } from "../core/analysis/framework/analysis";
import { flagOf } from "../core/analysis/framework/option-values";

const FLAG = /(?<=^|[\s(])--[a-z][a-z-]*/g;
const SENTENCES = ".verdict, li, .warnings summary, .notice";

/** Of options with one flag, the first gives the label. */
export function withControlNames(text: string, options: readonly Option[]): string {
  return text.replace(FLAG, (flag) => {
    const option = options.find((option) => flagOf(option) === flag);
    return option ? `“${option.label}”` : flag;
  });
}

export function nameControlsIn(root: HTMLElement, options: readonly Option[]): void {
  for (const sentence of root.querySelectorAll(SENTENCES)) {
    const texts = document.createTreeWalker(sentence, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) texts.currentNode.nodeValue = withControlNames(texts.currentNode.nodeValue ?? "", options);
  }
}
