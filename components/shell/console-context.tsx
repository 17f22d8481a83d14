"use client";

import { createContext, type ReactNode, use } from "react";
import type { Invited } from "@/lib/auth/invitations";
import type { NewGroup, Paste, PastedPerson } from "@/lib/files/import/paste";
import type { Part } from "@/lib/history/undo/part";
import type { FilterField } from "@/lib/model/filter-rows";
import type { Kind, Operator } from "@/lib/model/group";
import type { Intent } from "@/lib/model/intents/intent";
import type { Result } from "@/lib/model/result";
import type { FolderLevel } from "@/lib/read/folders/read";
import type { MemberQuery } from "@/lib/read/members/list";
import type { Why } from "@/lib/read/members/why";
import type { Suggestion, SuggestScope } from "@/lib/read/search/suggest";
import type { Asking } from "@/lib/workflows/requests/ask";
import type { GroupBulk } from "@/lib/write/bulk/groups";
import type { MembershipBulk } from "@/lib/write/bulk/memberships";
import type { PeopleBulk } from "@/lib/write/bulk/people";
import type { Report, RunOptions } from "@/lib/write/report";

/** The server actions that components on many pages use. The console's layout hands them in. */
export type ConsoleActions = {
  change(intents: Intent[], options: RunOptions): Promise<Report>;
  changeEach(intents: Intent[], options: RunOptions): Promise<Report>;
  addPasted(paste: Paste, options: RunOptions): Promise<Report>;
  readPasted(paste: Paste): Promise<Result<{ people: PastedPerson[]; count: number }>>;
  createWithMembers(group: NewGroup, options: RunOptions): Promise<Report>;
  changeMemberships(bulk: MembershipBulk, options: RunOptions): Promise<Report>;
  changePeople(bulk: PeopleBulk, options: RunOptions): Promise<Report>;
  changeGroups(bulk: GroupBulk, options: RunOptions): Promise<Report>;
  undo(which: { changeId: number; part?: Part }, options: RunOptions): Promise<Report>;
  suggest(input: { query: string; scope: SuggestScope }): Promise<Result<Suggestion[]>>;
  subfolders(input: { parentId: number; offset: number }): Promise<Result<FolderLevel>>;
  countRule(input: { operator: Operator; leftId: number; rightId: number }): Promise<Result<number>>;
  filterFields(input: object): Promise<Result<FilterField[]>>;
  countFilter(filter: string): Promise<Result<number>>;
  explain(input: { groupId: number; personId: number; at?: string }): Promise<Result<Why>>;
  addresses(input: { groupId: number; query: MemberQuery }): Promise<Result<string[]>>;
  invite(input: { personIds: number[] } | { changeId: number }): Promise<Result<Invited>>;
  ask(asking: Asking): Promise<Result<number>>;
};

export type Viewer = {
  id: number;
  name: string;
  login: string;
  sysadmin: boolean;
  timeZone: string;
  mailIsOn: boolean;
  ldapIsOn: boolean;
  mayAddPeople: boolean;
  /** In at least one folder. */
  creatableKinds: Kind[];
};

type Console = { actions: ConsoleActions; viewer: Viewer };

const Context = createContext<Console | null>(null);

export function ConsoleProvider({ children, ...value }: Console & { children: ReactNode }): ReactNode {
  return <Context value={value}>{children}</Context>;
}

export function useConsole(): Console {
  const value = use(Context);
  if (!value) throw new Error("This component belongs inside the console's layout.");
  return value;
}
