import type { ReactNode } from "react";
import type { Access } from "@/lib/access/access";
import type { GroupView } from "@/lib/read/groups/read";
import { wordsOfFilter } from "@/lib/read/rules/clauses";

/** For a group that follows a filter, as much of it as the reader may know. */
export async function FilterWords({ access, group }: { access: Access; group: GroupView }): Promise<ReactNode> {
  return group.filter
    ? `Everyone for whom ${await wordsOfFilter(access, group.filter)}.`
    : "Its members come by a rule on people’s attributes, which administrators keep.";
}
