import { setTimeout as delay } from "node:timers/promises";
import type { Connection } from "../../core/catalog/fdsn-download";
import { Cancelled } from "../../core/host";
import { refuse } from "../../core/problem";
import type { TaskOptions } from "../../workers/runner";
import { log } from "../log";

export function connect({ signal, onProgress }: Required<TaskOptions>): Connection {
  const fail = (error: unknown): never => {
    if (signal.aborted) throw new Cancelled();
    const reason = error instanceof Error ? (error.cause instanceof Error ? error.cause : error).message : error;
    const remedy = "Check the network, and the setting lambdascope.download.service.";
    return refuse("download-failed", `The event service did not answer (${reason}). ${remedy}`);
  };
  return {
    async get(url) {
      log.info(`GET ${url}`);
      const response = await fetch(url, { signal }).catch(fail);
      return { status: response.status, text: await response.text().catch(fail) };
    },
    wait: (milliseconds) => delay(milliseconds, undefined, { signal }).catch(fail),
    progress: onProgress,
  };
}
