// The answers to an import's questions, as the API and the command line take them.
import { z } from "zod";
import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { ROLES } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { ANSWERS } from "@/lib/model/refs";
import { ImportOptions } from "./options";
import { FIELDS, type Field, meaningName } from "./table/fields";

const { sheet, dateOrder, encoding, delimiter, shape, hidden, role } = ImportOptions.shape;
const several = (about: string) => z.array(z.string()).optional().describe(about);

export const Answers = z.object({
  encoding: encoding.describe("By default it is told from the bytes"),
  delimiter: delimiter.describe("What separates the columns, where it is not found"),
  sheet: sheet.describe("The sheet of a workbook that has several"),
  header: z
    .string()
    .regex(/^([1-9]\d{0,5}|none)$/, "must be a row’s number, or none")
    .optional()
    .describe("The row that is the header, or none"),
  shape: shape.describe(
    "rows; columns of members under groups’ names; marks in a table of people by groups; or sheets, one for each group",
  ),
  hidden: hidden.describe("Whether a workbook’s hidden and struck rows are skipped or read"),
  dateOrder: dateOrder.describe("Whether the day or the month comes first, where the file does not show it"),
  role: role.describe("For the rows that give none"),
  column: several(
    `HEADER=MEANING, where the meaning is attribute:NAME or one of ${FIELDS.map(meaningName).join(", ")}`,
  ),
  word: several("WORD=MEANING, for a role or a status, where the meaning is member, manager, pi or skip"),
  namesake: several(
    "PATH=new or PATH=EXISTING, for a new group that has an existing one’s name; or all=new, or all=same",
  ),
  person: several("ROW=same or ROW=other, for a question about who a row means, or all=same"),
});
export type Answers = z.infer<typeof Answers>;

/** Each text is cut at its last "=", since a header or a word may hold one. `read` gives nothing for one that is wrong. */
function pairs<Value>(
  name: string,
  texts: string[] | undefined,
  form: string,
  read: (key: string, value: string) => [string, Value | undefined],
): Record<string, Value> | undefined {
  const found = new Map<string, Value>();
  for (const text of texts ?? []) {
    const cut = text.lastIndexOf("=");
    const [key, value] = read(text.slice(0, Math.max(0, cut)).trim(), text.slice(cut + 1).trim());
    if (key === "" || value === undefined)
      refuse("input.invalid", { reason: `${name}: ${quoted(text)} is not ${form}.` });
    if ((found.get(key) ?? value) !== value)
      refuse("input.invalid", { reason: `${name}: ${quoted(key)} is given two answers.` });
    found.set(key, value);
  }
  return found.size > 0 ? Object.fromEntries(found) : undefined;
}

const fieldNamed = (name: string): Field | undefined =>
  /^attribute:.{1,60}$/.test(name)
    ? (name as Field)
    : FIELDS.find((field) => meaningName(field) === name.toLowerCase());

export function optionsOf({ header, column, word, namesake, person, ...rest }: Answers): ImportOptions {
  return {
    ...rest,
    header: header === undefined || header === "none" ? header : Number(header),
    meanings: pairs(
      "column",
      column,
      "HEADER=MEANING, with a meaning such as group, email, status or ignore",
      (key, value) => [key, fieldNamed(value)],
    ),
    roleWords: pairs("word", word, "WORD=member, manager, pi or skip", (key, value) => [
      keyOf(key),
      [...ROLES, "skip" as const].find((meaning) => meaning === value.toLowerCase()),
    ]),
    namesakes: pairs("namesake", namesake, "PATH=new or PATH=EXISTING", (key, value) => [key, value || undefined]),
    people: pairs("person", person, "ROW=same, ROW=other or all=same", (key, value) => [
      /^\d{1,9}$/.test(key) ? String(Number(key)) : key === "all" && value === "same" ? key : "",
      ANSWERS.find((answer) => answer === value),
    ]),
  };
}
