import type { Group } from "@/lib/model/group";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { sourcesIn } from "@/lib/write/draft/listings";

/** For what would take all of a group's members out of their sources' hands. */
export function requireUnkept(draft: Draft, group: Group): void {
  const keepers = draft.memberships
    .membersOf(group.id)
    .flatMap(({ memberId }) => draft.listings.of(group.id, memberId));
  if (keepers.length > 0) refuse("group.kept", { group: group.displayName, sources: sourcesIn(keepers) });
}
