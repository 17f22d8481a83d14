"use server";

import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { sessionSecret } from "@/app/_support/session";
import { signInLink } from "@/lib/auth/links";
import { changePassword } from "@/lib/auth/passwords";
import { createToken, NewToken, revokeToken } from "@/lib/auth/tokens";
import { dismissJob, retryJobs } from "@/lib/jobs/status";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { Settings } from "@/lib/model/settings";
import { removeAttribute } from "@/lib/write/remove-attribute";
import type { Report } from "@/lib/write/report";
import { saveSettings } from "@/lib/write/save-settings";

export async function changePasswordAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ current: z.string(), password: z.string() }), input, async (access, { current, password }) =>
    changePassword(access, await sessionSecret(), current, password),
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
  return act(Settings, input, saveSettings);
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
