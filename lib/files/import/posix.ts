// What tables and LDIF have in common where they give POSIX numbers. Which numbers are fit is for the plan to say.
import { quoted } from "@/lib/base/words";
import type { PersonFields } from "@/lib/model/intents/people";
import type { Reason } from "@/lib/model/problems";
import { badRow } from "./parsed";

/** A spreadsheet may have added a decimal zero or two. Three could as well be a thousands' separator. */
const WHOLE = /^(-?\d{1,15})(?:[.,]00?)?$/;

export function numberIn(text: string | undefined, field: "uidNumber" | "gidNumber"): number | Reason | undefined {
  if (!text) return undefined;
  const digits = WHOLE.exec(text)?.[1];
  const what = field === "uidNumber" ? "user" : "group";
  return digits ? Number(digits) : badRow(`${quoted(text)} is not a ${what} number. Write it in digits alone.`, field);
}

type Written = Record<"uid" | "gid" | "home" | "shell", string | undefined>;

export function accountIn({ uid, gid, home, shell }: Written): PersonFields | Reason {
  const [uidNumber, gidNumber] = [numberIn(uid, "uidNumber"), numberIn(gid, "gidNumber")];
  if (typeof uidNumber === "object") return uidNumber;
  if (typeof gidNumber === "object") return gidNumber;
  return { uidNumber, gidNumber, homeDirectory: home || undefined, loginShell: shell || undefined };
}
