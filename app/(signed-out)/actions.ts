"use server";

import { AuthError, type CredentialsSignin } from "next-auth";
import { z } from "zod";
import { answered } from "@/app/_support/act";
import { signIn } from "@/app/_support/auth";
import { SetUp, setUpByLink } from "@/lib/auth/first-sysadmin";
import { sendReset } from "@/lib/auth/invitations";
import { setPasswordByLink } from "@/lib/auth/links";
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
    refuse((error as CredentialsSignin).code === "throttled" ? "password.throttled" : "auth.noMatch", {});
  }
}

export async function signInAction(input: unknown): Promise<Result<void>> {
  return answered(() => {
    const { login, password } = parseInput(z.object({ login: z.string(), password: z.string() }), input);
    return signInAs(login, password);
  });
}

export async function signInWithProviderAction(form: FormData): Promise<void> {
  await signIn("oidc", { redirectTo: String(form.get("next") ?? "/") });
}

export async function setUpAction(input: unknown): Promise<Result<void>> {
  return answered(async () => {
    const details = parseInput(SetUp, input);
    await setUpByLink(details);
    await signInAs(details.email, details.password);
  });
}

export async function setPasswordAction(input: unknown): Promise<Result<void>> {
  return answered(async () => {
    const { key, password } = parseInput(z.object({ key: z.string(), password: z.string() }), input);
    await signInAs(await setPasswordByLink(key, password), password);
  });
}

export async function requestResetAction(input: unknown): Promise<Result<void>> {
  return answered(async () => {
    sendReset(parseInput(z.object({ login: z.string().max(600) }), input).login).catch(logError);
  });
}
