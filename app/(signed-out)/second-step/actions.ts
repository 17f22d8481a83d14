"use server";

// These take a session that still owes its second factor. `lib/auth/factors` says what such a one may do.
import type {
  PublicKeyCredentialCreationOptionsJSON,
  PublicKeyCredentialRequestOptionsJSON,
} from "@simplewebauthn/server";
import { redirect } from "next/navigation";
import { z } from "zod";
import { answered } from "@/app/_support/act";
import { signOut } from "@/app/_support/auth";
import { anySession } from "@/app/_support/session";
import { type AuthenticatorOffer, addAuthenticator, offerAuthenticator, proveByCode } from "@/lib/auth/factors/codes";
import { removeFactor, renewRecoveryCodes } from "@/lib/auth/factors/manage";
import { addPasskey, askForPasskey, offerPasskey, proveByPasskey } from "@/lib/auth/factors/passkeys";
import { confirmPassword } from "@/lib/auth/passwords";
import type { Session } from "@/lib/auth/sessions";
import { parseInput } from "@/lib/model/input";
import type { Result } from "@/lib/model/result";

function inSession<T>(work: (session: Session) => Promise<T>): Promise<Result<T>> {
  return answered(async () => work((await anySession()) ?? redirect("/sign-in?error=SignedOut")));
}

const Typed = z.string().max(300);

export async function proveByCodeAction(input: unknown): Promise<Result<void>> {
  return inSession((session) => proveByCode(session, parseInput(z.object({ code: Typed }), input).code));
}

export async function askForOwnPasskeyAction(): Promise<Result<PublicKeyCredentialRequestOptionsJSON>> {
  return inSession(askForPasskey);
}

export async function proveByPasskeyAction(answer: unknown): Promise<Result<void>> {
  return inSession((session) => proveByPasskey(session, answer));
}

export async function confirmPasswordAction(input: unknown): Promise<Result<void>> {
  return inSession((session) => confirmPassword(session, parseInput(Typed, input)));
}

export async function offerAuthenticatorAction(): Promise<Result<AuthenticatorOffer>> {
  return inSession(offerAuthenticator);
}

export async function addAuthenticatorAction(input: unknown): Promise<Result<string[]>> {
  return inSession((session) => addAuthenticator(session, parseInput(Typed, input)));
}

export async function offerPasskeyAction(): Promise<Result<PublicKeyCredentialCreationOptionsJSON>> {
  return inSession(offerPasskey);
}

export async function addPasskeyAction(answer: unknown): Promise<Result<string[]>> {
  return inSession((session) => addPasskey(session, answer));
}

export async function removeFactorAction(input: unknown): Promise<Result<void>> {
  return inSession((session) =>
    removeFactor(
      session,
      parseInput(
        z
          .string()
          .regex(/^[\w-]+$/)
          .optional(),
        input,
      ),
    ),
  );
}

export async function renewRecoveryCodesAction(): Promise<Result<string[]>> {
  return inSession(renewRecoveryCodes);
}

export async function startAgainAction(): Promise<void> {
  await signOut({ redirectTo: "/sign-in" });
}
