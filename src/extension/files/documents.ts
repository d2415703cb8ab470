import { Range, TabInputCustom, TabInputText, type Tab, type TextDocument, type Uri, window, workspace } from "vscode";
import type { Span } from "../../core/problem";
import { sameUri } from "./paths";

export const LANGUAGE_ID = "stpp";

/** An open file may have none: the editor withholds those above 50 MB. */
export function documentOf(uri: Uri): TextDocument | undefined {
  return workspace.textDocuments.find((document) => sameUri(document.uri, uri));
}

export function rangeOf(document: TextDocument, { start, end }: Span): Range {
  return new Range(document.positionAt(start), document.positionAt(end));
}

export function isStudy(uri: Uri): boolean {
  return uri.path.toLowerCase().endsWith(`.${LANGUAGE_ID}`) || documentOf(uri)?.languageId === LANGUAGE_ID;
}

/** Tabs, unlike text editors, also tell of files that are huge or binary, or shown by another extension. */
export function fileOfTab(tab: Tab | undefined): Uri | undefined {
  return tab?.input instanceof TabInputText || tab?.input instanceof TabInputCustom ? tab.input.uri : undefined;
}

export const allTabs = () => window.tabGroups.all.flatMap((group) => group.tabs);

export const tabOf = (uri: Uri) => allTabs().find((tab) => sameUri(fileOfTab(tab), uri));

export const openFiles = () => allTabs().flatMap((tab) => fileOfTab(tab) ?? []);

export const visibleFiles = () => window.tabGroups.all.flatMap((group) => fileOfTab(group.activeTab) ?? []);

export function isUnsaved(uri: Uri): boolean {
  return uri.scheme === "untitled" || Boolean(documentOf(uri)?.isDirty ?? tabOf(uri)?.isDirty);
}
