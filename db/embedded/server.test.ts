import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import postgres from "postgres";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { Cluster } from "./cluster";
import { freePort, openEmbeddedServer } from "./server";

const [ours, theirs] = [1, 2].map(() => mkdtempSync(path.join(tmpdir(), "muster-pid-")));
const dataOf = (folder) => path.join(folder, "database/data");
const pidFile = (folder) => path.join(dataOf(folder), "postmaster.pid");
const linesOf = (folder) => readFileSync(pidFile(folder), "utf8").split("\n");

let neighbour;
let neighbourLines;
let ourLines;

async function directoryServedAt(url) {
  const sql = postgres(url, { max: 1 });
  const [{ data_directory }] = await sql`show data_directory`;
  await sql.end();
  return data_directory;
}

async function expectToStartWith(pidFileText) {
  writeFileSync(pidFile(ours), pidFileText);
  const server = await openEmbeddedServer(ours);
  const served = await directoryServedAt(server.url).finally(server.stop);
  expect([served, server.owned, existsSync(pidFile(ours))]).toEqual([dataOf(ours), true, false]);
}

beforeAll(async () => {
  const server = await openEmbeddedServer(ours);
  ourLines = linesOf(ours);
  await server.stop();

  // With the same password, as the server of a copied folder has. No Muster owns it, so it could be taken over.
  neighbour = await Cluster.open(theirs);
  const port = await freePort();
  await neighbour.start(port);
  const sql = postgres(`postgres://muster:${neighbour.password}@127.0.0.1:${port}/postgres`);
  await sql.unsafe(`alter role muster password '${new URL(server.url).password}'`);
  await sql.end();
  neighbourLines = linesOf(theirs);
});
afterEach(() => expect(linesOf(theirs), "the other server runs on").toEqual(neighbourLines));
afterAll(async () => {
  await neighbour.stop();
  for (const folder of [ours, theirs]) rmSync(folder, { recursive: true });
});

test.each([
  ["is full of zero bytes", () => "\0".repeat(90)],
  ["is cut short and names another PostgreSQL", () => neighbourLines[0]],
  ["has the pid of another PostgreSQL", () => ourLines.with(0, neighbourLines[0]).join("\n")],
  ["has a port that cannot be", () => ourLines.with(3, "99999999").join("\n")],
  ["is a copy of another PostgreSQL's", () => neighbourLines.join("\n")],
])("the server starts when its pid file %s", (_, text) => expectToStartWith(text()));

test.each([
  ["refuses the password", (socket) => socket.end("E\0\0\0\x17SFATAL\0C28P01\0Mno\0\0")],
  ["hangs up", (socket) => socket.destroy()],
  ["speaks HTTP", (socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n")],
])("the server starts when its old port belongs to a program that %s", async (_, answer) => {
  const port = await freePort();
  const stranger = createServer((socket) => socket.once("data", () => answer(socket))).listen(port, "127.0.0.1");
  await expectToStartWith(ourLines.with(3, String(port)).join("\n")).finally(() => stranger.close());
});

test("stopping signals nothing but this folder's server", async () => {
  writeFileSync(pidFile(ours), ourLines.with(0, neighbourLines[0]).join("\n"));
  await (await Cluster.open(ours)).stop();
  expect(existsSync(pidFile(theirs))).toBe(true);
});

test.runIf(process.platform === "linux")("a live server whose pid file is damaged is left alone", async () => {
  const server = await openEmbeddedServer(ours);
  const lines = linesOf(ours);
  try {
    writeFileSync(pidFile(ours), `${lines[0]}\n`);
    await expect(openEmbeddedServer(ours)).rejects.toThrow(`A PostgreSQL (process ${lines[0]}) is running on`);
    writeFileSync(pidFile(ours), "\0\0\0");
    expect(await (await Cluster.open(ours)).start(await freePort())).toBe(false);
    expect([linesOf(ours), await directoryServedAt(server.url)]).toEqual([["\0\0\0"], dataOf(ours)]);
  } finally {
    writeFileSync(pidFile(ours), lines.join("\n"));
    await server.stop();
  }
});
