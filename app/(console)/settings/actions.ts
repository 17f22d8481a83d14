"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { leaveFor } from "@/app/_support/providers";
import { fullSession, orNotFound, signedIn } from "@/app/_support/session";
import { endBrowsers } from "@/lib/auth/browsers";
import { resetFactors } from "@/lib/auth/factors/manage";
import { signInLink } from "@/lib/auth/links";
import { changePassword } from "@/lib/auth/passwords";
import { untie } from "@/lib/auth/providers/ties";
import { startTrial } from "@/lib/auth/providers/trial";
import { createToken, NewToken, revokeToken } from "@/lib/auth/tokens";
import { dismissJob, retryJobs } from "@/lib/jobs/status";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { Settings } from "@/lib/model/settings";
import { removeAttribute } from "@/lib/write/remove-attribute";
import type { Report } from "@/lib/write/report";
import { saveSettings } from "@/lib/write/save-settings";

export async function changePasswordAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ current: z.string(), password: z.string() }), input, async (_, { current, password }) =>
    changePassword(await fullSession(), current, password),
  );
}

export async function createTokenAction(input: unknown): Promise<Result<string>> {
  return act(NewToken, input, createToken);
}

export async function revokeTokenAction(input: unknown): Promise<Result<void>> {
  return act(Id, input, revokeToken);
}

export async function signInLinkAction(input: unknown): Promise<Result<string>> {
  return act(Id, input, (access, id) => signInLink(access, { id }));
}

export async function saveSettingsAction(input: unknown): Promise<Result<void>> {
  return act(Settings.partial(), input, saveSettings);
}

export async function endBrowsersAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ personId: Id, only: Id.optional() }), input, async (access, { personId, only }) =>
    endBrowsers(access, personId, { only, except: (await fullSession()).id }),
  );
}

export async function resetFactorsAction(input: unknown): Promise<Result<void>> {
  return act(Id, input, resetFactors);
}

export async function untieAction(input: unknown): Promise<Result<void>> {
  return act(
    z.object({ personId: Id.optional(), issuer: z.string().max(2000) }),
    input,
    async (access, { personId, issuer }) =>
      untie(access, personId ? { personId, issuer } : { issuer }, { keep: (await fullSession()).id }),
  );
}

export async function testSignInAction(form: FormData): Promise<void> {
  const trial = await orNotFound(startTrial(await signedIn()));
  redirect(await leaveFor(form.get("protocol") === "saml" ? "saml" : "oidc", "/settings/sign-in", trial));
}

export async function retryJobsAction(input: unknown): Promise<Result<void>> {
  return act(z.union([z.int(), z.literal("all")]), input, retryJobs);
}

export async function dismissJobAction(input: unknown): Promise<Result<void>> {
  return act(z.int(), input, dismissJob);
}

export async function removeAttributeAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(z.string(), input, options, removeAttribute);
}
