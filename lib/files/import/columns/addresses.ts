// Whose addresses a column holds, when its header is not one that Muster knows.
import { fold } from "@/lib/base/normalize";
import { parseAddress } from "@/lib/model/addresses";
import { MAIL, OTHERS, OWN, SPARE } from "./headers";
import { ask, has, holding, ignore, type Judged, LOGINS, NAMES, open } from "./judged";
import { mostly } from "./profile";

/** An address usually spells part of its owner's name. */
export function spellsNames(addresses: string[], names: string[]): boolean {
  const hits = names.filter((name, row) => {
    const local = fold(parseAddress(addresses[row] ?? "").login.split("@", 1)[0] ?? "");
    return fold(name)
      .split(/[\s,]+/)
      .some((word) => word.length > 1 && local.includes(word));
  });
  return hits.length > 0 && hits.length * 2 >= names.filter(Boolean).length;
}

export function judgeAddresses(columns: Judged[], isGrouped: boolean): void {
  const unknown = open(columns).filter(({ profile }) => mostly(profile, "address"));
  const isOthers = ({ words }: Judged): boolean => OTHERS.test(words) && !/\bmembers?\b/.test(words);
  const candidates = unknown.filter((column) => !isOthers(column));
  const hasLogin = has(columns, ...LOGINS, "members", "listed");
  const hasId = has(columns, "externalId", "uuid", "otherId");
  const names = holding(columns, ...NAMES).slice(0, 3);
  const hasAddresses = holding(columns, "email", "login", "members", "listed").some(
    ({ field, profile }) => field === "email" || mostly(profile, "address"),
  );

  const stems = new Set(candidates.map(({ key }) => key.replace(/\d+$/, "")));
  if (!hasLogin && !hasId && names.length === 0 && candidates.length > 1 && stems.size === 1) {
    for (const column of candidates) column.field = "members";
    candidates.length = 0;
  }
  for (const column of candidates) {
    const { words, profile } = column;
    const isOwn =
      (OWN.test(words) && MAIL.test(words) && !(words.includes("contact") && has(columns, "description"))) ||
      names.some((name) => spellsNames(profile.sample, name.profile.sample)) ||
      (!hasLogin && !hasId && names.length === 0 && !has(columns, "description"));
    // With two, such as a student's and a supervisor's, the headers alone are not trusted to say which is the member.
    if (!hasAddresses && isOwn && (unknown.length === 1 || (hasLogin && candidates.length === 1)))
      column.field =
        names.length === 0 && profile.sample.some((value) => /@.*[;,\s].*@/s.test(value)) ? "members" : "email";
    else if (hasAddresses && (SPARE.test(words) || (OWN.test(words) && names.length > 0)))
      ignore(column, "holds a second address of the person");
    else if (hasAddresses && !isGrouped) ignore(column, "holds further addresses");
    else ask(column, "holds addresses, and Muster cannot tell whose");
  }
  const hasPeople = has(columns, ...LOGINS, "members", "listed") || hasId || candidates.length > 0;
  for (const column of unknown.filter(isOthers))
    if (hasPeople || has(columns, "description")) ignore(column, "holds someone else’s address");
    else
      ask(
        column,
        "seems to hold someone else’s address, and no column gives the person’s own email address or username",
      );
}
