import { quoted } from "@/lib/base/words";
import { loginFields, parseAddress, splitName } from "@/lib/model/addresses";
import type { PersonFields } from "@/lib/model/intents/people";
import { SITE_ROLES } from "@/lib/model/person";
import { type Reason, reason } from "@/lib/model/problems";
import type { Cells } from "./cells";

const GUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const ROUNDED = /^\d([.,]\d+)?E\+\d+$/i;

/** The one person that a row describes, if it describes any, or what is wrong with the description. */
export function personOf(cells: Cells): { fields: PersonFields; opaque?: boolean } | Reason | undefined {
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
  if (!fields.email && !fields.username)
    return firstName || lastName || fullName || cells.hasTerms ? reason("person.noLogin", {}, "email") : undefined;
  if (fields.username && ROUNDED.test(fields.username))
    return reason(
      "row.invalid",
      {
        reason: `${quoted(fields.username)} is an id that a spreadsheet has rounded. Format the column as text and export it again.`,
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
  return { fields, opaque: !!id || (!fields.email && GUID.test(fields.username ?? "")) || undefined };
}
