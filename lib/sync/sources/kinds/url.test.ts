import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { LIMITS, MB } from "@/lib/files/import/limits";
import { callHttp } from "@/lib/sync/outbound/http";
import { listen } from "@/lib/testing/loopback";
import { withSite } from "@/lib/testing/site";
import { faultIn, readKind, refusalOf, replacedBy, withLoopbackAllowed } from "@/lib/testing/source-kinds";

withSite();
withLoopbackAllowed();

const CSV = "group,email\nlab,ada@example.org\nlab,bo@example.org\n";
const FIRST_ROW = CSV.slice(0, CSV.indexOf("lab,bo"));
const SECRET = "s3cret/token";

let [server, answer, asked] = [];
beforeAll(async () => {
  server = await listen(
    createServer((request, response) => {
      asked.push(request);
      answer(response, request);
    }),
  );
});
afterAll(() => server.stop());

function read(respond, { host = "127.0.0.1", ...settings } = {}) {
  [answer, asked] = [respond, []];
  return readKind("url", { url: `http://${host}:${server.port}/labs.csv?year=1`, ...settings });
}
const sending =
  (body, headers = {}, status = 200) =>
  (response) =>
    response.writeHead(status, headers).end(body);
const raw = (head, body) => (response) => response.socket.end(`HTTP/1.1 200 OK\r\n${head}\r\n\r\n${body}`);

test.each([
  ["with a length", sending(CSV, { "content-length": CSV.length })],
  ["in chunks", sending(CSV)],
  ["in gzip", sending(gzipSync(CSV), { "content-encoding": "gzip" })],
  ["under the name of HTML", sending(CSV, { "content-type": "text/html" })],
  ["as the only page", sending(CSV, { link: '</next?rel=next>; rel="last"', "content-range": "0-1/2" })],
])("a list that is sent %s is read whole", async (_, respond) => {
  const file = await read(respond);
  expect(file).toMatchObject({ name: "labs.csv", unproven: undefined });
  expect(await replacedBy(file)).toEqual(["lab ada", "lab bo"]);
  expect(asked).toMatchObject([{ url: "/labs.csv?year=1", headers: { "user-agent": "Muster" } }]);
});

test("the secret is a Bearer token, or a password if there is a username", async () => {
  const sent = (settings) => read(sending(CSV), settings).then(() => asked[0].headers.authorization);
  expect(await sent({})).toBeUndefined();
  expect(await sent({ secret: SECRET })).toBe(`Bearer ${SECRET}`);
  expect(await sent({ secret: SECRET, username: "hr" })).toBe(`Basic ${btoa(`hr:${SECRET}`)}`);
  expect(await sent({ secret: SECRET, host: "h%40r@127.0.0.1" })).toBe(`Basic ${btoa(`h@r:${SECRET}`)}`);
});

const chunk = `${FIRST_ROW.length.toString(16)}\r\n${FIRST_ROW}\r\n`;
const CUT = /^connection.failed: .* cut short/;
const PART = /^source.partial: .* one page or part/;
const PAGE = /^connection.failed: .* web page/;

test.each([
  ["a sign-in page", sending("\ufeff\n<!DOCTYPE html><form>help@example.org</form>"), PAGE],
  ["a script that fails midway", sending(`${FIRST_ROW}<br />Fatal error`, { "content-type": "text/html" }), PAGE],
  ["a 206", sending(FIRST_ROW, {}, 206), PART],
  ["a link to the next page", sending(FIRST_ROW, { link: ['</1>; rel="first"', '</2>; rel="next"'] }), PART],
  ["a link without quotes", sending(FIRST_ROW, { link: "</2>;REL=next" }), PART],
  ["a range of rows", sending(FIRST_ROW, { "content-range": "items 0-0/2" }), PART],
  ["a 204", sending("", {}, 204), /answered 204 No Content\.$/],
  ["cut gzip", sending(gzipSync(CSV).subarray(0, -6), { "content-encoding": "gzip" }), CUT],
  ["another compression", sending(CSV, { "content-encoding": "br" }), /other than gzip/],
  ["less than its length", raw(`Content-Length: ${CSV.length}`, FIRST_ROW), CUT],
  ["less than its length, closing", raw(`Connection: close\r\nContent-Length: ${CSV.length}`, FIRST_ROW), CUT],
  ["chunks without their end", raw("Transfer-Encoding: chunked", chunk), CUT],
  ["chunks without their end, closing", raw("Connection: close\r\nTransfer-Encoding: chunked", chunk), CUT],
  ["no answer", (response) => response.socket.destroy(), /could not be reached: other side closed/],
])("%s is refused", async (_, respond, expected) => {
  expect(await refusalOf(read(respond))).toMatch(expected);
});

test("a redirect is named, and not followed", async () => {
  const refusal = await refusalOf(read(sending(CSV, { location: "/sign-in?ticket=abc" }, 302)));
  expect(refusal).toContain("answered 302 Found, and points to /sign-in. A redirect is not followed");
  expect(asked).toHaveLength(1);
});

test("a body without a frame, or rows without a total, are read but prove nothing", async () => {
  const file = await read(raw("Connection: close", FIRST_ROW));
  expect(file.unproven).toContain("did not say how long");
  expect(await replacedBy(file)).toEqual(["lab ada"]);
  expect((await read(sending(FIRST_ROW, { "content-range": "0-0/*" }))).unproven).toContain("how many");
  expect((await read(sending(""))).bytes).toHaveLength(0);
});

test.each([{}, { username: "hr" }])("a refusal has the server's words, without the secret", async (settings) => {
  const echo = (response, { headers }) =>
    response.writeHead(401).end(`Expired:\n${headers.authorization} ${encodeURIComponent(SECRET)}`);
  expect(await refusalOf(read(echo, { secret: SECRET, ...settings }))).toMatch(
    /answered 401 Unauthorized: Expired: B\w+ ••• •••\.$/,
  );
});

test("an answer without end is stopped at the importer's limit", async () => {
  const block = Buffer.alloc(4 * MB, "a");
  let sent = 0;
  const endless = (response) => {
    sent += block.length;
    response.write(block, (error) => error || endless(response));
  };
  expect(await refusalOf(read(endless))).toContain("past the limit of 150 MB");
  expect(sent).toBeLessThan(LIMITS.bytes * 1.5);
});

test("a call sends its method and body, and limits what is unpacked and how long it waits", async () => {
  const call = (respond, more) => {
    answer = respond;
    const url = new URL(`http://127.0.0.1:${server.port}`);
    return callHttp({ url, maxBytes: MB, signal: new AbortController().signal, secrets: [], ...more });
  };
  const echo = (response, request) => request.pipe(response.writeHead(409, { "x-method": request.method }));
  const { status, headers, body } = await call(echo, { method: "PATCH", body: "é" });
  expect([status, headers.get("x-method"), body.toString()]).toEqual([409, "PATCH", "é"]);
  const swollen = sending(gzipSync(Buffer.alloc(MB + 1)), { "content-encoding": "gzip" });
  await expect(call(swollen)).rejects.toThrow("past the limit of 1 MB");
  await expect(call(() => {}, { silenceMs: 50 })).rejects.toThrow("Headers Timeout");
});

test("a read ends when it is told to", async () => {
  const stop = new AbortController();
  const stalling = (response) => response.write(FIRST_ROW, () => stop.abort());
  expect(await refusalOf(read(stalling, { signal: stop.signal }))).toContain("took too long");
});

test("loopback is not dialled unless it is allowed, by address or by name", async () => {
  vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "");
  const before = server.connections();
  for (const host of ["127.0.0.1", "localhost", "0x7f.1", "[::ffff:127.0.0.1]"])
    expect(await refusalOf(read(sending(CSV), { host }))).toMatch(/^connection.notAllowed/);
  expect(server.connections()).toBe(before);
  vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "127.0.0.1");
  expect((await read(sending(CSV), { host: "localhost" })).bytes.toString()).toBe(CSV);
});

test("only the web's schemes are taken", () => {
  for (const url of ["file:///etc/group", "ftp://example.org/a", "example.org/a"])
    expect(faultIn("url", { url })).toContain("begins with https:// or http://");
});
