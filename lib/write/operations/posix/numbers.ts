// A number belongs for good to whoever first had it, because files go on bearing it.
import { quoted } from "@/lib/base/words";
import type { Group } from "@/lib/model/group";
import type { Person } from "@/lib/model/person";
import type { Claim } from "@/lib/model/posix";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn } from "@/lib/write/draft/identify";
import { anyMember, isGroup, type Member, visibleName } from "@/lib/write/draft/resolve";

const holderName = (draft: Draft, holder: Member): string =>
  isGroup(holder) ? `the group ${quoted(visibleName(draft, holder))}` : calledIn(draft, holder);

/** What a merged record had is its survivor's. */
function holderOf(draft: Draft, number: number, kind: Claim["kind"], asker: Member): Member | undefined {
  const id = draft.posix.holderId(number, kind);
  if (id === undefined) return undefined;
  if (id === asker.id) return asker;
  const holder = anyMember(draft, id) ?? undefined;
  return holder && !isGroup(holder) && holder.mergedInto === asker.id ? asker : holder;
}

function refuseTaken(draft: Draft, number: number, holder: Member, field: string): never {
  const name = draft.access.sysadmin ? holderName(draft, holder) : "someone else";
  return refuse("posix.numberTaken", { number, holder: name }, field);
}

/** The number in this field, if the record did not have it while it was last alive. */
function arriving<Field extends string>(
  record: Record<Field, number | null> & { deleted: boolean },
  previous: typeof record | null,
  field: Field,
): number | null {
  return record.deleted || (previous && !previous.deleted && previous[field] === record[field]) ? null : record[field];
}

export function claimPersonNumbers(draft: Draft, person: Person, previous: Person | null, fromFile: boolean): void {
  const [uid, gid] = [arriving(person, previous, "uidNumber"), arriving(person, previous, "gidNumber")];
  if (gid) draft.stored.posixClaims.prefetch(gid);
  const claim = (number: number, kind: Claim["kind"]): void =>
    draft.posix.claim({ number, kind, holderId: person.id, fromFile });
  if (uid) {
    const holder = holderOf(draft, uid, "uid", person);
    if (!holder) claim(uid, "uid");
    else if (holder.id !== person.id) refuseTaken(draft, uid, holder, "uidNumber");
  }
  if (!gid) return;
  const holder = holderOf(draft, gid, "gid", person);
  if (!holder) claim(gid, gid === person.uidNumber ? "gid" : "shared");
  else if (isGroup(holder)) {
    claim(gid, "shared");
    if (holder.posixName !== person.username && !previous?.deleted) warnOfPrimary(draft, gid, holder);
  } else if (holder.id !== person.id && !previous?.deleted) refuseTaken(draft, gid, holder, "gidNumber");
}

export function claimGroupNumber(draft: Draft, group: Group, previous: Group | null, fromFile: boolean): void {
  const number = arriving(group, previous, "gidNumber");
  if (!number) return;
  const holder = holderOf(draft, number, "gid", group);
  if (holder?.id === group.id) return;
  if (holder && fromFile && !isGroup(holder) && holder.username === group.name)
    refuse("posix.privateGroup", { name: group.name, number }, "gidNumber");
  if (holder) refuseTaken(draft, number, holder, "gidNumber");
  if (draft.posix.holderId(number, "shared")) warnOfPrimary(draft, number, group);
  draft.posix.claim({ number, kind: "gid", holderId: group.id, fromFile });
}

function warnOfPrimary(draft: Draft, number: number, { path }: Group): void {
  draft.warnOnce(reason("posix.primaryGroup", { number, group: path }, "gidNumber"));
}

/** `stored` is the number from before the request, and `current` the one after its items so far. */
type Renumbering = { stored?: number | null; current: number | null; next: number | null };

export function checkRenumbering(draft: Draft, record: Member, field: string, numbers: Renumbering): void {
  const { stored, current, next } = numbers;
  if (current === null || current === next) return;
  const holder = isGroup(record) ? quoted(record.path) : calledIn(draft, record);
  if (next === null) refuse("posix.numberStays", { holder, number: current }, field);
  if (current !== stored) refuse("posix.twoNumbers", { holder, number: next, other: current }, field);
  draft.warn(reason("posix.renumbered", { holder, before: current, after: next }, field));
}
