// Small servers on loopback, for sources and targets to reach.

import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Starts a server of `node:net` or `node:http` on a free port. `stop` also ends its connections. */
export async function listen(server) {
  const sockets = new Set();
  let connections = 0;
  server.on("connection", (socket) => {
    connections++;
    sockets.add(socket.on("error", () => {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: server.address().port,
    connections: () => connections,
    stop() {
      for (const socket of sockets) socket.destroy();
      return once(server.close(), "close");
    },
  };
}

/** Passes connections on to a port. Once `cutAfter` is set, it drops each that has been sent more bytes than that. */
export async function startRelay(port) {
  const relay = { cutAfter: Infinity };
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1").on("error", () => {});
    near.pipe(far);
    near.on("close", () => far.destroy());
    far.on("close", () => near.end());
    far.on("data", (data) => (far.bytesRead > relay.cutAfter ? far.destroy() : near.write(data)));
  });
  return Object.assign(relay, await listen(server));
}
