// A group is a POSIX group while it has a POSIX name. It keeps its number when it gives the name up.
import { requireSysadmin } from "@/lib/access/policy";
import { pathKey } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import { isFitPosixName, isReservedPosixName, posixNamesFor } from "@/lib/model/posix";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { visibleName } from "@/lib/write/draft/resolve";
import { checkRenumbering } from "./numbers";

export function authorizePosixGroup(draft: Draft, group: Group, next: Group): void {
  if (group.posixName !== next.posixName || group.gidNumber !== next.gidNumber)
    requireSysadmin(draft.access, "set a group’s POSIX name and number");
}

/** The id of another live group with this POSIX name. */
function posixNamesake(draft: Draft, name: string, group: Group): number | undefined {
  const id = draft.posix.named.get(name) ?? draft.stored.posixNames.get(name);
  if (id === null || id === group.id) return undefined;
  const edited = draft.groups.edited.get(id);
  return !edited || (!edited.deleted && edited.posixName === name) ? id : undefined;
}

/** The other group that LDAP calls by this name, as its POSIX name or as its path. */
function namesake(draft: Draft, name: string, group: Group): Group | undefined {
  draft.groups.prefetchKey(name);
  const id = posixNamesake(draft, name, group);
  if (id) return draft.groups.known(id);
  const atPath = draft.groups.byKey(name);
  return atPath && atPath.id !== group.id && pathKey(atPath.path) === name ? atPath : undefined;
}

export function freePosixName(draft: Draft, group: Group, wanted?: string): string | null {
  return (
    posixNamesFor(group.path, wanted).find((name) => isFitPosixName(name) && !namesake(draft, name, group)) ?? null
  );
}

/** POSIX names and the paths at the top level are one namespace. */
export function claimPosixName(draft: Draft, group: Group, previous: Group | null): void {
  const isBack = !previous || previous.deleted;
  const key = pathKey(group.path);
  if ((isBack || previous.path !== group.path) && isFitPosixName(key) && posixNamesake(draft, key, group))
    refuse("posix.pathTaken", { name: group.path }, "name");

  const name = group.posixName;
  if (!name || (!isBack && previous.posixName === name)) return;
  const offer = (): string | null => freePosixName(draft, group, name);
  if (isReservedPosixName(name)) refuse("posix.reservedName", { name, offer: offer() }, "posixName");
  const other = namesake(draft, name, group);
  if (other) refuse("posix.nameTaken", { name, group: visibleName(draft, other), offer: offer() }, "posixName");
  draft.posix.name(name, group.id);
}

/** `next` with what follows from the POSIX fields that were sent. A missing number is chosen as the change is written. */
export function withPosix(draft: Draft, group: Group, next: Group, sent: GroupFields): Group {
  if (sent.posixName === undefined && sent.gidNumber === undefined) return next;
  const posixName =
    sent.posixName === undefined && sent.gidNumber
      ? (group.posixName ?? posixNamesFor(next.path)[0] ?? null)
      : next.posixName;
  const result = { ...next, posixName, gidNumber: next.gidNumber ?? (posixName ? null : group.gidNumber) };
  authorizePosixGroup(draft, group, result);
  const stored = draft.groups.before(group.id);
  checkRenumbering(draft, next, "gidNumber", {
    stored: stored?.gidNumber,
    current: group.gidNumber,
    next: result.gidNumber,
  });
  const [before, after] = [group.posixName ?? group.path, posixName ?? next.path];
  if (stored && posixName !== group.posixName && pathKey(before) !== pathKey(after))
    draft.warn(reason("posix.dnChanges", { before, after }, "posixName"));
  return result;
}
