import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, OperatorError } from "@/db/errors";
import { serving } from "@/lib/base/visitor";
import { answerMetrics, METRICS_PATH } from "@/lib/doors/api/metrics";
import { answerQuickly } from "@/lib/doors/api/quick-check";
import { PACKAGE_DIR } from "./database";
import { answeringOutages, pageCanBeServed, prepareRequest } from "./requests";

const GRACE_MS = 30_000;

export type WebServer = {
  /** Loads the app. Requests that came before wait for this. */
  open(): Promise<void>;
  /** Lets the requests in flight finish. */
  close(): Promise<void>;
};

/** Takes the port before anything slow is done, so that a clash is reported at once. */
export async function listen(host: string, port: number, dev: boolean): Promise<WebServer> {
  const server = createServer({ requestTimeout: 30 * 60_000, keepAliveTimeout: 65_000 });
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw new OperatorError(
      errorCode(error) === "EADDRINUSE"
        ? `Port ${port} is in use, so stop what is using it or set PORT to another.`
        : `Muster cannot listen on ${host}:${port} (${errorCode(error)}), so check HOST and PORT.`,
    );
  });

  let opened: (handle: Handler) => void = () => {};
  const handler = new Promise<Handler>((resolve) => {
    opened = resolve;
  });
  const inFlight = new Set<ServerResponse>();
  server.on("request", async (request, response) => {
    inFlight.add(response.once("close", () => inFlight.delete(response)));
    // Otherwise a client that keeps its connection busy would hold up the shutdown.
    if (!server.listening) response.setHeader("Connection", "close");
    const app = await handler;
    prepareRequest(request, response, dev);
    if (await answerQuickly(request, response)) return;
    const handle = request.url?.split("?")[0] === METRICS_PATH ? serveMetrics : app;
    await answeringOutages(response, async () => {
      if (await pageCanBeServed(request, response)) await serving(request, () => handle(request, response));
    });
  });
  return { open: async () => opened(await loadApp(server, host, port, dev)), close: () => drain(server, inFlight) };
}

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

async function serveMetrics(
  { method = "GET", url, headers }: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const answer = await answerMetrics(method, `http://localhost${url}`, headers.authorization ?? null);
  const body = await answer.text();
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(body);
}

async function loadApp(httpServer: Server, hostname: string, port: number, dev: boolean): Promise<Handler> {
  Object.assign(process.env, { NODE_ENV: dev ? "development" : "production", NEXT_TELEMETRY_DISABLED: "1" });
  const { default: next } = await import("next");
  const app = next({ dev, dir: PACKAGE_DIR, hostname, port, httpServer });
  await app.prepare();
  // Next does not tell a page which build it is from, by which an open tab knows of an upgrade.
  if (!dev) process.env.NEXT_BUILD_ID = readFileSync(path.join(PACKAGE_DIR, ".next/BUILD_ID"), "utf8");
  return app.getRequestHandler();
}

/** Requests are counted and not connections, since a browser opens some that it never uses. */
async function drain(server: Server, inFlight: Set<ServerResponse>): Promise<void> {
  server.close();
  const deadline = Date.now() + GRACE_MS;
  while (inFlight.size > 0 && Date.now() < deadline) await sleep(20);
  server.closeAllConnections();
}
