import { tidy } from "@/lib/base/normalize";
import { isEmail } from "@/lib/model/person";

/** The address as LabKey would store it, with what is wrong with it if anything. */
export function readEmail(raw: string): { email: string; fault?: string } {
  const text = tidy(raw);
  const email = (/^[^<>]*<([^<>]*)>$/.exec(text)?.[1] ?? text).trim().toLowerCase();
  if (isEmail(email)) return { email };
  return { email, fault: `'${raw}' is not a valid email address; email addresses must ${requirement(email)}.` };
}

function requirement(email: string): string {
  if (email === "") return "not be blank";
  if (!/\s/.test(email) && !email.slice(1, -1).includes("@")) return "be complete, for example: employee@domain.com";
  return "not contain illegal characters";
}
