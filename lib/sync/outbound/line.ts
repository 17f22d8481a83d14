// One TCP connection to an allowed address, for a driver to speak over. A driver never dials for itself.

import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { allowedHost, allowedLookup } from "./allowed";

export const CONNECT_MS = 15_000;
/** Drivers gather a whole row or page before they hand it over, so only the socket can stop one that has no end. */
const MOST_MB = 400;

export type Line = {
  socket: Socket;
  host: string;
  /** For TLS over the socket, verified against the host as it was named. */
  tls: ConnectionOptions;
  /** The work's outcome, unless the connection ends first: some drivers would then wait for ever. */
  during<T>(work: Promise<T>): Promise<T>;
};

type Options = {
  defaultPort: number;
  /** How long the far side may say nothing. */
  silenceMs: number;
  caCertificate: string | undefined;
  signal: AbortSignal;
};

/** The connection is closed when `use` ends, and is never made again. */
export async function withLine<T>(url: URL, options: Options, use: (line: Line) => Promise<T>): Promise<T> {
  const { defaultPort, silenceMs, caCertificate, signal } = options;
  const host = allowedHost(url);
  signal.throwIfAborted();
  const port = Number(url.port || defaultPort);
  const socket = connect({ host, port, lookup: allowedLookup, noDelay: true, timeout: CONNECT_MS });
  const end = (why: string): void => void socket.destroy(new Error(why));
  const stop = (): void => end("the call was stopped");
  signal.addEventListener("abort", stop);
  socket.on("timeout", () => end(`there was no answer for ${(socket.timeout ?? 0) / 1000} seconds`));
  const meter = setInterval(() => socket.bytesRead > MOST_MB * 2 ** 20 && end(`it sent over ${MOST_MB} MB`), 100);

  let ended: Error | undefined;
  const waiting = new Set<(error: Error) => void>();
  const giveUp = (error: Error): void => {
    ended ??= error;
    for (const reject of waiting) reject(ended);
  };
  socket.on("error", giveUp);
  // A turn later, so that a driver can first report the server's last words.
  socket.on("close", () => setImmediate(giveUp, new Error("the server closed the connection")));
  const during = <Result>(work: Promise<Result>): Promise<Result> =>
    new Promise((resolve, reject) => {
      waiting.add(reject);
      work.then(resolve, reject).finally(() => waiting.delete(reject));
      if (ended) reject(ended);
    });

  try {
    await once(socket, "connect");
    socket.setTimeout(silenceMs);
    const servername = isIP(host) ? undefined : host;
    const tls = { host, servername, ca: caCertificate || undefined, rejectUnauthorized: true };
    return await use({ socket, host, tls, during });
  } finally {
    clearInterval(meter);
    signal.removeEventListener("abort", stop);
    socket.destroy();
  }
}
