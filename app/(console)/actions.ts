"use server";

import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { signOut } from "@/app/_support/auth";
import type { Invited } from "@/lib/auth/invitations";
import { invite, inviteAddedBy } from "@/lib/auth/invitations";
import type { PastedPerson } from "@/lib/files/import/paste";
import { addPasted, createWithMembers, NewGroup, Paste, readPasted } from "@/lib/files/import/paste";
import { Part } from "@/lib/history/undo/part";
import { undoChange } from "@/lib/history/undo/undo";
import type { FilterField } from "@/lib/model/filter-rows";
import { OPERATORS } from "@/lib/model/group";
import { Intent } from "@/lib/model/intents/intent";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { type FolderLevel, listSubfolders } from "@/lib/read/folders/read";
import { countRule } from "@/lib/read/groups/structure";
import { addressesOf, MemberQuery } from "@/lib/read/members/list";
import { type Why, why } from "@/lib/read/members/why";
import { countFilter, listFilterFields } from "@/lib/read/rules/trial";
import { type Suggestion, SuggestScope, suggest } from "@/lib/read/search/suggest";
import { loadSampleWithConnections } from "@/lib/sync/sample";
import { removeSampleData } from "@/lib/workflows/sample/remove";
import { changeGroups, GroupBulk } from "@/lib/write/bulk/groups";
import { changeMemberships, MembershipBulk } from "@/lib/write/bulk/memberships";
import { changePeople, PeopleBulk } from "@/lib/write/bulk/people";
import type { Report } from "@/lib/write/report";
import { submit, submitIntents } from "@/lib/write/submit";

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

export async function readPastedAction(input: unknown): Promise<Result<{ people: PastedPerson[]; count: number }>> {
  return act(Paste, input, readPasted);
}

export async function createWithMembersAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(NewGroup, input, options, createWithMembers);
}

export async function changeMembershipsAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(MembershipBulk, input, options, changeMemberships);
}

export async function changePeopleAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(PeopleBulk, input, options, changePeople);
}

export async function changeGroupsAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(GroupBulk, input, options, changeGroups);
}

export async function undoAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(
    z.object({ changeId: Id, part: Part.optional() }),
    input,
    options,
    ({ actor }, { changeId, part }, { dryRun, expect }) => undoChange(actor, changeId, { dryRun, expect, part }),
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

export async function filterFieldsAction(input: unknown): Promise<Result<FilterField[]>> {
  return act(z.object({}), input, listFilterFields);
}

export async function countFilterAction(input: unknown): Promise<Result<number>> {
  return act(z.string(), input, countFilter);
}

export async function explainAction(input: unknown): Promise<Result<Why>> {
  return act(
    z.object({ groupId: Id, personId: Id, at: z.iso.datetime().optional() }),
    input,
    (access, { groupId, personId, at }) => why(access, { id: groupId }, { id: personId }, at),
  );
}

export async function addressesAction(input: unknown): Promise<Result<string[]>> {
  return act(z.object({ groupId: Id, query: MemberQuery }), input, (access, { groupId, query }) =>
    addressesOf(access, groupId, query),
  );
}

export async function inviteAction(input: unknown): Promise<Result<Invited>> {
  return act(z.union([z.object({ personIds: z.array(Id) }), z.object({ changeId: Id })]), input, (access, who) =>
    "changeId" in who ? inviteAddedBy(access, who.changeId) : invite(access, who.personIds),
  );
}

export async function loadSampleAction(): Promise<Result<void>> {
  return act(z.undefined(), undefined, loadSampleWithConnections);
}

export async function removeSampleAction(options: unknown): Promise<Report> {
  return actOnDirectory(z.undefined(), undefined, options, (access, _, run) => removeSampleData(access, run));
}

export async function signOutAction(): Promise<void> {
  await signOut({ redirect: false });
}
