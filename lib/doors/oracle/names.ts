import { recordedIn } from "@/lib/model/recorded-roles";
import type { GroupRef } from "@/lib/model/refs";
import { groupsCalled, pathOfNamed } from "@/lib/read/query/group-names";
import type { GroupRecord } from "@/lib/read/query/groups";
import type { Call } from "./call";
import { type Predefined, roleNamed } from "./predefined";

export type Names = {
  existing: Map<string, GroupRecord>;
  /** A name that no group has yet refers to where an earlier item of the request would create it. */
  refTo: (name: string) => GroupRef;
  /** The predefined group that the name stands for. An ordinary group that has the name keeps it. */
  roleCalled: (name: string) => Predefined | undefined;
};

export async function resolveNames({ access, home }: Call, names: string[]): Promise<Names> {
  const existing = await groupsCalled(access, home.path, names);
  return {
    existing,
    refTo: (name) => ({ path: existing.get(name)?.path ?? pathOfNamed(home.path, name) }),
    roleCalled(name) {
      const group = existing.get(name);
      return group ? recordedIn(group) : roleNamed(name);
    },
  };
}

export const identityOf = (key: number | Predefined): string =>
  `native://nvid=${String(key).replaceAll(" ", "")}?GROUP`;

/** 0, which no group has, for text that is no identity. */
export const idIn = (identity: string): number => Number(/^native:\/\/nvid=(\d+)\?GROUP$/.exec(identity)?.[1] ?? 0);
