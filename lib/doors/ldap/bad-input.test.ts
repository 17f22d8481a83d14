import { Duplex } from "node:stream";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { createSecureContext } from "node:tls";
import { sql } from "drizzle-orm";
import fc from "fast-check";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { db, inTransaction } from "@/db/connection";
import { isDue } from "@/lib/base/pacing";
import { dropReplica, renewReplica } from "@/lib/read/replica/current";
import { dnOf, found, tokenOf, withLdap } from "@/lib/testing/ldap";
import { ber, bindRequest, message, rawClient, searchRequest } from "@/lib/testing/ldap-wire";
import { waitingFor } from "@/lib/testing/postgres";
import { given, withSite } from "@/lib/testing/site";
import { Malformed } from "./ber";
import { Connection, LIMITS } from "./connection";
import { decodeMessage } from "./decode";
import { escapedInDn, parseDn } from "./dn";
import { OID } from "./protocol";
import { Tree } from "./tree";

withSite();
const serve = withLdap();
beforeEach(() => given({ lab: ["ada:pi", "bo"] }));

const equal = (name, value) => ber(0xa3, ber(4, name), ber(4, value));
const nested = (depth) => (depth === 1 ? equal("uid", "bo@example.org") : ber(0xa0, nested(depth - 1)));
const paging = (size, cookie) =>
  ber(0xa0, ber(0x30, ber(4, OID.paging), ber(1, 1), ber(4, ber(0x30, ber(2, size), ber(4, cookie)))));

const WELL_FORMED = [
  message(1, bindRequest("ada", "secret")),
  message(
    2,
    searchRequest(
      ber(
        0xa1,
        nested(3),
        ber(0x87, "cn"),
        ber(0xa2, ber(0xa4, ber(4, "cn"), ber(0x30, ber(0x80, "a"), ber(0x81, "b"), ber(0x82, "c")))),
      ),
    ),
    paging(5, ""),
  ),
  message(
    3,
    searchRequest(ber(0xa9, ber(0x81, OID.inChain), ber(0x82, "member"), ber(0x83, dnOf("bo")), ber(0x84, 1))),
  ),
  message(4, ber(0x6e, ber(4, dnOf("bo")), ber(0x30, ber(4, "cn"), ber(4, "x")))),
  message(5, ber(0x77, ber(0x80, OID.whoAmI))),
  message(6, ber(0x50, 2)),
];

/** A message with a few bytes changed, dropped or put in. */
const damaged = fc
  .tuple(
    fc.constantFrom(...WELL_FORMED),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 })), { minLength: 1, maxLength: 3 }),
  )
  .map(([whole, edits]) =>
    edits.reduce((bytes, [place, dropped, put]) => {
      const at = place % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + dropped)]);
    }, whole),
  );

test("the decoder gives a request or says that the bytes are malformed, whatever they are", () => {
  const seen = { decoded: 0, malformed: 0 };
  fc.assert(
    fc.property(
      fc.oneof({ weight: 9, arbitrary: damaged }, fc.uint8Array({ maxLength: 40 }).map(Buffer.from)),
      (bytes) => {
        try {
          decodeMessage(bytes);
          seen.decoded++;
        } catch (error) {
          if (!(error instanceof Malformed)) throw error;
          seen.malformed++;
        }
      },
    ),
    { seed: 4511, numRuns: 50_000 },
  );
  expect(Math.min(seen.decoded, seen.malformed)).toBeGreaterThan(1000);
});

test("any value comes back from a DN as it went in", () => {
  const value = fc
    .string({ unit: fc.constantFrom(...' #+,;<>\\"=aé世2B'), minLength: 1 })
    .filter((text) => text === text.trim());
  fc.assert(
    fc.property(value, (text) => {
      expect(parseDn(`cn=${escapedInDn(text)},dc=x`)).toEqual([
        { type: "cn", value: text },
        { type: "dc", value: "x" },
      ]);
    }),
    { seed: 4514, numRuns: 2000 },
  );
  expect(parseDn("cn=\\c3\\a9")).toEqual([{ type: "cn", value: "é" }]);
});

test("a run of spaces in a DN is passed over once", () => {
  const begun = performance.now();
  for (let count = 0; count < 100; count++) expect(parseDn(`cn=${" ".repeat(8000)}"`)).toBeUndefined();
  expect(performance.now() - begun).toBeLessThan(2000);
});

test("damaged requests cost only their own connections, and are never taken for an outage", async () => {
  const ldap = await serve({ operationMs: 300, boundIdleMs: 300, anonymousIdleMs: 300 });
  const bind = message(9, bindRequest(dnOf("ada"), await tokenOf("ada")));
  const heard = await Promise.all(
    fc.sample(damaged, { seed: 389, numRuns: 300 }).map(async (bytes) => {
      const client = await rawClient(ldap.port);
      client.socket.write(Buffer.concat([bind, bytes]));
      await client.closed;
      return client.heard;
    }),
  );
  expect(heard.flat().filter((each) => each.endsWith(" 52"))).toEqual([]);
  expect(heard.flat()).toEqual(expect.arrayContaining(["9 0", "0 2"]));
  expect(await found(await (await serve()).boundAs("ada"), "(uid=bo*)")).toEqual(["bo"]);
});

test("a request may be large only after a bind, deep only to 32, and may arrive byte by byte", async () => {
  const { port } = await serve();
  const large = searchRequest(equal("cn", "x".repeat(300_000)));
  const stranger = await rawClient(port);
  stranger.socket.write(message(1, large).subarray(0, 100));
  await stranger.closed;
  expect(stranger.heard).toEqual(["0 2"]);

  const { socket, heard, closed } = await rawClient(port);
  socket.setNoDelay();
  for (const byte of message(1, bindRequest(dnOf("ada"), await tokenOf("ada"))))
    await new Promise((resolve) => socket.write(Buffer.from([byte]), resolve));
  socket.write(
    Buffer.concat([
      message(2, large),
      message(3, searchRequest(nested(32))),
      message(4, searchRequest(nested(33))),
      message(5, searchRequest(nested(1)), paging(1, "x")),
    ]),
  );
  await expect.poll(() => heard).toEqual(["1 0", "2 0", "3 entry", "3 0", "4 11", "5 53"]);
  socket.write(Buffer.from([0x30, 0x84, 0, 0xa0, 0, 1]));
  await closed;
  expect(heard.at(-1)).toBe("0 2");
});

test("a client that dribbles a request out is let go, and many requests at once are all answered", async () => {
  const slow = await rawClient((await serve({ operationMs: 200 })).port);
  slow.socket.write(Buffer.from([0x30, 0x82, 0xff, 0xff]));
  const dribbling = setInterval(() => slow.socket.write("x"), 20);
  await slow.closed;
  clearInterval(dribbling);

  const { socket, heard } = await rawClient((await serve()).port);
  const searches = Array.from({ length: 500 }, (_, n) => message(n + 2, searchRequest(equal("uid", "nobody"))));
  socket.write(Buffer.concat([message(1, bindRequest(dnOf("ada"), await tokenOf("ada"))), ...searches]));
  await expect.poll(() => heard, { timeout: 60_000 }).toEqual(Array.from({ length: 501 }, (_, n) => `${n + 1} 0`));
});

/** A connection whose client reads nothing until `read` is called. */
function stalled(service = {}) {
  const waiting = [];
  const socket = new Duplex({ writableHighWaterMark: 1, read() {}, write: (_bytes, _as, done) => waiting.push(done) });
  onTestFinished(() => void socket.destroy());
  const tree = new Tree("dc=muster", false);
  new Connection(socket, { tree, isOpen: Promise.resolve(), limits: LIMITS, ...service }, false);
  return { socket, waiting, read: () => waiting.shift()() };
}

test("a client that reads no answers has few large requests taken in", async () => {
  const { socket } = stalled();
  for (let id = 1; id <= 10; id++) {
    socket.push(message(id, searchRequest(equal("cn", "x".repeat(200_000)))));
    await setImmediate();
  }
  expect([socket.isPaused(), Math.floor(socket.readableLength / 200_000)]).toEqual([true, 6]);
});

test("what comes in the clear while the answer to StartTLS waits is not carried into TLS", async () => {
  const secureContext = vi.fn(() => createSecureContext());
  const { socket, waiting, read } = stalled({ secureContext });
  socket.push(message(1, ber(0x77, ber(0x80, OID.startTls))));
  await expect.poll(() => waiting).toHaveLength(1);
  socket.push(message(2, bindRequest("", "")));
  await setImmediate();
  read();
  await expect.poll(() => socket.writableEnded).toBe(true);
  expect(secureContext).not.toHaveBeenCalled();
});

test("a filter's terms do not each list all of a person's groups", async () => {
  await given(Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`g${n}`, ["ada"]])));
  const client = await (await serve()).boundAs("ada");
  const named = vi.spyOn(Tree.prototype, "dnOf");
  onTestFinished(() => named.mockRestore());
  expect(await found(client, `(&${"(memberOf=*)".repeat(100)})`, dnOf("ada"))).toEqual(["ada"]);
  expect(named.mock.calls.length).toBeLessThan(200);
});

test("a search can be abandoned, and stops at its client's limits on size and time", async () => {
  await given({ lab: Array.from({ length: 3000 }, (_, n) => `m${n}`) });
  const bind = message(1, bindRequest(dnOf("ada"), await tokenOf("ada")));
  const everyone = searchRequest(ber(0x87, "uid"), "dc=muster", "*");
  const { socket, heard } = await rawClient((await serve()).port);
  const limited = ber(
    0x63,
    ber(4, "dc=muster"),
    ber(10, 2),
    ber(10, 0),
    ber(2, 2),
    ber(2, 0),
    ber(1, 0),
    ber(0x87, "uid"),
    ber(0x30, []),
  );
  socket.write(Buffer.concat([bind, message(2, everyone), message(3, ber(0x50, 2)), message(4, limited)]));
  await expect.poll(() => heard, { timeout: 60_000 }).toEqual(["1 0", "4 entry", "4 entry", "4 4"]);

  // The search waits for the database for longer than its client allows it in all.
  const slow = ber(
    0x63,
    ber(4, "dc=muster"),
    ber(10, 2),
    ber(10, 0),
    ber(2, 0),
    ber(2, 1),
    ber(1, 0),
    ber(0x87, "uid"),
    ber(0x30, []),
  );
  await inTransaction(async (tx) => {
    await tx.execute(sql`lock table token`);
    socket.write(message(5, slow));
    await expect.poll(() => waitingFor(db().$client, "token")).toBe(1);
    await sleep(1100);
  });
  await expect.poll(() => heard.at(-1), { timeout: 60_000 }).toBe("5 3");
});

test("the wait for the replica to load does not count against Muster's own time limit", async () => {
  const { socket, heard } = await rawClient((await serve()).port);
  socket.write(message(1, bindRequest(dnOf("ada"), await tokenOf("ada"))));
  await expect.poll(() => heard).toEqual(["1 0"]);
  await renewReplica().then(dropReplica);

  await inTransaction(async (tx) => {
    await tx.execute(sql`lock table membership`);
    socket.write(message(2, searchRequest(nested(1))));
    await expect.poll(() => waitingFor(db().$client, "membership")).toBeGreaterThan(0);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 2 * LIMITS.operationMs });
    onTestFinished(() => void vi.useRealTimers());
    // A search looks at the clock only when it is due to pause.
    await vi.waitUntil(isDue);
  });
  await expect.poll(() => heard, { timeout: 60_000 }).toEqual(["1 0", "2 entry", "2 0"]);
});

test("no entry is sent before the database has said that the caller still counts, however long the answer", async () => {
  await given({ lab: Array.from({ length: 3000 }, (_, n) => `m${n}`) });
  const bind = message(1, bindRequest(dnOf("ada"), await tokenOf("ada")));
  const { port } = await serve();
  const clients = [await rawClient(port), await rawClient(port)];
  for (const { socket, heard } of clients) {
    socket.write(Buffer.concat([bind, message(2, searchRequest(nested(1)))]));
    await expect.poll(() => heard, { timeout: 60_000 }).toEqual(["1 0", "2 entry", "2 0"]);
    heard.length = 0;
  }

  await inTransaction(async (tx) => {
    await tx.execute(sql`lock table token`);
    clients[0].socket.write(message(3, searchRequest(nested(1))));
    clients[1].socket.write(message(3, searchRequest(ber(0x87, "uid"), "dc=muster", "*")));
    await expect.poll(() => waitingFor(db().$client, "token")).toBe(2);
    await tx.execute(sql`delete from token`);
  });
  await expect.poll(() => clients.map(({ heard }) => heard), { timeout: 60_000 }).toEqual([["3 50"], ["3 50"]]);
});
