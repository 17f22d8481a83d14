import { fold } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { loginFields, parseAddress, splitName } from "@/lib/model/addresses";
import type { PersonFields } from "@/lib/model/intents/people";
import { SITE_ROLES } from "@/lib/model/person";
import { type Reason, reason } from "@/lib/model/problems";
import { UUID } from "@/lib/model/refs";
import type { AttributeColumn } from "./attributes";
import type { Cells } from "./cells";
import { NOTHING } from "./cells";
import type { DateReader } from "./dates";

const ROUNDED = /^\d([.,]\d+)?E\+\d+$/i;

/** The one person that a row describes, if it describes any, or what is wrong with the description. */
export function personOf(cells: Cells): { fields: PersonFields; opaque?: boolean; uuid?: string } | Reason | undefined {
  const fields: PersonFields = {};
  let fullName = cells.first("fullName");
  for (const field of ["email", "username", "login"] as const) {
    const text = cells.first(field);
    if (!text) continue;
    const { login, name } = field === "username" ? { login: text, name: "" } : parseAddress(text);
    fullName ||= name;
    // Beside an email column, a login that looks like an address is still the username.
    const slot = field === "login" ? (fields.email || !("email" in loginFields(login)) ? "username" : "email") : field;
    if (slot === "email" || login.toLowerCase() !== fields.email?.toLowerCase() || field === "username")
      fields[slot] ??= login;
  }
  const externalId = cells.first("externalId");
  if (externalId) fields.externalId = externalId;

  const [firstName, lastName] = [cells.first("firstName"), cells.first("lastName")];
  if (firstName || lastName) Object.assign(fields, { firstName, lastName });
  // GAM writes "Unknown" for a name that it could not find.
  else if (fullName && fullName !== "Unknown" && !fullName.includes("@")) Object.assign(fields, splitName(fullName));

  const id = fields.email || fields.username ? undefined : externalId || cells.first("otherId");
  if (id) fields.username = id;
  const uuid = cells.first("uuid") || undefined;
  if (!fields.email && !fields.username && !uuid)
    return firstName || lastName || fullName || cells.hasTerms ? reason("person.noLogin", {}, "email") : undefined;
  const rounded = [fields.username, externalId].find((text) => text && ROUNDED.test(text));
  if (rounded)
    return reason(
      "row.invalid",
      {
        reason: `${quoted(rounded)} is an id that a spreadsheet has rounded. Format the column as text and export it again.`,
      },
      "member",
    );

  const word = cells.first("siteRole");
  if (word) {
    fields.siteRole = SITE_ROLES.find((role) => role === word.toLowerCase().replace(/^role_/, ""));
    if (!fields.siteRole)
      return reason(
        "row.invalid",
        { reason: `${quoted(word)} is not a site role. Use user, pi, admin or sysadmin.` },
        "siteRole",
      );
  }
  return {
    fields,
    uuid,
    opaque: !!id || (!fields.email && UUID.test(fields.username?.toLowerCase() ?? "")) || undefined,
  };
}

/** A blank cell leaves the value as it is. */
export function attributesIn(cells: Cells, columns: AttributeColumn[], dates: DateReader): PersonFields["attributes"] {
  const values = new Map<string, string>();
  for (const { column, name, type } of columns) {
    const text = cells.at(column);
    if (text === "" || (type !== "text" && NOTHING.test(text))) continue;
    const earlier = values.get(name);
    // Two columns for one list add up.
    values.set(name, type === "date" ? dates.read(text) : earlier && type === "list" ? `${earlier};${text}` : text);
  }
  return values.size > 0 ? Object.fromEntries(values) : undefined;
}

const wordsOf = (name: string | undefined): string[] =>
  fold(name ?? "")
    .split(/[\s,.'-]+/)
    .filter(Boolean);

/** One may be the other's initial, its short form, or one of its several parts. */
const mayBeOne = (a: string[], b: string[]): boolean =>
  a.length === 0 ||
  b.length === 0 ||
  a.some((one) => b.some((other) => one.startsWith(other) || other.startsWith(one)));

/** The first name that a file gives to each login, since a family or a front desk may share an address. */
export class Names {
  private readonly seen = new Map<string, { fields: PersonFields; row: number }>();

  clashOf(fields: PersonFields, row: number): Reason | undefined {
    const login = fields.email ?? fields.username;
    if (!login || !(fields.firstName || fields.lastName)) return undefined;
    const key = login.toLowerCase();
    const first = this.seen.get(key);
    if (!first) this.seen.set(key, { fields, row });
    const earlier = first?.fields;
    if (!earlier || (earlier.firstName === fields.firstName && earlier.lastName === fields.lastName)) return undefined;
    // With ids, or with two usernames, it is for those to say who is who.
    if ((earlier.externalId && fields.externalId) || earlier.username !== fields.username) return undefined;
    const [a, b] = [earlier, fields].map(({ firstName, lastName }) => [wordsOf(firstName), wordsOf(lastName)]);
    const [[aFirst = [], aLast = []] = [], [bFirst = [], bLast = []] = []] = [a, b];
    if ((mayBeOne(aFirst, bFirst) && mayBeOne(aLast, bLast)) || (mayBeOne(aFirst, bLast) && mayBeOne(aLast, bFirst)))
      return undefined;
    const nameIn = ({ firstName, lastName }: PersonFields): string => [firstName, lastName].filter(Boolean).join(" ");
    return reason("person.twoNames", { login, name: nameIn(fields), other: nameIn(earlier), row: first.row }, "member");
  }
}
