// A passkey is a second factor, and signs in by itself when the device has checked who holds it.
import {
  type AuthenticationResponseJSON,
  generateAuthenticationOptions,
  generateRegistrationOptions,
  type PublicKeyCredentialCreationOptionsJSON,
  type PublicKeyCredentialRequestOptionsJSON,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from "@simplewebauthn/server";
import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { db, inTransaction } from "@/db/connection";
import { passkey } from "@/db/schema/credentials";
import { person } from "@/db/schema/people";
import { challenges } from "@/lib/auth/challenges";
import { type Admission, completeSignIn, requireFresh, type Session } from "@/lib/auth/sessions";
import { publicUrl } from "@/lib/base/environment";
import { passkeysAreOn } from "@/lib/base/sign-in-settings";
import { visitor } from "@/lib/base/visitor";
import { loginOf, nameOf } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { readPerson } from "@/lib/read/people/read";
import { recordRefusal } from "@/lib/write/security-event";
import { addFactor } from "./manage";

/** The library checks the rest of it. */
const Answer = z.looseObject({ id: z.string().regex(/^[\w-]{1,1400}$/) });

/** An answer would verify twice, so each challenge is spent. It holds the session that asked, or 0. */
const ASKED = challenges<number>("passkey", 10);
const spentFor =
  (session?: Session) =>
  async (challenge: string): Promise<boolean> =>
    (await ASKED.spend(challenge)) === (session?.id ?? 0);

function site(): { expectedOrigin: string; expectedRPID: string } {
  if (!passkeysAreOn()) refuse("passkey.off", {});
  return { expectedOrigin: publicUrl(), expectedRPID: new URL(publicUrl()).hostname };
}

const passkeysOf = (personId: number): Promise<{ id: string; transports: string[] }[]> =>
  db().select({ id: passkey.id, transports: passkey.transports }).from(passkey).where(eq(passkey.personId, personId));

export async function offerPasskey(session: Session): Promise<PublicKeyCredentialCreationOptionsJSON> {
  requireFresh(session);
  const owner = await readPerson(session.access, session.personId);
  const options = await generateRegistrationOptions({
    rpName: "Muster",
    rpID: site().expectedRPID,
    userID: new TextEncoder().encode(owner.uuid ?? String(owner.id)),
    userName: loginOf(owner),
    userDisplayName: nameOf(owner),
    excludeCredentials: await passkeysOf(owner.id),
  });
  await ASKED.put(session.id, { key: options.challenge, personId: owner.id });
  return options;
}

export async function addPasskey(session: Session, answer: unknown): Promise<string[]> {
  const checked = await verifyRegistrationResponse({
    ...site(),
    response: answer as RegistrationResponseJSON,
    expectedChallenge: spentFor(session),
    requireUserVerification: false,
  }).catch(() => undefined);
  const { id, publicKey, counter, transports } = checked?.registrationInfo?.credential ?? refuse("passkey.refused", {});
  const name = visitor().browser ?? "Passkey";
  const row = { id, name, counter, personId: session.personId, publicKey: Buffer.from(publicKey) };
  return addFactor(session, "passkey", `Passkey: ${name}`, async (tx) => {
    const added = await tx
      .insert(passkey)
      .values({
        ...row,
        transports: z
          .array(z.string().regex(/^[\w-]{1,20}$/))
          .max(10)
          .catch([])
          .parse(transports),
      })
      .onConflictDoNothing()
      .returning({ id: passkey.id });
    if (added.length === 0) refuse("passkey.refused", {});
  });
}

/** For the second step of `session`, or without one for signing in by a passkey alone. */
export async function askForPasskey(session?: Session): Promise<PublicKeyCredentialRequestOptionsJSON> {
  const options = await generateAuthenticationOptions({
    rpID: site().expectedRPID,
    allowCredentials: session && (await passkeysOf(session.personId)),
    userVerification: session ? "preferred" : "required",
  });
  await ASKED.put(session?.id ?? 0, { key: options.challenge });
  return options;
}

/** Whose passkey answered. */
async function ownerOf(answer: unknown, session?: Session): Promise<number> {
  const expected = site();
  const [found] = await db()
    .select({ key: passkey, active: person.active })
    .from(passkey)
    .innerJoin(person, eq(person.id, passkey.personId))
    .where(
      and(
        eq(passkey.id, Answer.safeParse(answer).data?.id ?? ""),
        eq(person.deleted, false),
        session && eq(person.id, session.personId),
      ),
    );
  const refused = async (detail: string): Promise<never> => {
    await recordRefusal({ kind: "refusal.factor", personId: found?.key.personId ?? session?.personId, detail });
    return refuse("passkey.refused", {});
  };
  if (!found) return refused("An unknown passkey");
  const { id, publicKey, counter, personId } = found.key;
  const checked = await verifyAuthenticationResponse({
    ...expected,
    response: answer as AuthenticationResponseJSON,
    expectedChallenge: spentFor(session),
    credential: { id, counter, publicKey: new Uint8Array(publicKey) },
    requireUserVerification: !session,
  }).catch(() => undefined);
  if (!checked?.verified) return refused("A passkey’s answer that was late, repeated or not its own");
  if (!found.active) return refused("The passkey of someone who is deactivated");
  await db()
    .update(passkey)
    .set({ counter: checked.authenticationInfo.newCounter, usedAt: sql`now()` })
    .where(eq(passkey.id, id));
  return personId;
}

export const admitByPasskey = async (answer: unknown): Promise<Admission> => ({
  personId: await ownerOf(answer),
  method: "passkey",
});

export async function proveByPasskey(session: Session, answer: unknown): Promise<void> {
  if (session.owes !== "factor") return;
  await ownerOf(answer, session);
  await inTransaction((tx) => completeSignIn(tx, session, "password+passkey"));
}
