import type { RecordEffect } from "@/lib/model/effects";
import { pathKey } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import type { Person } from "@/lib/model/person";
import { hasFitUsername, isFitPosixName } from "@/lib/model/posix";
import type { Plan } from "@/lib/write/plan";

/** What a change may mean for hosts, as far as its plan alone can tell. The ids are the plan's. */
export type Bearing = {
  /** People without a number who may have come into a POSIX group. */
  people: Set<number>;
  /** Groups whose direct members changed, and people who themselves did. Any POSIX group that gained is above one. */
  touched: Set<number>;
  /** A nesting, a rule, a group's dates or an opting in may have brought in anyone. */
  reshapes: boolean;
  /** Names that groups have taken: POSIX names, and paths at the top level that could be one. */
  names: string[];
  /** A group has taken a POSIX name. */
  optsIn: boolean;
  /** Those with a POSIX name and no number, or with a number and not all that goes with one. */
  unfinished: { groups: number[]; people: number[] };
};

const lacksNumber = (person: Person): boolean =>
  person.uidNumber === null && person.active && !person.deleted && hasFitUsername(person);

const sets = <Row>({ before }: RecordEffect<Row>, ...fields: (keyof Row)[]): boolean =>
  !before || fields.some((field) => field in before);

function reshapes(effect: RecordEffect<Group>): boolean {
  const { before, after } = effect;
  return before
    ? sets(effect, "composite", "starts", "ends", "posixName", "deleted")
    : !!(after.posixName || after.composite);
}

export function bearingOf({ draft, effects }: Plan): Bearing {
  const bearing: Bearing = {
    people: new Set(),
    touched: new Set(),
    reshapes: false,
    names: [],
    optsIn: false,
    unfinished: { groups: [], people: [] },
  };
  const seen = new Set<number>();
  for (const { groupId, memberId, before, after } of effects.members) {
    bearing.touched.add(groupId);
    if ((after ?? before)?.isGroup) bearing.reshapes = true;
    else if (seen.size < seen.add(memberId).size) {
      // A person whom the plan has read is locked, and so stays as read. Of any other, the database is asked.
      const person = draft.people.edited.get(memberId) ?? draft.stored.people.byId.peek(memberId);
      if (!person || lacksNumber(person)) bearing.people.add(memberId);
    }
  }
  for (const effect of effects.people) {
    const { id, uidNumber, gidNumber, homeDirectory, loginShell } = effect.after;
    if (uidNumber && !(gidNumber && homeDirectory && loginShell)) bearing.unfinished.people.push(id);
    if (!effect.before || !lacksNumber(effect.after) || !sets(effect, "username", "active", "deleted", "uidNumber"))
      continue;
    bearing.people.add(id);
    bearing.touched.add(id);
  }
  for (const effect of effects.groups) {
    const { id, path, posixName, gidNumber, deleted } = effect.after;
    if (reshapes(effect)) {
      bearing.reshapes = true;
      bearing.touched.add(id);
    }
    if (deleted) continue;
    if (sets(effect, "path", "deleted") && isFitPosixName(pathKey(path))) bearing.names.push(pathKey(path));
    if (posixName && !gidNumber) bearing.unfinished.groups.push(id);
    if (!posixName || !sets(effect, "posixName", "deleted")) continue;
    bearing.names.push(posixName);
    bearing.optsIn = true;
  }
  return bearing;
}
