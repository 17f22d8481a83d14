"use client";

import { createContext, type ReactNode, use } from "react";
import type { Intent } from "@/lib/changes/intents";
import type { Report, RunOptions } from "@/lib/changes/report";
import type { Result } from "@/lib/changes/result";
import type { Why } from "@/lib/effective/why";
import type { FolderLevel } from "@/lib/folders/read";
import type { Kind, Operator } from "@/lib/groups/group";
import type { MemberQuery } from "@/lib/members/list";
import type { Bulk, Paste } from "@/lib/members/requests";
import type { Suggestion, SuggestScope } from "@/lib/search/suggest";

/** The server actions that components on many pages use. The console's layout hands them in. */
export type ConsoleActions = {
  change(intents: Intent[], options: RunOptions): Promise<Report>;
  changeEach(intents: Intent[], options: RunOptions): Promise<Report>;
  addPasted(paste: Paste, options: RunOptions): Promise<Report>;
  changeSelected(bulk: Bulk, options: RunOptions): Promise<Report>;
  undo(changeId: number, options: RunOptions): Promise<Report>;
  suggest(input: { query: string; scope: SuggestScope }): Promise<Result<Suggestion[]>>;
  subfolders(input: { parentId: number; offset: number }): Promise<Result<FolderLevel>>;
  countRule(input: { operator: Operator; leftId: number; rightId: number }): Promise<Result<number>>;
  explain(input: { groupId: number; personId: number; at?: string }): Promise<Result<Why>>;
  addresses(input: { groupId: number; query: MemberQuery }): Promise<Result<string[]>>;
  invite(input: { personIds: number[] } | { changeId: number }): Promise<Result<number>>;
};

export type Viewer = {
  id: number;
  name: string;
  login: string;
  sysadmin: boolean;
  timeZone: string;
  mailIsOn: boolean;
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
