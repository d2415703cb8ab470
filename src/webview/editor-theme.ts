import { DARK, HIGH_CONTRAST_DARK, HIGH_CONTRAST_LIGHT, LIGHT, type Theme } from "../figures/theme";

const THEMES: Readonly<Record<string, Theme>> = {
  "vscode-dark": DARK,
  "vscode-high-contrast": HIGH_CONTRAST_DARK,
  "vscode-high-contrast-light": HIGH_CONTRAST_LIGHT,
};

export function editorTheme(): Theme {
  const theme = THEMES[document.body.dataset.vscodeThemeKind ?? ""] ?? LIGHT;
  return { ...theme, paper: getComputedStyle(document.body).backgroundColor };
}

export function onThemeChange(listener: () => void): void {
  const attributeFilter = ["data-vscode-theme-kind", "data-vscode-theme-id"];
  new MutationObserver(listener).observe(document.body, { attributeFilter });
}
