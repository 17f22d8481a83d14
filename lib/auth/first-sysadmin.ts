import { sql } from "drizzle-orm";
import { z } from "zod";
import { db, type Reader, type Transaction } from "@/db/connection";
import { OperatorError } from "@/db/errors";
import { LOCKS } from "@/db/locks";
import { firstRow } from "@/db/sql";
import { setting } from "@/lib/base/environment";
import { keyOf } from "@/lib/base/normalize";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { operator } from "@/lib/model/actor";
import type { PersonFields } from "@/lib/model/intents/people";
import { Refusal, reasonOf, refuse } from "@/lib/model/problems";
import { submit } from "@/lib/write/submit";
import { makeLink, readLink, spendLink } from "./links";
import { hashPassword, storePassword } from "./passwords";
import type { Admission } from "./sessions";
import { storeToken } from "./tokens";

export async function hasSysadmin(reader: Reader = db()): Promise<boolean> {
  return !!(await firstRow(reader, sql`select 1 from person where site_role = 'sysadmin' and not deleted limit 1`));
}

/** Refuses with `link.invalid` if there is one already, even one made by another instance at the same moment. */
async function create(
  fields: PersonFields,
  beforeCommit: (tx: Transaction, personId: number) => Promise<void>,
): Promise<number> {
  const { problems, subjects } = await submit(operator("setup"), {
    async items(tx) {
      await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.firstSysadmin})`);
      if (await hasSysadmin(tx)) refuse("link.invalid", {});
      return [
        {
          intents: [
            { type: "person.ensure", fields: { ...fields, siteRole: "sysadmin", active: true }, overwrite: true },
          ],
        },
      ];
    },
    async beforeCommit(tx, applied) {
      await beforeCommit(tx, applied.subjects[0] ?? 0);
      await tx.execute(sql`delete from link where purpose = 'setup'`);
    },
  });
  if (problems[0]) throw new Refusal(problems[0]);
  return subjects[0] ?? 0;
}

export const SetUp = z.object({
  key: z.string(),
  email: z.string(),
  firstName: z.string(),
  lastName: z.string(),
  password: z.string().default(""),
});

export async function setUpByLink({ key, password, ...fields }: z.infer<typeof SetUp>): Promise<Admission> {
  if ((await readLink(key))?.purpose !== "setup") refuse("link.invalid", {});
  const passwordHash = passwordsAreOn() && (await hashPassword(password));
  const personId = await create(fields, async (tx, id) => {
    await spendLink(tx, key);
    if (passwordHash) await storePassword(tx, id, passwordHash, "At set-up");
  });
  return { personId, method: passwordHash ? "password" : "link" };
}

/** On a site without a sysadmin, makes one from the `MUSTER_ADMIN_*` settings. Returns the link to print, if one is needed. */
export async function ensureFirstSysadmin(): Promise<string | undefined> {
  if (await hasSysadmin()) return undefined;
  const [email, token, password] = [
    setting("MUSTER_ADMIN_EMAIL"),
    setting("MUSTER_ADMIN_TOKEN"),
    passwordsAreOn() ? process.env.MUSTER_ADMIN_PASSWORD : undefined,
  ];
  if (!email && (token || password))
    throw new OperatorError("MUSTER_ADMIN_EMAIL must be set too, to say who the first administrator is.");
  if (!email) return makeLink("setup", null);
  if (token && !/^\w{8,}$/.test(token))
    throw new OperatorError("MUSTER_ADMIN_TOKEN must be at least 8 letters, digits or underscores.");
  try {
    const passwordHash = password && (await hashPassword(password));
    // An identity provider's connection test wants a name. Someone who was imported first keeps their own.
    const isKnown = await firstRow(db(), sql`select 1 from login where key = ${keyOf(email)}`);
    const id = await create(
      { email, ...(!isKnown && { firstName: "Site", lastName: "Administrator" }) },
      async (tx, personId) => {
        if (passwordHash) await storePassword(tx, personId, passwordHash, "MUSTER_ADMIN_PASSWORD");
        if (token) await storeToken(tx, token, { personId, name: "MUSTER_ADMIN_TOKEN" });
      },
    );
    return password ? undefined : await makeLink("recovery", id);
  } catch (error) {
    const reason = reasonOf(error);
    if (reason?.code === "link.invalid") return undefined;
    throw reason
      ? new OperatorError(
          `MUSTER_ADMIN_${reason.field === "password" ? "PASSWORD" : "EMAIL"} will not do: ${reason.message}`,
        )
      : error;
  }
}
