import { editsMembers } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import { pathsTo } from "@/lib/graph/explain";
import { pathKey } from "@/lib/model/folder";
import { UUID } from "@/lib/model/refs";
import type { ReplicaView } from "./view";

export type Checked = { member: boolean; paths: (string | null)[][]; pathCount: number };

/**
 * What `why` would say of a current path and an active person's own login. It gives nothing where that would be a
 * refusal, or takes more than the replica has.
 */
export function checkIn(view: ReplicaView, path: string, login: string): Checked | undefined {
  const { replica, access, veil } = view;
  const key = keyOf(login);
  const [group, person] = [replica.groups.find("path", pathKey(path)), replica.people.find("login", key)];
  // A uuid is looked for before a login.
  if (!group || !person || UUID.test(key) || !view.may("read", group)) return undefined;

  const graph = view.graphAbove(person.id);
  const held = graph.groupsOf(person.id).add(person.id);
  if (!held.has(group.id)) {
    const isNameable = (editsMembers(access) && !access.actor.folderId) || view.lists(person);
    return isNameable && !veil?.partial.has(group.id) ? { member: false, paths: [], pathCount: 0 } : undefined;
  }
  const { paths, pathCount } = pathsTo(graph, held, group.id, person.id, false);
  const shown = (id: number): string | null => {
    const step = replica.groups.get(id);
    return step && view.may("view", step) ? step.path : null;
  };
  return { member: true, paths: paths.map((steps) => steps.map((step) => shown(step.group))), pathCount };
}
