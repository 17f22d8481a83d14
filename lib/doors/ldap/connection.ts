// One client. Its requests are answered in turn, and whatever it does wrong ends only this connection.

import type { Socket } from "node:net";
import { type SecureContext, TLSSocket } from "node:tls";
import { log, logError } from "@/lib/base/log";
import { isDue, pause } from "@/lib/base/pacing";
import { countLdapRequest } from "@/lib/base/traffic";
import { serving } from "@/lib/base/visitor";
import type { Actor } from "@/lib/model/actor";
import { outageOf } from "@/lib/model/outage";
import { reasonOf } from "@/lib/model/problems";
import { BerWriter, Malformed } from "./ber";
import { bind, whoIs } from "./bind";
import type { LdapMessage, LdapRequest } from "./decode";
import { decodeMessage } from "./decode";
import { EarlyView } from "./early-view";
import { writeEntry, writeResult } from "./encode";
import { Frames } from "./frames";
import type { LdapResult } from "./protocol";
import { failWith, LdapFailure, OID, RESPONSE } from "./protocol";
import type { Searching } from "./search";
import { compare, search } from "./search";
import type { Tree } from "./tree";

export const LIMITS = {
  anonymousBytes: 256 * 1024,
  boundBytes: 10 * 1024 * 1024,
  /** Requests that wait their turn, after which no more is read. */
  queued: 32,
  /** For a search, with the time that its client takes to read it, and for a request to arrive once it has begun. */
  operationMs: 30_000,
  anonymousIdleMs: 120_000,
  boundIdleMs: 2 * 60 * 60_000,
};

/** Written entries are handed to the socket once there is this much. */
const FLUSH_BYTES = 64 * 1024;

/** `secureContext` is undefined without a certificate. */
export type Service = { tree: Tree; secureContext?: () => SecureContext; isOpen: Promise<void>; limits: typeof LIMITS };

/** What the metrics call a request, by the tag of its response. */
const OPERATIONS = Object.fromEntries(Object.entries(RESPONSE).map(([name, tag]) => [tag, name]));

class Abandoned extends Error {}

type Waiting = LdapMessage & { bytes: number };

export class Connection {
  private socket: Socket;
  private actor: Actor | undefined;
  private readonly frames = new Frames();
  private readonly out = new BerWriter();
  private queue: Waiting[] = [];
  private running: { id: number; isAbandoned: boolean; isBind: boolean } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isArriving = false;

  constructor(
    socket: Socket,
    private readonly service: Service,
    isSecure: boolean,
  ) {
    this.socket = socket.on("error", () => {}).once("close", () => clearTimeout(this.timer));
    if (isSecure) this.secure();
    else this.socket.on("data", this.receive);
    this.watch();
  }

  private secure(): void {
    const plain = this.socket.off("data", this.receive);
    this.socket = new TLSSocket(plain, { isServer: true, secureContext: this.service.secureContext?.() });
    this.socket.on("error", () => plain.destroy()).on("data", this.receive);
  }

  private readonly receive = (chunk: Buffer): void => {
    this.frames.push(chunk);
    this.read();
    if (!this.running) void this.work();
  };

  /** A client that is silent, or that dribbles a request out, is let go. The time does not start again with each byte. */
  private watch(): void {
    const { limits } = this.service;
    const isArriving = this.frames.size > 0;
    if (isArriving && this.isArriving) return;
    this.isArriving = isArriving;
    clearTimeout(this.timer);
    if (this.socket.destroyed) return;
    const ms = isArriving ? limits.operationMs : this.actor ? limits.boundIdleMs : limits.anonymousIdleMs;
    this.timer = setTimeout(() => this.socket.destroy(), ms).unref();
  }

  /** Takes in the requests that have arrived, as far as there is room. What follows a bind waits to hear its limit. */
  private read(): void {
    const { limits } = this.service;
    const isFull = (): boolean =>
      this.queue.length >= limits.queued ||
      !!this.running?.isBind ||
      this.queue.some(({ answer }) => answer === RESPONSE.bind) ||
      // Together, since a request takes many times as much room once it is decoded.
      this.queue.reduce((sum, { bytes }) => sum + bytes, 0) > limits.anonymousBytes;
    try {
      while (!isFull() && this.socket.writable) {
        const frame = this.frames.next(this.actor ? limits.boundBytes : limits.anonymousBytes);
        if (!frame) break;
        this.isArriving = false;
        const message = decodeMessage(frame);
        if (message.request.type === "abandon") this.abandon(message.request.id);
        else this.queue.push({ ...message, bytes: frame.length });
      }
    } catch (error) {
      this.hangUp(error);
    }
    if (isFull() && this.frames.size > 0) this.socket.pause();
    else if (this.socket.isPaused()) this.socket.resume();
  }

  private abandon(id: number): void {
    this.queue = this.queue.filter((message) => message.id !== id || message.answer !== RESPONSE.search);
    if (this.running?.id === id) this.running.isAbandoned = true;
  }

  private hangUp(error: unknown): void {
    const message = error instanceof Malformed ? error.message : "Muster failed.";
    if (error instanceof Malformed) log("ldap refused", { message });
    else logError(error);
    this.queue = [];
    // Apart, since an entry may be half written.
    const notice = new BerWriter();
    writeResult(notice, 0, RESPONSE.extended, { code: "protocolError", message, name: OID.disconnection });
    this.socket.off("data", this.receive).end(notice.take());
    setTimeout(() => this.socket.destroy(), 1000).unref();
  }

  private async work(): Promise<void> {
    try {
      for (let message = this.queue.shift(); message && this.socket.writable; message = this.queue.shift()) {
        this.running = { id: message.id, isAbandoned: false, isBind: message.answer === RESPONSE.bind };
        clearTimeout(this.timer);
        await this.answer(message, this.running);
        if (isDue()) await pause();
        this.running = undefined;
        this.isArriving = false;
        this.read();
      }
    } catch (error) {
      this.hangUp(error);
    }
    this.watch();
  }

  private async answer({ id, answer, request }: LdapMessage, state: { isAbandoned: boolean }): Promise<void> {
    if (!answer) return void this.socket.destroy();
    const started = performance.now();
    const { operationMs } = this.service.limits;
    const clientsDeadline =
      request.type === "search" && request.seconds > 0 ? Date.now() + 1000 * request.seconds : Infinity;
    let ownDeadline = Date.now() + operationMs;
    const goOn = (): void => {
      if (state.isAbandoned || !this.socket.writable) throw new Abandoned();
      if (Date.now() > Math.min(ownDeadline, clientsDeadline))
        failWith("timeLimitExceeded", "The search took too long. Narrow it, or ask for pages.");
    };
    const early = new EarlyView(this.actor, this.out);
    const searching: Searching = {
      tree: this.service.tree,
      // Muster's own limit is on the search's work, not on its wait for a large replica to load.
      getView: () =>
        early.get().finally(() => {
          ownDeadline = Date.now() + operationMs;
        }),
      breathe: () => early.confirm().then(pause).then(goOn),
      sendEntry: async (dn, attributes, typesOnly) => {
        await writeEntry(this.out, id, dn, attributes, typesOnly);
        if (this.out.size < FLUSH_BYTES) return;
        await early.confirm();
        await this.flush().then(goOn);
      },
    };

    // Even a bind that is refused for its form leaves the connection anonymous.
    if (answer === RESPONSE.bind) this.actor = undefined;
    await this.service.isOpen;
    const result = await early
      .run(() => this.perform(request, searching))
      .catch((error: unknown) => this.resultOf(error));
    if (result) writeResult(this.out, id, answer, result);
    const operation = OPERATIONS[answer] ?? "write";
    countLdapRequest({ operation, result: result?.code ?? "abandoned" }, performance.now() - started);
    await this.flush();
    if (result?.name !== OID.startTls || !this.socket.writable) return;
    // More may have come while the answer waited for the client to read it.
    if (this.hasWaiting) throw new Malformed("A request came between StartTLS and its answer.");
    this.secure();
  }

  private get hasWaiting(): boolean {
    return this.queue.length + this.frames.size > 0;
  }

  private async perform(request: LdapRequest, searching: Searching): Promise<LdapResult> {
    const { tree } = this.service;
    if (request.type === "search") return search(searching, request);
    if (request.type === "compare") return compare(searching, request);
    if (request.type === "refused") return request.result;
    if (request.type === "bind") {
      this.actor = await serving({ headers: {}, socket: this.socket }, () =>
        bind(tree, request.name, request.password),
      );
      return { code: "success" };
    }
    const name = request.type === "extended" && request.name;
    if (name === OID.whoAmI) return { code: "success", value: await whoIs(tree, this.actor) };
    if (name !== OID.startTls || !this.service.secureContext)
      return { code: "protocolError", message: "That operation is not served." };
    // What was sent in the clear behind it must not pass for what came through TLS.
    if (this.socket instanceof TLSSocket || this.hasWaiting)
      return { code: "operationsError", message: "TLS has begun already, or other requests are waiting." };
    return { code: "success", name };
  }

  /** An outage is never a success or "no such entry", for which a host would drop what it has cached. */
  private resultOf(error: unknown): LdapResult | undefined {
    if (error instanceof Abandoned) return undefined;
    if (error instanceof LdapFailure) return error.result;
    if (reasonOf(error)) {
      this.actor = undefined;
      return { code: "insufficientAccess", message: "The account or the token of this connection no longer works." };
    }
    logError(error);
    const outage = outageOf(error);
    return { code: outage?.code === "site.busy" ? "busy" : "unavailable", message: outage?.message };
  }

  /** Waits for a client that reads slowly, but not for ever. */
  private async flush(): Promise<void> {
    const { socket } = this;
    if (!socket.writable || socket.write(this.out.take())) return;
    const timer = setTimeout(() => socket.destroy(), this.service.limits.operationMs);
    await new Promise<void>((resolve) => {
      const done = (): void => {
        socket.off("drain", done).off("close", done);
        resolve();
      };
      socket.on("drain", done).on("close", done);
    });
    clearTimeout(timer);
  }
}
