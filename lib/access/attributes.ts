// Who sees and who edits each of a person's attributes.
import { type SQL, sql } from "drizzle-orm";
import { texts } from "@/db/sql";
import type { Attribute, SeenBy } from "@/lib/model/attribute";
import type { Access } from "./access";
import { isLeader, keepsPeople } from "./policy";

const hiddenFrom = (access: Access): SeenBy[] =>
  keepsPeople(access) ? [] : isLeader(access) ? ["admins"] : ["admins", "leaders"];

/** Of the person with this id or, without one, of other people. */
export const maySeeAttribute = (access: Access, { seenBy }: Attribute, personId?: number): boolean =>
  personId === access.actor.personId || !hiddenFrom(access).includes(seenBy);

/** The attributes of `person p` that the reader may see. */
export function seenAttributes(access: Access): SQL {
  const hidden = hiddenFrom(access);
  if (hidden.length === 0) return sql`p.attributes`;
  return sql`(case when p.id = ${access.actor.personId} then p.attributes
    else p.attributes - array(select name from attribute where not deleted and seen_by = any(${texts(hidden)})) end)`;
}

/** A token for one folder gives values only to someone whom it is creating, whose id is still negative. */
export function mayEditAttribute(access: Access, { editedBy }: Attribute, personId: number): boolean {
  if (access.sysadmin) return true;
  if (editedBy === "sysadmins" || (access.actor.folderId && personId > 0)) return false;
  return keepsPeople(access) || (editedBy === "self" && personId === access.actor.personId);
}
