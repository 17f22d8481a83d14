"use server";

import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { signOut } from "@/app/_support/auth";
import { invite, inviteAddedBy } from "@/lib/auth/invitations";
import { Intent } from "@/lib/changes/intents";
import { Id } from "@/lib/changes/refs";
import type { Report } from "@/lib/changes/report";
import type { Result } from "@/lib/changes/result";
import { submit, submitIntents } from "@/lib/changes/submit";
import { type Why, why } from "@/lib/effective/why";
import { type FolderLevel, listSubfolders } from "@/lib/folders/read";
import { OPERATORS } from "@/lib/groups/group";
import { countRule } from "@/lib/groups/structure";
import { MemberQuery, matchingMembers } from "@/lib/members/list";
import { addPasted, Bulk, bulkItems, Paste } from "@/lib/members/requests";
import { loadSampleData } from "@/lib/sample/load";
import { removeSampleData } from "@/lib/sample/remove";
import { type Suggestion, SuggestScope, suggest } from "@/lib/search/suggest";
import { undoChange } from "@/lib/undo/undo";

/** Intents that stand or fall together. */
export async function changeAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(z.array(Intent), input, options, ({ actor }, intents, run) =>
    submitIntents(actor, intents, run),
  );
}

/** Intents of which the bad ones can be skipped. */
export async function changeEachAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(z.array(Intent), input, options, ({ actor }, intents, run) =>
    submit(actor, { ...run, items: intents.map((intent) => ({ intents: [intent] })) }),
  );
}

export async function addPastedAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(Paste, input, options, addPasted);
}

export async function changeSelectedAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(Bulk, input, options, async (access, bulk, run) =>
    submit(access.actor, { ...run, items: await bulkItems(access, bulk) }),
  );
}

export async function undoAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(Id, input, options, ({ actor }, changeId, { dryRun, expect }) =>
    undoChange(actor, changeId, { dryRun, expect }),
  );
}

export async function suggestAction(input: unknown): Promise<Result<Suggestion[]>> {
  return act(z.object({ query: z.string(), scope: SuggestScope }), input, (access, { query, scope }) =>
    suggest(access, query.slice(0, 200), scope),
  );
}

export async function subfoldersAction(input: unknown): Promise<Result<FolderLevel>> {
  return act(z.object({ parentId: Id, offset: z.int().min(0) }), input, (access, { parentId, offset }) =>
    listSubfolders(access, parentId, offset),
  );
}

export async function countRuleAction(input: unknown): Promise<Result<number>> {
  return act(z.object({ operator: z.enum(OPERATORS), leftId: Id, rightId: Id }), input, (access, rule) =>
    countRule(access, rule.operator, rule.leftId, rule.rightId),
  );
}

export async function explainAction(input: unknown): Promise<Result<Why>> {
  return act(
    z.object({ groupId: Id, personId: Id, at: z.iso.datetime().optional() }),
    input,
    (access, { groupId, personId, at }) => why(access, { id: groupId }, { id: personId }, at),
  );
}

export async function addressesAction(input: unknown): Promise<Result<string[]>> {
  return act(z.object({ groupId: Id, query: MemberQuery }), input, async (access, { groupId, query }) =>
    (await matchingMembers(access, groupId, query)).flatMap(({ email }) => email ?? []),
  );
}

export async function inviteAction(input: unknown): Promise<Result<number>> {
  return act(z.union([z.object({ personIds: z.array(Id) }), z.object({ changeId: Id })]), input, (access, who) =>
    "changeId" in who ? inviteAddedBy(access, who.changeId) : invite(access, who.personIds),
  );
}

export async function loadSampleAction(): Promise<Result<void>> {
  return act(z.undefined(), undefined, loadSampleData);
}

export async function removeSampleAction(options: unknown): Promise<Report> {
  return actOnDirectory(z.undefined(), undefined, options, (access, _, run) => removeSampleData(access, run));
}

export async function signOutAction(): Promise<void> {
  await signOut({ redirect: false });
}
