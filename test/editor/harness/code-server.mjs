import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { promisify } from "node:util";
import { installCodeServer } from "./install.mjs";

const SERVE_FLAGS = [
  "--bind-addr=127.0.0.1:0",
  "--auth=none",
  "--disable-telemetry",
  "--disable-update-check",
  "--disable-proxy",
  "--disable-getting-started-override",
];

/** Installs a .vsix in the profile and serves the workbench on loopback. */
export async function startCodeServer({ profile, vsix, askForTrust }) {
  const command = [installCodeServer(), ...profile.flags];
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_CONFIG_HOME: path.join(profile.root, "config"),
    XDG_DATA_HOME: path.join(profile.root, "share"),
    // In VS Code's own terminal, this would hand the command to that window.
    VSCODE_IPC_HOOK_CLI: undefined,
  };
  await promisify(execFile)(process.execPath, [...command, "--install-extension", vsix], { env });

  const flags = [...SERVE_FLAGS, ...(askForTrust ? [] : ["--disable-workspace-trust"])];
  const server = spawn(process.execPath, [...command, ...flags], { env, detached: true, stdio: "pipe" });
  const closed = once(server, "exit");
  const kill = () => killGroup(server.pid);
  process.once("exit", kill);
  return {
    address: await listeningAddress(server),
    async stop() {
      process.off("exit", kill);
      kill();
      await closed;
    },
  };
}

function listeningAddress(server) {
  return new Promise((resolve, reject) => {
    let output = "";
    const listen = (chunk) => {
      output += chunk;
      const match = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(output);
      if (match) resolve(match[1]);
    };
    server.stdout.on("data", listen);
    server.stderr.on("data", listen);
    server.once("exit", () => reject(new Error(`code-server stopped before it listened:\n${output}`)));
  });
}

/** The server leads a process group of its own, which holds its extension hosts too. */
function killGroup(pid) {
  try {
    process.kill(-pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}
