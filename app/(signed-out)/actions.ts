"use server";

import type { PublicKeyCredentialRequestOptionsJSON } from "@simplewebauthn/server";
import { redirect } from "next/navigation";
import { AuthError, type CredentialsSignin } from "next-auth";
import { z } from "zod";
import { answered } from "@/app/_support/act";
import { admit, signIn } from "@/app/_support/auth";
import { leaveFor } from "@/app/_support/providers";
import { pathOnSite } from "@/app/_support/session";
import { admitByPasskey, askForPasskey } from "@/lib/auth/factors/passkeys";
import { SetUp, setUpByLink } from "@/lib/auth/first-sysadmin";
import { sendReset } from "@/lib/auth/invitations";
import { admitByLink } from "@/lib/auth/links";
import { logError } from "@/lib/base/log";
import { parseInput } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";
import type { Result } from "@/lib/model/result";

async function signInAs(login: string, password: string): Promise<void> {
  try {
    await signIn("credentials", { login, password, redirect: false });
  } catch (error) {
    if (!(error instanceof AuthError)) throw error;
    if (error.type !== "CredentialsSignin") throw error.cause?.err ?? error;
    const { code } = error as CredentialsSignin;
    refuse(code === "throttled" || code === "off" ? `password.${code}` : "auth.noMatch", {});
  }
}

export async function signInAction(input: unknown): Promise<Result<void>> {
  return answered(() => {
    const { login, password } = parseInput(z.object({ login: z.string(), password: z.string() }), input);
    return signInAs(login, password);
  });
}

export async function signInWithProviderAction(form: FormData): Promise<void> {
  redirect(await leaveFor(form.get("protocol") === "saml" ? "saml" : "oidc", pathOnSite(form.get("next"))));
}

export async function askForPasskeyAction(): Promise<Result<PublicKeyCredentialRequestOptionsJSON>> {
  return answered(() => askForPasskey());
}

export async function signInWithPasskeyAction(answer: unknown): Promise<Result<void>> {
  return answered(async () => admit(await admitByPasskey(answer)));
}

export async function setUpAction(input: unknown): Promise<Result<void>> {
  return answered(async () => admit(await setUpByLink(parseInput(SetUp, input))));
}

export async function setPasswordAction(input: unknown): Promise<Result<void>> {
  return answered(async () => {
    const { key, password } = parseInput(z.object({ key: z.string(), password: z.string().optional() }), input);
    await admit(await admitByLink(key, password));
  });
}

export async function requestResetAction(input: unknown): Promise<Result<void>> {
  return answered(async () => {
    sendReset(parseInput(z.object({ login: z.string().max(600) }), input).login).catch(logError);
  });
}
