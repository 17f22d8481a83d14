"use server";

import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { REQUEST_KINDS } from "@/lib/model/inbox";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { makeRequest, withdraw } from "@/lib/workflows/requests/ask";
import { Approval, approve, decline, RequestIds } from "@/lib/workflows/requests/decide";
import { makeJoinLink, revokeJoinLink } from "@/lib/workflows/requests/join-link";
import type { Report } from "@/lib/write/report";

export async function askAction(input: unknown): Promise<Result<number>> {
  return act(z.object({ groupId: Id, kind: z.enum(REQUEST_KINDS), reason: z.string() }), input, (access, asking) =>
    makeRequest(access, asking),
  );
}

export async function withdrawAction(input: unknown): Promise<Result<void>> {
  return act(Id, input, (access, id) => withdraw(access, id));
}

export async function approveAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(Approval.extend({ ids: RequestIds }), input, options, (access, { ids, ...approval }, run) =>
    approve(access, ids, approval, run),
  );
}

export async function declineAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ ids: RequestIds, reason: z.string() }), input, (access, { ids, reason }) =>
    decline(access, ids, reason),
  );
}

export async function makeJoinLinkAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ groupId: Id, expires: z.string().nullable() }), input, (access, { groupId, expires }) =>
    makeJoinLink(access, groupId, expires),
  );
}

export async function revokeJoinLinkAction(input: unknown): Promise<Result<void>> {
  return act(Id, input, (access, groupId) => revokeJoinLink(access, groupId));
}
