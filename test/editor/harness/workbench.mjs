import path from "node:path";
import { PATIENCE_MS, until } from "./until.mjs";

export const THEMES = {
  light: { title: "Light Modern", className: "vs" },
  dark: { title: "Dark Modern", className: "vs-dark" },
  contrast: { title: "Dark High Contrast", className: "hc-black" },
};

/** One window of the editor, driven as a user would drive it. `page` is Playwright's. */
export class Workbench {
  /** `file` is relative to the folder. `payload` holds paths by name, and `bindings` the page's extra functions. */
  static async open(
    browser,
    address,
    { folder, file, payload = {}, bindings = {}, width = 1600, height = 1000, scale },
  ) {
    const context = await browser.newContext({
      viewport: { width, height },
      deviceScaleFactor: scale,
      permissions: ["clipboard-read", "clipboard-write"],
    });
    context.setDefaultTimeout(PATIENCE_MS);
    const page = await context.newPage();
    page.on("dialog", (dialog) => dialog.accept());
    for (const [name, binding] of Object.entries(bindings)) await page.exposeFunction(name, binding);

    const paths = Object.entries({ ...payload, ...(file && { openFile: path.join(folder, file) }) });
    const uris = paths.map(([name, place]) => [name, `vscode-remote://${address}${encodeURI(place)}`]);
    await page.goto(
      `http://${address}/?folder=${encodeURIComponent(folder)}&payload=${encodeURIComponent(JSON.stringify(uris))}`,
    );
    const workbench = new Workbench(page, folder);
    await page.locator(".monaco-workbench .part.statusbar").waitFor();
    if (file) await workbench.activeTab(path.basename(file)).waitFor();
    return workbench;
  }

  constructor(page, folder) {
    this.folder = folder;
    this.page = page;
    /** The inside of the results panel. */
    this.panel = page
      .frameLocator('iframe.webview.ready[src*="extensionId=lambdascope"]')
      .frameLocator("#active-frame");
    this.quickInput = page.locator(".quick-input-box input");
    this.editor = page.locator(".editor-group-container.active .monaco-editor[data-uri]").first();
  }

  activeTab(label) {
    return this.page.locator(".editor-group-container.active .tab.active", { hasText: label });
  }

  notification(text) {
    return this.page.locator(".notification-list-item", { hasText: text });
  }

  /** A notification moves as it slides in and as its text changes, so a click can miss its button. */
  cancel(text) {
    const notification = this.notification(text);
    return until(async () => {
      try {
        await notification.getByRole("button", { name: "Cancel" }).click({ timeout: 3000 });
        await notification.waitFor({ state: "detached", timeout: 3000 });
      } catch (error) {
        if (error.name !== "TimeoutError") throw error;
      }
      return (await notification.count()) === 0;
    }, `"${text}" to be cancelled`);
  }

  /** A row of the open quick pick, by its whole label. */
  choice(label) {
    return this.page.locator(".quick-input-list .label-name").getByText(label, { exact: true }).first();
  }

  /** Runs a command from the palette. The palette does not refresh as extensions load, so it is reopened until it has it. */
  run(title) {
    return this.#choose(`>${title}`, title);
  }

  /** Opens a file in the first group of editors, beside the panel. */
  async openFile(name) {
    await this.page.locator(".editor-group-container .tab.active").first().click();
    await this.#choose(name, name);
    await this.activeTab(name).waitFor();
  }

  /** Playwright's `fill` types into whatever has the focus, and the editor may have taken that back by then. */
  async #enter(text, options) {
    await this.quickInput.waitFor(options);
    await this.quickInput.evaluate((input, text) => {
      input.value = text;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }, text);
  }

  async #choose(query, label) {
    await until(async () => {
      await this.page.keyboard.press("F1");
      try {
        await this.#enter(query, { timeout: 3000 });
        await this.choice(label).click({ timeout: 3000 });
        return true;
      } catch (error) {
        if (error.name !== "TimeoutError") throw error;
        await this.page.keyboard.press("Escape");
        return false;
      }
    }, `"${label}" in the palette`);
  }

  async setTheme(name) {
    const { title, className } = THEMES[name];
    await this.run("Preferences: Color Theme");
    await this.choice(THEMES.light.title).waitFor({ state: "attached" });
    await this.#enter(title);
    await this.choice(title).click();
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** Waits for the panel's state ("done", "stale", "failed"…), and for its analysis if one is named. */
  panelState(state, analysis) {
    return this.panel.locator(`main[data-state=${state}]${analysis ? `[data-analysis=${analysis}]` : ""}`).waitFor();
  }

  /** Waits for a finished result, and gives its verdict. Throws the panel's message if the run fails. */
  async resultShown(analysis) {
    const which = analysis ? `[data-analysis=${analysis}]` : "";
    const main = this.panel.locator(`main${which}:is([data-state=done], [data-state=failed])`);
    if ((await main.getAttribute("data-state")) === "done") return main.locator(".verdict").first().innerText();
    throw new Error(`The panel shows a failure: ${await this.panel.locator(".failure").innerText()}`);
  }

  lineWith(text) {
    return this.editor.locator(".view-line", { hasText: text }).first();
  }

  /** Waits until the active editor shows the text. */
  editorShows(text) {
    return this.lineWith(text).waitFor();
  }

  /** Sends a shortcut, such as "s" or "z", to the active editor. */
  async shortcut(key) {
    await this.editor.locator("textarea, .native-edit-context").first().press(`ControlOrMeta+${key}`);
  }

  async goToLine(line) {
    await this.run("Go to Line/Column...");
    await this.#enter(`:${line}`);
    await this.quickInput.press("Enter");
    await this.page.locator(".statusbar-item", { hasText: `Ln ${line},` }).waitFor();
  }

  /** Puts the cursor on a model's name, in the study that is open in the first group of editors. */
  async goToModel(name) {
    await this.page.locator(".editor-group-container .tab.active").first().click();
    await this.#choose(`@${name}`, name);
  }

  /** The links above a model, which it scrolls to. */
  async linksAbove(name) {
    await this.goToModel(name);
    const line = this.editor.locator(".view-line", { hasText: new RegExp(`^model\\s${name}\\s`) });
    return until(async () => {
      const { y } = await line.boundingBox();
      for (const lens of await this.editor.locator(".codelens-decoration:has(a)").all()) {
        const box = await lens.boundingBox();
        if (box && box.y < y && y < box.y + 2 * box.height) return lens.locator("a");
      }
    }, `the links above ${name}`);
  }

  /** Clicks until `effect` shows: a click is lost if the editor redraws the links under it. */
  async clickLink(model, title, effect) {
    await until(async () => {
      await (await this.linksAbove(model)).filter({ hasText: title }).click();
      return effect
        .first()
        .waitFor({ timeout: 20_000 })
        .then(
          () => true,
          () => false,
        );
    }, `the effect of ${title} above ${model}`);
  }

  /** Unlike typing, this closes no brackets and offers no completions. */
  async paste(text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.shortcut("v");
  }

  /** Answers the save dialog, once it has filled in its own suggestion. */
  async saveAs(file) {
    await until(async () => (await this.quickInput.isVisible()) && /\.\w+$/.test(await this.quickInput.inputValue()));
    await this.#enter(file);
    await this.quickInput.press("Enter");
  }

  /** A menu ignores clicks just after it opens, but not the keyboard. */
  async chooseFromMenu(label) {
    await this.page.getByRole("menuitem", { name: label }).hover();
    await this.page.keyboard.press("Enter");
  }

  async reload() {
    // A file named in the address would open in place of the editors that were open.
    await this.page.evaluate('history.replaceState(null, "", location.href.replace(/&payload=.*/, ""))');
    await Promise.all([this.page.waitForEvent("load"), this.run("Developer: Reload Window")]);
  }

  screenshot(file) {
    return this.page.screenshot({ path: file });
  }

  close() {
    return this.page.context().close();
  }
}
