import { createHash, randomBytes } from "node:crypto";
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, onlyRow } from "@/db/sql";

/** 192 random bits, in letters and digits only. */
export const newSecret = (): string => randomBytes(24).toString("hex");

/** How tokens, links and sessions are stored. They are too random to guess, so a slow hash would add nothing. */
export const digest = (secret: string): string => createHash("sha256").update(secret).digest("hex");

/** One of the site's own secrets, made by whichever instance asks first. */
export async function siteSecret(
  name: "cookie" | "saml",
  make: () => string | Promise<string> = newSecret,
): Promise<string> {
  // Read first, so that pages are served while the database is read-only.
  const stored = await firstRow<{ value: string }>(db(), sql`select value from secret where name = ${name}`);
  if (stored) return stored.value;
  const { value } = await onlyRow<{ value: string }>(
    db(),
    sql`insert into secret values (${name}, ${await make()}) on conflict (name) do update set value = secret.value returning value`,
  );
  return value;
}
