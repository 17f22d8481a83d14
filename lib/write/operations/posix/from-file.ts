// A host's files hold much that Muster does not serve. That is left out with a warning, and the rest of the row imports.
import { quoted } from "@/lib/base/words";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { Group } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { PersonFields } from "@/lib/model/intents/people";
import type { Person } from "@/lib/model/person";
import { isReservedPosixName, posixNamesFor } from "@/lib/model/posix";
import { reason, reasonOf, refuse } from "@/lib/model/problems";
import { checkSshKey } from "@/lib/model/ssh-key";
import type { Draft } from "@/lib/write/draft/draft";
import { freePosixName } from "./groups";
import { ACCOUNT_FIELDS, givesAccount } from "./people";

function orLeftOut<Value>(draft: Draft, of: string, check: () => Value): Value | undefined {
  try {
    return check();
  } catch (error) {
    const why = reasonOf(error);
    if (!why) throw error;
    draft.warnOnce(reason("posix.leftOut", { of: quoted(of), reason: why.message }, why.field));
    return undefined;
  }
}

/** The file's fields for a person, with only as much of an account as can be taken. */
export function usableAccount(draft: Draft, fields: PersonFields): PersonFields {
  if (!givesAccount(fields)) return fields;
  const { uidNumber, gidNumber, homeDirectory, loginShell, sshKeys, ...rest } = fields;
  if (!draft.access.sysadmin) {
    draft.warnOnce(reason("posix.ignored", {}));
    return rest;
  }
  const usable = <Value>(check: () => Value) => orLeftOut(draft, fields.username ?? fields.email ?? "", check);
  const number = (given: number | null | undefined, name: "uidNumber" | "gidNumber") =>
    usable(() => PERSON_FIELDS[name].check(given ?? null, name)) ?? undefined;
  const path = (given: string | null | undefined, name: "homeDirectory" | "loginShell") =>
    usable(() => PERSON_FIELDS[name].check(given ?? null, name)) ?? undefined;
  const uid = number(uidNumber, "uidNumber");
  return {
    ...rest,
    uidNumber: uid,
    gidNumber: uid || (uidNumber ?? null) === null ? number(gidNumber, "gidNumber") : undefined,
    homeDirectory: path(homeDirectory, "homeDirectory"),
    loginShell: path(loginShell, "loginShell"),
    sshKeys: sshKeys?.flatMap((key) => usable(() => checkSshKey(key)) ?? []),
  };
}

/**
 * What a file changes of an account. Its numbers win even over those that the person has, since it is the file's that
 * the hosts' files bear. Its keys are added to theirs, unless the file is the whole record.
 */
export function accountToSet(person: Person, fields: PersonFields, isWhole: boolean): PersonFields | undefined {
  if (!givesAccount(fields) && !fields.sshKeys) return undefined;
  const update: PersonFields = Object.fromEntries(
    ACCOUNT_FIELDS.flatMap((field) =>
      fields[field] && fields[field] !== person[field] ? [[field, fields[field]]] : [],
    ),
  );
  const { sshKeys = [] } = fields;
  if (isWhole && fields.sshKeys) update.sshKeys = sshKeys;
  else if (sshKeys.some((key) => !person.sshKeys.includes(key))) update.sshKeys = [...person.sshKeys, ...sshKeys];
  return update;
}

/** What to send for a group, of the POSIX name and number that a file gives it. */
export function usablePosix(
  draft: Draft,
  group: Group,
  { posixName, gidNumber }: GroupFields,
): GroupFields | undefined {
  const isAsStored =
    (posixName ?? group.posixName) === group.posixName && (gidNumber ?? group.gidNumber) === group.gidNumber;
  if (group.posixName && isAsStored) return undefined;
  if (!draft.access.sysadmin) {
    draft.warnOnce(reason("posix.ignored", {}));
    return undefined;
  }
  const usable = <Value>(check: () => Value) => orLeftOut(draft, group.path, check);
  const number = usable(() => GROUP_FIELDS.gidNumber.check(gidNumber ?? null, "gidNumber"));
  if (number === undefined) return undefined;

  const wanted = posixName ?? group.posixName ?? posixNamesFor(group.path)[0] ?? "";
  let name = usable(() =>
    isReservedPosixName(wanted)
      ? refuse("posix.reservedName", { name: wanted, offer: freePosixName(draft, group, wanted) }, "group")
      : GROUP_FIELDS.posixName.check(wanted),
  );
  // A file that gives only a number has no way to take up an offer, so it is taken up for it.
  const given = name && !posixName && !group.posixName && freePosixName(draft, group, name);
  if (name && given && given !== name) {
    draft.warn(reason("posix.otherName", { group: group.path, name, given }, "group"));
    name = given;
  }
  return { posixName: name ?? group.posixName, gidNumber: number ?? undefined };
}
