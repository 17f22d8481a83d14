import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "./site";

export const REACHING_LOOPBACK = { MUSTER_OUTBOUND_ALLOW: "127.0.0.1", MUSTER_SECRET_KEY: "a key for the tests" };

/** A server on loopback for this file, which answers `file` to whoever has the token "t0ken". */
export function withRegistry() {
  const registry = { url: "", file: "" };
  const server = createServer((request, response) =>
    request.headers.authorization === "Bearer t0ken"
      ? response.end(registry.file)
      : response.writeHead(401).end("No such token"),
  );
  test.beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    registry.url = `http://127.0.0.1:${server.address().port}/students.csv`;
  });
  test.afterAll(() => server.close().closeAllConnections());
  return registry;
}
