import fc from "fast-check";
import { expect, test } from "vitest";
import { restCodec } from "./rest";
import { failureOf } from "./status";
import { escapeXml, parseXml } from "./xml";

const read = async (type, body) =>
  restCodec(new Request("http://localhost/", { method: "POST", headers: { "content-type": type } }), [
    "v4_0_000",
    "groups",
  ]).read(body);

test.each([
  ["text/xml", () => `<a>${"<a/>".repeat(3_900_000)}</a>`, "240,000 elements"],
  ["text/xml", () => `<a ${Array.from({ length: 2000 }, (_, i) => `a${i}=""`).join(" ")}/>`, "1,000 attributes"],
  ["application/json", () => `{"a":[${"{},".repeat(5_000_000)}{}]}`, "120,000 objects"],
  ["application/x-www-form-urlencoded", () => "a&".repeat(5_000_000), "100,000 fields"],
])("%#: %s that holds too much is 413, with the limit", async (type, make, limit) => {
  const { http, status } = await read(type, make()).catch(failureOf);
  expect([http, status?.message]).toEqual([413, expect.stringContaining(limit)]);
});

test("JSON that is nested too deep is an invalid query, as XML is", async () => {
  const { http, status } = await read("application/json", "[".repeat(5000)).catch(failureOf);
  expect([http, status.message]).toEqual([undefined, expect.stringContaining("levels deep")]);
});

test("any text comes back from XML as it was written", async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: "grapheme" }), async (text) => {
      expect((await parseXml(`<a>${escapeXml(text)}</a>`)).text).toBe(text);
    }),
    { seed: 1 },
  );
});

test("a body is read, or refused in Grouper's terms", async () => {
  const parts = [
    ...'<>/&{}[]:,"=\0',
    "<a>",
    "</a>",
    "<string>x</string>",
    "<![CDATA[",
    "__proto__",
    "wsLiteObjectType=",
  ];
  const types = fc.constantFrom("text/xml", "application/json", "application/x-www-form-urlencoded");
  await fc.assert(
    fc.asyncProperty(types, fc.array(fc.constantFrom(...parts)), async (type, some) => {
      const inner = some.join("");
      const root = "WsRestGroupSaveRequest";
      const body = { "text/xml": `<${root}>${inner}</${root}>`, "application/json": `{"${root}":{${inner}}}` }[type];
      await read(type, body ?? inner).catch((error) => expect(failureOf(error), String(error)).toBeDefined());
    }),
    { seed: 1, numRuns: 1500 },
  );
});
