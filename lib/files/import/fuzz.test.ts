import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { parseAddressList } from "@/lib/model/addresses";
import { reasonOf } from "@/lib/model/problems";
import { decode } from "./bytes/decode";
import { readFile } from "./read";
import { withoutSecrets } from "./secrets";
import { DateReader } from "./table/dates";
import { readDelimited } from "./table/delimited";

const RUNS = { seed: 1, numRuns: 500 };
const soup = (words, maxLength = 30) =>
  fc.array(fc.constantFrom(...words), { maxLength, size: "max" }).map((some) => some.join(""));

async function expectItemsOrReason(text) {
  const bytes = Buffer.from(text);
  const { items, stop } = await readFile(bytes, "file", {});
  expect(stop ? items : []).toEqual([]);
  await withoutSecrets(bytes, "file").catch((error) => expect(reasonOf(error), String(error)).toBeDefined());
}

test("text made of the parts of tables and lists gives items or a reason", async () => {
  const parts = [...',;\t"\n\r#<> :', "group", "email", "members", "ends", "pwd", "#Users\n", "a@b.org", "1/2/31", "é"];
  await fc.assert(fc.asyncProperty(soup(parts), expectItemsOrReason), RUNS);
});

test("JSON made of the keys of every shape gives items or a reason", async () => {
  const key = fc.constantFrom(
    ..."group groups members users email realm Resources schemas groupname groupName method role username roleInGroup wsGroupToSaves format version memberships people password pis subGroups name __proto__ toString a@b.org".split(
      " ",
    ),
  );
  const { node } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, fc.constantFrom("muster", "a@b.org", "add", "", 1, null), tie("node")),
    node: fc.oneof(fc.array(tie("value"), { maxLength: 3 }), fc.dictionary(key, tie("value"), { maxKeys: 5 })),
  }));
  await fc.assert(
    fc.asyncProperty(node, (value) => expectItemsOrReason(JSON.stringify(value))),
    { ...RUNS, numRuns: 3000 },
  );
});

test("rows have the same numbers and cells whether or not the file has a quote", async () => {
  const rowsOf = async (text) => {
    const rows = [];
    for await (const batch of readDelimited(
      [text.slice(0, text.length >> 1), text.slice(text.length >> 1)],
      ",",
    ).grid())
      rows.push(...batch);
    return rows;
  };
  await fc.assert(
    fc.asyncProperty(soup(["a", ",", "\n", "\r", "\r\n"]), async (text) => {
      expect(await rowsOf(`"x"\n${text}`)).toEqual(await rowsOf(`x\n${text}`));
    }),
    RUNS,
  );
});

test("a character is read whole wherever it falls in a large file", async () => {
  for (const shift of [0, 1, 2, 3]) {
    const text = "a".repeat(shift) + "é😀光 ".repeat(60_000);
    for (const encoding of ["utf-8", "utf-16le", "gb18030"])
      expect((await decode(iconv.encode(text, encoding), encoding)).text.join("") === text).toBe(true);
    expect(
      (await decode(Buffer.concat([Buffer.from(text), Buffer.of(0xfc)]), "utf-8")).text.join("") === `${text}ü`,
    ).toBe(true);
  }
});

test("a list of addresses, however each is written, gives those addresses", () => {
  const forms = [(a) => a, (a) => `Ada Byrne <${a}>`, (a) => `"Byrne; Ada" <${a}>`, (a) => `${a} (Byrne, Ada)`];
  const entry = fc.tuple(fc.nat(), fc.constantFrom(...forms), fc.constantFrom(", ", ";", "\r\n", "\t", " | "));
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      const text = entries.map(([id, form, gap]) => form(`p${id}@example.org`) + gap).join("");
      expect(parseAddressList(text).map(({ login }) => login)).toEqual(entries.map(([id]) => `p${id}@example.org`));
    }),
    RUNS,
  );
});

test("a date is read as ISO, or left as it is", () => {
  fc.assert(
    fc.property(soup([..."0139/-.: T", "12", "2031", "mar", "pm", "Z"], 10), (text) => {
      const read = new DateReader().read(text);
      if (read !== text) expect(read).toMatch(/^\d{4}-\d\d-\d\d(T|$)/);
    }),
    { ...RUNS, numRuns: 5000 },
  );
});
