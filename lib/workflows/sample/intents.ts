// Short ways to write the sample's intents.

import type { Terms } from "@/lib/model/fields/membership";
import type { Operator } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { Intent } from "@/lib/model/intents/intent";
import { posixNamesFor } from "@/lib/model/posix";
import type { SamplePerson } from "./people";

export const day = (fromToday: number): string =>
  new Date(Date.now() + fromToday * 86_400_000).toISOString().slice(0, 10);

export const group = (path: string, displayName: string, description: string, fields: GroupFields = {}): Intent => ({
  type: "group.ensure",
  group: { path },
  fields: { displayName, description, ...fields },
});
export const join = (path: string, { email }: SamplePerson, terms: Terms = {}): Intent => ({
  type: "member.add",
  group: { path },
  member: { email },
  ...terms,
  promote: true,
});
export const nest = (path: string, child: string): Intent => ({
  type: "member.add",
  group: { path },
  member: { path: child },
});
export const compose = (path: string, left: string, operator: Operator, right: string): Intent => ({
  type: "group.compose",
  group: { path },
  rule: { operator, left: { path: left }, right: { path: right } },
});
export const folder = (path: string, displayName: string): Intent => ({
  type: "folder.ensure",
  path,
  fields: { displayName },
});
export const giveUsername = ({ email }: SamplePerson): Intent => ({
  type: "person.update",
  person: { email },
  fields: { username: email.replace(/@.*/, "") },
});
export const onHosts = (path: string): Intent => ({
  type: "group.update",
  group: { path },
  fields: { posixName: posixNamesFor(path)[0] },
});
