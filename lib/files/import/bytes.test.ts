import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { imported } from "@/lib/testing/import";
import { codesOf, errorsOf, upload, withSite } from "@/lib/testing/site";
import { fingerprint } from "@/lib/write/effects";
import { LIMITS, readCapped } from "./limits";
import { readFile } from "./read";
import { withoutSecrets } from "./secrets";

withSite();

const workbook = (sheets) =>
  writeWorkbook(
    Object.entries(sheets).map(([sheet, rows]) => ({ sheet, dateFormat: "dd/mm/yyyy", data: rows })),
  ).toBuffer();

const stopOf = async (content, options = {}) => (await readFile(Buffer.from(content), "file", options)).stop;

test("one roster gives one plan, in any encoding, separator, spelling, order of columns and line ends", async () => {
  const ROSTER = [
    ["Zürich lab", "zoe@example.org", "Zoë", "O'Hara, Jr", "pi", ""],
    ["Zürich lab", "bo@example.org", "Bo", "Müller", "manager", "2031-03-04"],
    ["choir", "bo@example.org", "Bo", "Müller", "member", "2031-12-25"],
    ["choir", "rene@example.org", "René", 'the "Voice"', "member", ""],
  ];
  const HEADERS = [
    ["group", "Group Name", "TEAM"],
    ["email", "E-mail Address", "Mail*"],
    ["first_name", "Given name"],
    ["lastName", "Surname (required)"],
    ["role", "Member Role"],
    ["ends", "End Date", "Expires"],
  ];
  const DATES = [
    (y, m, d) => `${y}-${m}-${d}`,
    (y, m, d) => `${d}/${m}/${y}`,
    (y, m, d) => `${+m}/${+d}/${y.slice(2)}`,
    (y, m, d) => `${d}.${m}.${y}`,
    (y, m, d) => String(Date.UTC(y, m - 1, d) / 86_400_000 + 25_569),
  ];
  const style = fc.record({
    encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be", "windows-1252", "macintosh"),
    addBOM: fc.boolean(),
    decomposed: fc.boolean(),
    separator: fc.constantFrom(",", ";", "\t", "|"),
    declared: fc.boolean(),
    title: fc.constantFrom("", "Members of the institute", "Exported 2031-01-02 by ada@example.org"),
    ends: fc.array(fc.constantFrom("\n", "\r\n", "\r", "\r\n\r\n"), { minLength: 8, maxLength: 8 }),
    headers: fc.tuple(...HEADERS.map((spellings) => fc.constantFrom(...spellings))),
    order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }),
    pad: fc.constantFrom("", " ", "\u00a0"),
    quoteAll: fc.boolean(),
    shout: fc.boolean(),
    date: fc.constantFrom(...DATES),
  });
  const write = ({
    encoding,
    addBOM,
    decomposed,
    separator,
    declared,
    title,
    ends,
    headers,
    order,
    pad,
    quoteAll,
    shout,
    date,
  }) => {
    const quote = (cell) =>
      quoteAll || cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
    const rows = ROSTER.map((row) =>
      row.with(4, shout ? row[4].toUpperCase() : row[4]).with(5, row[5] && date(...row[5].split("-"))),
    );
    const lines = [
      ...(title ? [title] : []),
      ...[headers, ...rows].map((row) => order.map((column) => quote(pad + row[column] + pad)).join(separator)),
    ];
    const text = (declared ? `sep=${separator}\n` : "") + lines.map((line, index) => line + ends[index]).join("");
    return iconv.encode(decomposed && encoding.startsWith("utf") ? text.normalize("NFD") : text, encoding, { addBOM });
  };
  const planOf = async (bytes) => {
    const outcome = await upload(bytes, {}, { dryRun: true });
    expect(errorsOf(outcome)).toEqual([]);
    expect(outcome.summary).toMatchObject({ groupsCreated: 2, peopleCreated: 3, membersAdded: 4 });
    return fingerprint(outcome.plan.effects);
  };
  const plain = await planOf(
    write({
      encoding: "utf-8",
      separator: ",",
      ends: Array(8).fill("\n"),
      headers: HEADERS.map(([first]) => first),
      order: [0, 1, 2, 3, 4, 5],
      pad: "",
      date: DATES[0],
    }),
  );
  await fc.assert(
    fc.asyncProperty(style, async (chosen) => (await planOf(write(chosen))) === plain),
    { seed: 5, numRuns: 200 },
  );
});

test("arbitrary bytes give items or a reason, never an exception", async () => {
  const piece = fc.oneof(
    fc.constantFrom(
      "group",
      "email",
      "members",
      "ends",
      ",",
      ";",
      "\n",
      '"',
      "a@example.org",
      "{",
      "}",
      "[",
      "]",
      ":",
      "#Users",
      "\0",
      "<",
      "sep=",
      "__proto__",
      "13/13/13",
    ),
    fc.string({ unit: "binary", maxLength: 4 }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        fc.array(piece, { maxLength: 30 }).map((pieces) => Buffer.from(pieces.join(""))),
        fc.uint8Array().map(Buffer.from),
        fc.json().map(Buffer.from),
      ),
      async (bytes) => {
        expect(["previewed", "refused"]).toContain((await upload(bytes, { group: "g" }, { dryRun: true })).status);
      },
    ),
    { seed: 6, numRuns: 600 },
  );
});

describe("encodings", () => {
  test.each([
    ["windows-1252", "Zürich"],
    ["windows-1252", "Économie “verte” à 5€"],
    ["windows-1252", "Søren’s Åsa og Ærø"],
    ["macintosh", "Zürich Genève"],
    ["windows-1250", "Łódź Wrocław"],
    ["windows-1251", "Лаборатория оптики"],
    ["shift_jis", "光学研究室のメンバー"],
    ["gb18030", "光学实验室成员"],
    ["euc-kr", "광학 연구실 구성원"],
    ["euc-kr", "김민준 박서연 최지우"],
  ])("%s is detected from %s, and shown", async (encoding, name) => {
    const bytes = iconv.encode(`email;group\njo@example.org;${name}`, encoding);
    const outcome = await upload(bytes, {}, { dryRun: true });
    expect([outcome.parsed.about.encoding, codesOf(outcome)]).toEqual([encoding, ["file.notice"]]);
    expect(await imported(bytes)).toEqual([`${name} jo`]);
  });

  test.each([
    ["gb18030", "陈海波 高春花 黄金龙"],
    ["euc-kr", "옌겟딘 뫘쏢"],
  ])("%s that reads as well in the other of the two is asked about", async (encoding, name) => {
    const bytes = iconv.encode(`email;group\njo@example.org;${name}`, encoding);
    expect(codesOf(await upload(bytes))).toEqual(["file.needsEncoding"]);
    expect(await imported(bytes, { encoding })).toEqual([`${name} jo`]);
  });

  test("a guess can be overruled, and text in two encodings is read in both", async () => {
    expect(
      await imported(iconv.encode("email;group\njo@example.org;Brně", "windows-1250"), { encoding: "windows-1250" }),
    ).toEqual(["Brně jo"]);
    expect(
      await imported(
        Buffer.concat([
          Buffer.from("email;group\njo@example.org;Zürich\n"),
          iconv.encode("al@example.org;Zürich", "latin1"),
        ]),
      ),
    ).toEqual(["Brně jo", "Zürich al", "Zürich jo"]);
  });
});

describe("workbooks", () => {
  const roster = [
    [],
    ["Roster of 2031"],
    ["Group", "Username", "Ends"],
    ["a", "007", new Date("2031-04-03")],
    ["a", 12345],
  ];

  test("cells keep their text and their dates, and a sheet of notes is passed over", async () => {
    expect(await imported(await workbook({ Notes: [["Read this first, please"]], People: roster }))).toEqual([
      "a 007 2031-04-04T00:00",
      "a 12345",
    ]);
    expect(errorsOf(await upload(await workbook({ One: [...roster, ["a", "x", "soon"]] })))).toMatchObject([
      { row: 6, column: "Ends" },
    ]);
  });

  test("among several rosters the sheet is asked", async () => {
    const bytes = await workbook({
      One: roster,
      Two: [
        ["group", "email"],
        ["b", "bo@example.org"],
      ],
    });
    expect(await stopOf(bytes)).toMatchObject({ code: "file.needsSheet", facts: { sheets: ["One", "Two"] } });
    expect(await imported(bytes, { sheet: "Two" })).toEqual(["b bo"]);
  });

  test("one that is cut short, or would not fit in memory, is refused", async () => {
    const bytes = await workbook({ One: roster });
    expect((await stopOf(bytes.subarray(0, bytes.length - 300))).message).toContain("damaged or cut short");
    const withPart = (content) => zipSync({ ...unzipSync(bytes), "xl/worksheets/sheet1.xml": content }, { level: 1 });
    expect(
      (
        await stopOf(
          withPart(
            strToU8(
              '<worksheet><sheetData><row r="1048576"><c r="ZZ1048576"><v>1</v></c></row></sheetData></worksheet>',
            ),
          ),
        )
      ).code,
    ).toBe("file.tooLarge");
    expect((await stopOf(withPart(new Uint8Array(LIMITS.unpackedBytes + 1)))).message).toContain(
      "unpacked workbook is past the limit of 300 MB",
    );
  });
});

describe("refusals", () => {
  test.each([
    ["", "is empty"],
    ["\ufeff \r\n", "is empty"],
    ["%PDF-1.7", "This is a PDF"],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), "old Excel file"],
    [Buffer.from("89504e470d0a1a0a", "hex"), "a picture"],
    [Buffer.from("1f8b0800", "hex"), "compressed archive"],
    [zipSync({ "word/document.xml": strToU8("x") }), "not an xlsx workbook"],
    ['group,email\na,ada@example.org\na,"bo@exam', "Row 3 opens a quote"],
    ['[{"group": "a",\n "email": "ad', "cut short at line 2, column 14"],
    ['{"group":"a","email":"a@example.org"}\n{"group":"a","em', "cut short at line 2"],
    ['{"format":"muster","version":2}', "Upgrade"],
    ["[".repeat(65), "64 levels"],
    [`email${",x".repeat(LIMITS.columns)}`, "1,000 columns"],
    [`group,email\na,${"x".repeat(LIMITS.cellLength + 1)}`, "A cell in row 2"],
  ])("%#: refused with its cause", async (content, words) => {
    expect((await stopOf(content)).message).toContain(words);
  });

  test("a body past the limit is refused without being read to its end", async () => {
    const chunk = Buffer.alloc(10 * 1024 * 1024);
    async function* endless() {
      for (;;) yield chunk;
    }
    await expect(readCapped(endless())).rejects.toThrow("past the limit of 150 MB");
  });

  test.each([
    `\ufeff[{"group":"a","email":"ada@example.org"}]`,
    `// list\n[{group: 'a', "email": "ada@example.org", /* x */},]`,
    "[{“group”: “a”, “email”: “ada@example.org”}]",
  ])("loose JSON is read with a notice: %s", async (text) => {
    expect(await upload(text)).toMatchObject({
      summary: { membersAdded: 1 },
      problems: [{ code: "file.notice", message: expect.stringContaining("not strict JSON") }],
    });
  });
});

test.each([
  [
    "CSV",
    () =>
      iconv.encode(
        'Title of it\n\nemail;Password;group\nada@example.org;"hunter;22";Zürich\nbo@example.org;hunter;22;Zürich',
        "windows-1252",
      ),
  ],
  [
    "RSpace's CSV",
    () => "#Users\nA,B,ada@example.org,ROLE_PI,abyrne,hunter22\nC,D,cy@example.org,,cyng,hun,ter,hunter,22",
  ],
  ["JSON", () => JSON.stringify([{ email: "ada@example.org", group: "a", password: "hunter22" }])],
  [
    "a realm",
    () =>
      JSON.stringify({
        realm: "r",
        components: { key: "hunter22" },
        groups: [],
        users: [{ username: "ada", credentials: [{ value: "hunter22" }] }],
      }),
  ],
  ["LDIF", () => "dn: uid=ada,dc=org\nuid: ada\nuserPassword: hun\n hunter22\nmail: ada@example.org\n"],
  ["YAML", () => "users:\n- email: ada@example.org\n  password: hunter22\n  groups: [a]\n"],
  ["lldap's JSON", () => '{\n"id": "ada", "email": "ada@example.org", "password": "hunter22"\n}\n{\n"name": "a"\n}'],
  ["a file of Unix groups", () => "wheel:hunter22:10:ada,bo\n"],
  ["xlsx", () => workbook({ One: [["email", "pwd", "group"], [], ["ada@example.org", "hunter22", "a"]] })],
])("%s is stored without its passwords, and otherwise reads the same", async (_, make) => {
  const original = Buffer.from(await make());
  const stored = await withoutSecrets(original, "file");
  const textOf = (bytes) =>
    (bytes[0] === 0x50 ? Buffer.concat(Object.values(unzipSync(bytes))) : bytes).toString("latin1");
  expect([textOf(original).includes("hunter"), textOf(stored).includes("hunter")]).toEqual([true, false]);
  const good = async (bytes) =>
    (await readFile(bytes, "file", {})).items.map((item) => (item.fault ? item.row : [item.row, item.intents]));
  expect(await good(stored)).toEqual(await good(original));
  expect(JSON.stringify((await readFile(original, "file", {})).about)).not.toContain("hunter");
});
