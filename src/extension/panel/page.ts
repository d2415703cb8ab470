import { randomBytes } from "node:crypto";
import { Uri, type Webview } from "vscode";

/** Loads an empty page that may run the panel's own script and style sheet, and nothing else. */
export function loadPage(webview: Webview, extensionUri: Uri): void {
  const localResourceRoots = ["dist", "media"].map((folder) => Uri.joinPath(extensionUri, folder));
  const address = (path: string) => webview.asWebviewUri(Uri.joinPath(extensionUri, path));
  const nonce = randomBytes(18).toString("base64");
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; img-src data:`;
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${address("media/panel.css")}">
    <title>Lambdascope</title>
  </head>
  <body><script nonce="${nonce}" src="${address("dist/webview.js")}"></script></body>
</html>`;
}
