// The attribute in which a group lists its members. Only the values that are named are ever added or deleted.

import { quoted } from "@/lib/base/words";
import { keyOfDn } from "@/lib/files/import/records/ldif-entries";
import { readEntry } from "@/lib/sync/outbound/ldap-search";
import { valuesOf } from "@/lib/sync/sources/kinds/ldap-entries";
import { Rejected } from "@/lib/sync/targets/kind";
import { NOBODY } from "./ldap-groups";
import { Refused, type Session } from "./ldap-session";

/** With this control, it is no error to add a value that is there, or to delete one that is not. */
const PERMISSIVE_MODIFY = "1.2.840.113556.1.4.1413";
/** The control refused, not there, already there, and the last two as Samba and Active Directory say them. */
const PERHAPS_DONE = [12, 16, 20, 53, 68];
const WOULD_BE_EMPTY = 65;
const MOST_TRIES = 4;
/** So many values are each asked about, which spares reading a long list. */
const FEW = 20;

type Operation = "add" | "delete";
type Edit = { operation: Operation; value: string };

/** Whole, or it throws. */
export async function readList({ directory, names }: Session, dn: string): Promise<string[]> {
  const entry = await readEntry(directory, dn, [names.members]);
  const values = entry ? valuesOf(entry, names.members) : [];
  // A filter on an attribute that this account may not read is neither true nor false, and so matches nothing.
  if (values.length === 0 && !(await readEntry(directory, dn, ["1.1"], `(!(${names.members}=*))`)))
    throw new Rejected(`This account may not read the members of ${quoted(dn)}.`);
  return values;
}

/** The edits that are not seen to have been made already. */
async function stillToDo(session: Session, dn: string, edits: Edit[]): Promise<Edit[]> {
  const { directory, names, settings } = session;
  if (edits.length > FEW) {
    const key = settings.groupType === "posixGroup" ? (uid: string) => uid : keyOfDn;
    const listed = new Set((await readList(session, dn)).map(key));
    return edits.filter(({ operation, value }) => listed.has(key(value)) === (operation === "delete"));
  }
  const { Filter } = await import("ldapts");
  const done = await Promise.all(
    edits.map(({ operation, value }) => {
      const isListed = `(${names.members}=${Filter.escape(value)})`;
      return readEntry(directory, dn, ["1.1"], operation === "add" ? isListed : `(!${isListed})`);
    }),
  );
  return edits.filter((_, at) => !done[at]);
}

async function modify(session: Session, dn: string, edits: Edit[], isPermissive: boolean): Promise<void> {
  const { Attribute, Change, Control } = await import("ldapts");
  const changes = (["add", "delete"] as const).flatMap((operation) => {
    const values = edits.filter((edit) => edit.operation === operation).map(({ value }) => value);
    // A delete with no values would remove every member.
    if (values.length === 0) return [];
    return new Change({ operation, modification: new Attribute({ type: session.names.members, values }) });
  });
  const controls = isPermissive ? [new (class extends Control {})(PERMISSIVE_MODIFY)] : [];
  await session.write(`The members of ${quoted(dn)} could not be changed`, (client) =>
    client.modify(dn, changes, controls),
  );
}

/** The placeholder of a groupOfNames comes and goes in the same modify as its last and its first member. */
export async function changeList(session: Session, dn: string, operation: Operation, values: string[]): Promise<void> {
  const needsMember = session.settings.groupType === "groupOfNames";
  const wanted = [...new Set(values)].map((value): Edit => ({ operation, value }));
  if (wanted.length === 0) return;
  if (needsMember && operation === "add") wanted.push({ operation: "delete", value: NOBODY });

  let [edits, isPermissive] = [wanted, true];
  for (let tries = 1; edits.length > 0; tries++) {
    try {
      return await modify(session, dn, edits, isPermissive);
    } catch (error) {
      if (!(error instanceof Refused) || tries === MOST_TRIES) throw error;
      if (error.result === WOULD_BE_EMPTY && needsMember && !edits.some(({ value }) => value === NOBODY))
        edits = [...edits, { operation: "add", value: NOBODY }];
      else if (PERHAPS_DONE.includes(error.result)) {
        const left = await stillToDo(session, dn, edits);
        if (!isPermissive && left.length === edits.length) throw error;
        // The placeholder is not put in until the server asks for it again.
        [edits, isPermissive] = [left.filter((edit) => wanted.includes(edit)), false];
      } else throw error;
    }
  }
}
