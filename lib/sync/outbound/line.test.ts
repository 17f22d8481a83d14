import { createServer } from "node:net";
import { expect, test } from "vitest";
import { listen } from "@/lib/testing/loopback";
import { withLoopbackAllowed } from "@/lib/testing/source-kinds";
import { withLine } from "./line";

withLoopbackAllowed();

const block = Buffer.alloc(2 ** 22);
const flood = (socket) => socket.write(block, (error) => error || flood(socket));

test.each([
  ["says nothing", () => {}, 50, "no answer for 0.05 seconds"],
  ["hangs up", (socket) => socket.end(), 60_000, "closed the connection"],
  ["never stops", flood, 60_000, "sent over 400 MB"],
])("a driver that would wait for ever is given up when the server %s", async (_, serve, silenceMs, words) => {
  const server = await listen(createServer(serve));
  const options = { defaultPort: server.port, silenceMs, signal: new AbortController().signal };
  const waiting = withLine(new URL("ldap://127.0.0.1"), options, ({ socket, during }) =>
    during(new Promise(() => socket.resume())),
  );
  await expect(waiting).rejects.toThrow(words);
  await server.stop();
});
