import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { workbookOf } from "@/lib/testing/workbook";
import { readFile } from "./read";

const PEOPLE = [
  ["ada", "Ada", "Byrne"],
  ["bo.li", "Bo", "Li"],
  ["u2031", "Zoë", "Müller"],
  ["rnovak", "René", "Novak"],
  ["di", "Di", "O'Hara"],
].map(([login, first, last]) => ({ email: `${login}@example.org`, first, last }));
const GROUPS = ["imaging", "Zürich lab", "Total Synthesis", "NA", "Team 1", "BIO-101", "Cells, tissues"];

const one = (list) => fc.constantFrom(...list.split("|"));

/** The harmless column's header, and its value in each row. */
const EXTRAS = [
  ["Phone", (row) => `555 01${row}`],
  ["S/N", (row) => String(row + 1)],
  ["Department", (row) => ["Biology", "Physics"][row % 2]],
  ["Date of birth", (row) => `199${row % 10}-03-04`],
  ["Notes", (row) => (row % 3 ? "" : "has a key")],
  ["Supervisor", () => "boss@example.org"],
  ["Zimmer", (row) => `B${row}`],
  ["Newsletter", (row) => ["yes", "no"][row % 2]],
  ["Job title", (row) => ["Manager", "Postdoc"][row % 2]],
];

const style = fc.record({
  layout: one("rows|people|groups|columns|marks|sheets|records|tree|headless"),
  group: one("group|Group name|TEAM|Lab|Cohort|Gruppe|Kostenstelle|Project"),
  email: one("email|E-mail address|Mail|Student email|UPN|Member|Wer|Contact"),
  groups: one("groups|Teams|Member of|Zugehörigkeit"),
  members: one("members|People|Emails|Teilnehmer"),
  names: fc.constantFrom([], ["Name"], ["First name", "Surname"], ["Name", "Surname"]),
  status: fc.option(
    fc.oneof(
      fc.tuple(
        one("Status|Enrolment status|Stand|Type"),
        one("Active|Enrolled|current"),
        one("Dropped|Terminated|Alumni|X9"),
      ),
      fc.tuple(one("Active|Enabled|Is member|On roll"), one("yes|1|TRUE"), one("no|0|FALSE")),
      fc.tuple(one("Left|Deleted|Weg"), one("no|"), one("yes|Y")),
    ),
  ),
  extras: fc.subarray(EXTRAS, { maxLength: 3 }),
  shift: fc.nat(8),
  mark: one("x|✓|1|yes"),
  title: one("|Members of the institute|Made by Cy Park, cy@example.org"),
  footer: one("|Total: 5|Generated on 2031-01-02 by the registry"),
  encoding: one("utf-8|utf-16le|windows-1252"),
  separator: fc.constantFrom(",", ";", "\t", "|"),
});

/** The table, or the JSON, that says this directory in this style. `leavers` are written only where there is a status. */
function contentOf(directory, leavers, chosen) {
  const { layout, names, status, extras, mark } = chosen;
  const nameCells = ({ first, last }) =>
    names.length === 1 ? [`${first} ${last}`] : [first, last].slice(0, names.length);
  const personal = (rows) => [
    [chosen.email, ...names, ...(status ? [status[0]] : []), ...extras.map(([header]) => header)],
    ...rows.map(([person, hasLeft], row) => [
      person.email,
      ...nameCells(person),
      ...(status ? [status[hasLeft ? 2 : 1]] : []),
      ...extras.map(([, value]) => value(row)),
    ]),
  ];
  const beside = (table, headers, cellsOf) =>
    table.map((row, index) => [...(index ? cellsOf(index - 1) : headers), ...row]);
  const pairs = directory.flatMap(([group, members]) => members.map((person) => [person, false, group]));
  const withLeavers = [...pairs, ...(status ? leavers.map((person) => [person, true, directory[0][0]]) : [])];
  const everyone = [...new Map(withLeavers.map((pair) => [pair[0], pair])).values()];
  const groupsOf = (row) => withLeavers.filter(([person]) => person === everyone[row][0]).map(([, , group]) => group);
  const emails = (members) => members.map(({ email }) => email);
  const rows = beside(personal(withLeavers), [chosen.group], (row) => [withLeavers[row][2]]);

  if (layout === "rows") return rows;
  if (layout === "headless") return pairs.map(([person, , group]) => [group, person.email, ...nameCells(person)]);
  if (layout === "people")
    return beside(personal(everyone), [chosen.groups], (row) => [`${groupsOf(row).join("; ")};`]);
  if (layout === "groups")
    return [
      [chosen.group, chosen.members],
      ...directory.map(([group, members]) => [group, emails(members).join("; ")]),
    ];
  if (layout === "columns")
    return [
      directory.map(([group]) => group),
      ...PEOPLE.map((_, row) => directory.map(([, members]) => members[row]?.email ?? "")),
    ];
  if (layout === "marks")
    return beside(
      personal(everyone),
      directory.map(([group]) => group),
      (row) => directory.map(([group]) => (groupsOf(row).includes(group) ? mark : "")),
    );
  if (layout === "sheets")
    return workbookOf(
      Object.fromEntries(
        directory.map(([group]) => [group, personal(withLeavers.filter((pair) => pair[2] === group))]),
      ),
    );
  if (layout === "tree")
    return JSON.stringify({
      groups: directory.map(([name, members]) => ({ name, [chosen.members]: emails(members) })),
    });
  return JSON.stringify(
    rows.slice(1).map((row) => Object.fromEntries(row.map((cell, column) => [rows[0][column], cell]))),
  );
}

function bytesOf(content, { separator, encoding, title, footer, shift, layout, mark }) {
  if (!Array.isArray(content)) return Buffer.from(content);
  const quote = (cell) => (cell.includes(separator) || cell.includes(",") ? `"${cell}"` : cell);
  const turned = (row) => [...row.slice(shift % row.length), ...row.slice(0, shift % row.length)];
  const lines = content.map((row) => turned(row).map(quote).join(separator));
  const text = [...(title && layout !== "headless" ? [title] : []), ...lines, ...(footer ? ["", footer] : [])].join(
    "\r\n",
  );
  return iconv.encode(text, mark === "✓" ? "utf-8" : encoding, { addBOM: true });
}

test("a directory in any layout, wording, encoding and separator is read exactly, or is asked about", async () => {
  const directories = fc.uniqueArray(
    fc.tuple(fc.constantFrom(...GROUPS), fc.subarray(PEOPLE.slice(0, 4), { minLength: 1 })),
    {
      minLength: 2,
      maxLength: 4,
      selector: ([group]) => group,
    },
  );
  const tally = { read: 0, asked: 0 };
  await fc.assert(
    fc.asyncProperty(directories, style, async (directory, chosen) => {
      // Among marks of its own kind, a flag under an unknown header is a group for all that anyone could tell.
      fc.pre(chosen.layout !== "marks" || !/Weg|On roll/.test(chosen.status?.[0]) || /x|✓/.test(chosen.mark));
      const bytes = bytesOf(contentOf(directory, PEOPLE.slice(4), chosen), chosen);
      const { stop, items } = await readFile(bytes, "file", {});
      const faults = [stop ?? [], items.flatMap(({ fault, tolerate }) => (fault && !tolerate ? fault : []))].flat();
      tally[faults.length > 0 ? "asked" : "read"]++;
      if (faults.length > 0) {
        expect(
          faults.map(({ code }) => code).filter((code) => !/^file\.needs|\.unknown$/.test(code)),
          String(bytes),
        ).toEqual([]);
        return;
      }
      const intents = items.flatMap((item) => item.intents);
      const of = (type, text) => [...new Set(intents.filter((intent) => intent.type === type).map(text))].sort();
      const expected = directory.flatMap(([group, members]) => members.map(({ email }) => `${group} ${email} member`));
      expect(
        of(
          "member.add",
          ({ group, member, role = "member", ends = "" }) => `${group.path} ${member.email} ${role}${ends}`,
        ),
        String(bytes),
      ).toEqual(expected.sort());
      expect(
        of("group.ensure", ({ group }) => group.path),
        String(bytes),
      ).toEqual(directory.map(([group]) => group).sort());
      for (const { fields } of intents.filter(({ type }) => type === "person.ensure")) {
        const { first, last } = PEOPLE.find(({ email }) => email === fields.email);
        if (fields.lastName && chosen.layout !== "headless")
          expect([fields.firstName, fields.lastName]).toEqual([first, last]);
      }
    }),
    { seed: 17, numRuns: 2000 },
  );
  // An importer that asked about everything would pass too.
  expect(tally.read).toBeGreaterThan(tally.asked);
});
