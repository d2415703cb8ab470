import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { checkJob } from "../../../src/core/analysis/check/check";
import { plainHost } from "../../../src/core/host";
import { READ_FILE, READ_FOLDER } from "../../../src/server/protocol";
import { serve } from "../../../src/server/server";
import { modelOf } from "../language/samples";
import { URI } from "./cursor";

const CATALOG = "memory:/studies/events.csv";
const EVENTS = "t,x,y,size\n1,0.2,0.3,1\n5,0.5,0.8,2\n9,0.9,0.1,3\n";
const studyOf = (formula) => `catalog "events.csv"\n${modelOf(`lambda = ${formula}`)}`;

async function until(holds) {
  while (!holds()) await delay(5);
}

/** An editor's end of a connection to a server whose checks run on this thread. */
async function connect({ dataChecks = true, events = EVENTS, beforeCheck } = {}) {
  const [up, down] = [new PassThrough(), new PassThrough()];
  const editor = { events, diagnostics: new Map(), reads: [], checks: [], refreshes: 0, version: 0 };
  const check = async (job, { signal }) => {
    editor.checks.push(signal);
    await beforeCheck?.(signal);
    return checkJob(job, plainHost());
  };
  serve(createConnection(new StreamMessageReader(up), new StreamMessageWriter(down)), { check });

  const client = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
  client.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    editor.diagnostics.set(uri, diagnostics),
  );
  client.onRequest("workspace/codeLens/refresh", () => void editor.refreshes++);
  client.onRequest(READ_FOLDER, () => [{ name: "events.csv", isFolder: false }]);
  client.onRequest(READ_FILE, ({ known }) => {
    if (!editor.events) return { failure: "There is no such file." };
    editor.reads.push(known === editor.events ? "unchanged" : "sent");
    return { uri: CATALOG, version: editor.events, base64: known === editor.events ? undefined : btoa(editor.events) };
  });
  client.listen();
  await client.sendRequest("initialize", {
    capabilities: { workspace: { codeLens: { refreshSupport: true } } },
    initializationOptions: { dataChecks, manualUri: "file:///codes.md" },
  });

  const ask = (method, params) =>
    client.sendRequest(`textDocument/${method}`, { textDocument: { uri: URI }, ...params });
  const tell = (method, params) => client.sendNotification(method, params).then(() => ask("foldingRange"));
  return Object.assign(editor, {
    ask,
    codes: (uri = URI) => editor.diagnostics.get(uri).map(({ code, range }) => `${code}@${range.start.line + 1}`),
    type(text) {
      const textDocument = { uri: URI, languageId: "stpp", version: ++editor.version, text };
      return tell(`textDocument/${editor.version === 1 ? "didOpen" : "didChange"}`, {
        textDocument,
        contentChanges: [{ text }],
      });
    },
    save(events) {
      editor.events = events;
      return tell("workspace/didChangeWatchedFiles", { changes: [{ uri: CATALOG, type: 2 }] });
    },
    close: () => tell("textDocument/didClose", { textDocument: { uri: URI } }),
    checked: (count) => until(() => editor.refreshes >= count),
  });
}

describe("the language server", () => {
  it("reports a syntax error before it reads any file, with a link to the manual", async () => {
    const editor = await connect();
    await editor.type(studyOf("exp(x"));
    assert.deepEqual([editor.codes(), editor.reads], [["unclosed-bracket@8"], []]);
    assert.equal(editor.diagnostics.get(URI)[0].codeDescription.href, "file:///codes.md#unclosed-bracket");
    await editor.close();
    assert.deepEqual(editor.codes(), []);
  });

  it("then checks with the data, and fetches an unchanged catalog once", async () => {
    const editor = await connect();
    await editor.type(studyOf("0.3 + past(sise)"));
    await editor.checked(1);
    assert.deepEqual(editor.codes(), ["unknown-name@8"]);
    await editor.type(`\n${studyOf("0.3 + past(sise)")}`);
    assert.deepEqual(editor.codes(), ["unknown-name@9"]);
    await editor.type(studyOf("0.3"));
    await editor.checked(2);
    assert.deepEqual([editor.codes(), editor.reads], [[], ["sent", "unchanged"]]);
    // 3 log(0.3) − 3
    assert.equal((await editor.ask("codeLens")).at(-1).command.title, "log L −6.61 · 3 expected, 3 seen");
  });

  it("cancels a running check at the next key", async () => {
    const beforeCheck = (signal) => editor.checks.length === 1 && until(() => signal.aborted);
    const editor = await connect({ beforeCheck });
    await editor.type(studyOf("1000"));
    await until(() => editor.checks.length === 1);
    await editor.type(studyOf("0.3"));
    await editor.checked(1);
    assert.deepEqual([editor.checks.map(({ aborted }) => aborted), editor.codes()], [[true, false], []]);
  });

  it("follows a catalog from missing, through a bad row that it underlines, to sound", async () => {
    const editor = await connect({ events: "" });
    await editor.type(studyOf("0.3"));
    await editor.checked(1);
    assert.deepEqual(editor.codes(), ["missing-file@1"]);
    await editor.save(EVENTS.replace("0.5", "O.5"));
    await editor.checked(2);
    assert.match(`${editor.codes()} ${editor.codes(CATALOG)}`, /^([\w-]+)@1 \1@3$/);
    await editor.save(EVENTS);
    await editor.checked(3);
    assert.deepEqual([editor.codes(), editor.codes(CATALOG)], [[], []]);
  });

  it("asks for no file or folder without leave", async () => {
    const editor = await connect({ dataChecks: false });
    await editor.type(studyOf("1000"));
    assert.deepEqual(await editor.ask("completion", { position: { line: 0, character: 9 } }), []);
    await delay(400);
    assert.deepEqual([editor.reads, editor.checks, editor.codes()], [[], [], []]);
  });
});
