// What happens when a browser comes back from a provider: a sign-in, a refusal, or the result of a test.

import { sql } from "drizzle-orm";
import { inTransaction, type Reader } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { log } from "@/lib/base/log";
import { operator } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { PROVIDER_REFUSALS } from "@/lib/model/provider-refusals";
import { recordEvent, recordRefusal } from "@/lib/write/security-event";
import { submitIntents } from "@/lib/write/submit";
import type { Identity, Protocol, Refused } from "./identity";
import { matchOf, tiedPerson } from "./match";
import { finishTrial } from "./trial";

/** Whom to sign in, or else where to send the browser. */
export type Arrival = { personId: number } | { goTo: string };

/** With the key of a `trial`, nobody is signed in, tied or created. */
export async function arrive(protocol: Protocol, answer: Identity | Refused, trial?: string): Promise<Arrival> {
  if (trial) return { goTo: await finishTrial(trial, protocol, answer) };
  const result = "refused" in answer ? answer : await admit(answer);
  if (!("refused" in result)) return result;

  const { refused, detail, personId } = result;
  log("sign-in refused", {
    protocol,
    reason: refused,
    detail,
    claims: Object.keys(answer.claims ?? {}),
    person: personId,
  });
  const claimed =
    "match" in answer &&
    answer.match.values.length > 0 &&
    `${answer.match.claim} was ${answer.match.values.join(", ")}.`;
  const words = [PROVIDER_REFUSALS[refused].why, detail, claimed].filter(Boolean).join(" ");
  await recordRefusal({ kind: "refusal.provider", personId, detail: words });
  return { goTo: `/sign-in?error=AccessDenied&reason=${refused}` };
}

async function admit(identity: Identity, isRetry = false): Promise<{ personId: number } | Refused> {
  const match = await matchOf(identity);
  // What stands in the way may be the same person's other sign-in, which has just ended.
  if ("refused" in match) return isRetry || !(await tiedPerson(identity)) ? match : admit(identity, true);
  // Two first sign-ins at once meet at a unique index, and the loser is matched again.
  if ("personId" in match) {
    const { personId, isTied } = match;
    if (isTied || (await inTransaction((tx) => tie(tx, identity, personId)))) return { personId };
    return isRetry ? { refused: "otherSubject", personId } : admit(identity, true);
  }
  const { subjects, problems, status } = await submitIntents(
    operator("oidc"),
    [{ type: "person.create", fields: match.create }],
    {
      async beforeCommit(tx, written) {
        if (!(await tie(tx, identity, written.subjects[0] ?? 0)))
          refuse("person.loginTaken", { login: identity.subject });
      },
    },
  );
  if (status === "applied" && subjects[0]) return { personId: subjects[0] };
  return isRetry ? { refused: "notCreated", detail: `The problem is ${problems[0]?.code}.` } : admit(identity, true);
}

async function tie(tx: Reader, { issuer, subject }: Identity, personId: number): Promise<boolean> {
  await tx.execute(sql`delete from provider_tie t using person tied, person p where t.issuer = ${issuer} and t.subject = ${subject}
                       and tied.id = t.person_id and p.id = coalesce(tied.merged_into, tied.id) and p.deleted`);
  const isNew = await firstRow(
    tx,
    sql`insert into provider_tie (issuer, subject, person_id) values (${issuer}, ${subject}, ${personId}) on conflict do nothing returning 1`,
  );
  if (isNew) await recordEvent(tx, { kind: "credential.tied", personId, actorId: personId, detail: issuer });
  return !!isNew;
}
