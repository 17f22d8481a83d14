import type { GroupRef } from "@/lib/model/refs";
import { groupsCalled, pathOfNamed } from "@/lib/read/query/group-names";
import type { GroupRecord } from "@/lib/read/query/groups";
import type { Call } from "./call";

export type Names = { existing: Map<string, GroupRecord>; refTo: (name: string) => GroupRef };

/** A name that no group has yet refers to where an earlier item of the request would create it. */
export async function resolveNames({ access, home }: Call, names: string[]): Promise<Names> {
  const existing = await groupsCalled(access, home.path, names);
  return { existing, refTo: (name) => ({ path: existing.get(name)?.path ?? pathOfNamed(home.path, name) }) };
}

export const identityOf = (id: number): string => `native://nvid=${id}?GROUP`;

/** 0, which no group has, for text that is no identity. */
export const idIn = (identity: string): number => Number(/^native:\/\/nvid=(\d+)\?GROUP$/.exec(identity)?.[1] ?? 0);
