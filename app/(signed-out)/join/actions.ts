"use server";

import { z } from "zod";
import { act, answered } from "@/app/_support/act";
import { parseInput } from "@/lib/model/input";
import type { Result } from "@/lib/model/result";
import { askByLink } from "@/lib/workflows/requests/join-link";
import { askAsNewcomer, Newcomer, proveMailbox } from "@/lib/workflows/requests/newcomer";

export async function askByLinkAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ key: z.string(), reason: z.string() }), input, async (access, { key, reason }) => {
    await askByLink(access, key, reason);
  });
}

export async function askAsNewcomerAction(input: unknown): Promise<Result<void>> {
  return answered(() => askAsNewcomer(parseInput(Newcomer, input)));
}

export async function proveMailboxAction(input: unknown): Promise<Result<void>> {
  return answered(() => proveMailbox(parseInput(z.object({ key: z.string() }), input).key));
}
