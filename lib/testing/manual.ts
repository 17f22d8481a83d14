import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";

const BLOCK = /(?<=<!-- calls -->\n)[\s\S]*?(?=<!-- end of calls -->)/;
const code = (names) => names.map((name) => `\`${name}\``).join(", ");

/** Those that share their words share a line. */
function byWords(entries, label) {
  const words = [...new Set(entries.map(([, said]) => said))];
  return words.map(
    (said) => `  - ${label}: ${code(entries.flatMap(([name, its]) => (its === said ? name : [])))}. ${said}`,
  );
}

function linesOf({ name, does, honoured, harmless = {}, refused = {} }) {
  const refusals = Object.entries(refused).map(([each, { why, unless }]) => [
    each,
    unless ? `Unless it is ${code(unless)}. ${why}` : why,
  ]);
  return [
    `- **\`${name}\`** ${does}`,
    ...(honoured.length > 0 ? [`  - Takes ${code(honoured)}.`] : []),
    ...byWords(Object.entries(harmless), "Without effect"),
    ...byWords(refusals, "Refused"),
  ];
}

/** The page lists exactly these calls between its two marks. With UPDATE_MANUAL set, it is made to. */
export function expectManualToList(page, calls) {
  for (const { name, honoured, harmless = {}, refused = {} } of calls) {
    const all = [...honoured, ...Object.keys(harmless), ...Object.keys(refused)];
    expect(
      all.filter((each, index) => all.indexOf(each) !== index),
      `declared twice in ${name}`,
    ).toEqual([]);
  }
  const listed = `\n${calls.flatMap(linesOf).join("\n")}\n\n`;
  if (process.env.UPDATE_MANUAL)
    writeFileSync(
      page,
      readFileSync(page, "utf8").replace(BLOCK, () => listed),
    );
  expect(BLOCK.exec(readFileSync(page, "utf8"))?.[0], `UPDATE_MANUAL=1 writes ${page} again`).toBe(listed);
}
