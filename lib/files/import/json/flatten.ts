// One entry of plain JSON as rows: one for each of its members or groups, and the same for each group within it.
import { isObject, objectsIn } from "@/lib/base/json";
import { entry } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { type Field, fieldOf, headerKey, isSecret } from "@/lib/files/import/table/fields";
import { addressesWithin, type JsonObject, scalar } from "./shape";

type Flat = Record<string, string>;

export const CHILDREN = /^((sub|child|member|nested)(groups|teams|units)|children)$/;
/** Objects that only gather some of the entry's own keys. */
const PART = /^(profile|attributes|properties|fields|details|contact|info|data|membership)$/;
const OF_PERSON: (Field | undefined)[] = ["firstName", "lastName", "username"];

const holdsMany = (value: unknown): boolean => typeof value === "object" && value !== null;

function listsMembers(object: JsonObject): boolean {
  const keys = Object.keys(object);
  const isList = (key: string): boolean =>
    holdsMany(object[key]) && ["members", "managers"].includes(fieldOf(key) ?? "");
  return keys.some(isList) && !keys.some((key) => OF_PERSON.includes(fieldOf(key)));
}

const elementsOf = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : isObject(value) ? Object.values(value) : [];

/** The entries of a list are alike, so its first few tell what it holds. */
const hasGroupsIn = (field: unknown): boolean =>
  elementsOf(field)
    .slice(0, 200)
    .some((inner) => isObject(inner) && isGroupLike(inner));

/** It lists members, or has groups within it that do. */
export function isGroupLike(object: JsonObject): boolean {
  const keys = Object.keys(object);
  const holders = keys.filter((key) => holdsMany(object[key])).slice(0, 200);
  if (holders.length === 0) return false;
  return (
    listsMembers(object) ||
    holders.some((key) => /^(sub|child|member|nested)(groups|teams)$/.test(headerKey(key))) ||
    (!keys.some((key) => ["email", ...OF_PERSON].includes(fieldOf(key))) &&
      holders.some((key) => hasGroupsIn(object[key])))
  );
}

/** In an object that is a group, `name`, `description` and an address are the group's. */
export function asGroup({ name, path, displayName, description, ...rest }: JsonObject): JsonObject {
  const own = Object.keys(rest).find((key) => fieldOf(key) === "group" && !holdsMany(rest[key]));
  const address = Object.keys(rest).find((key) => fieldOf(key) === "email" && listsMembers(rest));
  const group = (own && rest[own]) ?? path ?? name ?? displayName ?? rest.title ?? (address && rest[address]);
  if (own) delete rest[own];
  if (address) [rest["address of the group"], rest[address]] = [rest[address], undefined];
  return {
    group,
    ...(displayName && displayName !== group ? { groupDisplayName: displayName } : {}),
    ...(description ? { groupDescription: description } : {}),
    ...rest,
  };
}

export class Flattener {
  /** The names, as keys, that are given to groups with different members. */
  readonly namesakes = new Set<string>();
  /** By header, what the shape of the JSON leaves open. */
  readonly doubts = new Map<string, string>();
  private readonly defined = new Map<string, { parent: string; members: string }>();

  /** A group with one of these names goes in a folder that is named for its parent. */
  constructor(private readonly apart = new Set<string>()) {}

  *rowsOf(raw: JsonObject, parent = ""): Generator<Flat> {
    const isGroup = parent !== "" || isGroupLike(raw);
    const object = isGroup ? asGroup(raw) : raw;
    const name = scalar(object.group);
    if (isGroup) this.define(name, parent, object);
    const own: Flat = {};
    // Each list is gone through only once the entry's own values are known, and never held as rows.
    const lists: Iterable<Flat>[] = [];
    const children: unknown[] = [];
    for (const [key, field] of Object.entries(object)) {
      if (field === undefined || key === "__proto__" || (isSecret(key) && !(isObject(field) && isGroupLike(field))))
        continue;
      if (!holdsMany(field)) own[isGroup && key === "parent" ? "parentGroup" : key] = scalar(field);
      else if (isGroup && holdsChildren(key, field)) children.push(field);
      else this.unfold(key, field, isGroup, { own, lists, children });
    }
    let hasRows = false;
    for (const list of lists)
      for (const part of list) {
        hasRows = true;
        yield merged(own, part);
      }
    if (!hasRows) yield own;
    for (const field of children) yield* this.childRows(name, field);
  }

  private unfold(
    key: string,
    field: unknown,
    isGroup: boolean,
    into: { own: Flat; lists: Iterable<Flat>[]; children: unknown[] },
  ): void {
    const { own, lists, children } = into;
    const kind = fieldOf(key);
    const statuses = kind ? [] : objectsIn(field).flatMap((inner) => scalar(inner.status) || []);
    if (statuses.length > 0) own[`${key} status`] = [...new Set(statuses)].slice(0, 10).join(", ");
    const isByLogin =
      isObject(field) && Object.keys(field).length > 0 && Object.keys(field).every((each) => /\S@\S/.test(each));
    const elements: unknown[] = Array.isArray(field) ? field : isByLogin ? byLogin(field) : [field];
    if (isGroup && key === "parent") own.parentGroup = scalar(isObject(field) ? asGroup(field).group : "");
    else if (isGroup && kind === "groups" && headerKey(key) !== "memberof") {
      const header = `${key} of a group`;
      if (elements.length > 0)
        this.doubts.set(header, "may be the groups within it (member_group), or those that it is in (parent_group)");
      lists.push(each(elements, (group) => [{ [header]: scalar(isObject(group) ? asGroup(group).group : group) }]));
    } else if (isGroup && kind === "groups")
      lists.push(each(elements, (group) => [{ parentGroup: scalar(isObject(group) ? asGroup(group).group : group) }]));
    else if (kind === "groups" || kind === "group")
      lists.push(
        elements.length === 0
          ? [{ "group 1": "", "group 2": "" }]
          : each(elements, (group) =>
              isObject(group)
                ? this.rowsOf(isGroupLike(group) ? group : asMembership(group))
                : [{ group: scalar(group) }],
            ),
      );
    else if (isObject(field) && !isByLogin && (kind === "login" || kind === "fullName" || PART.test(headerKey(key)))) {
      const rows: Flat[] = [];
      for (const flat of this.rowsOf(field))
        if (rows.push(flat) > LIMITS.columns) refuseTooLarge(`The value of ${quoted(key)}`, LIMITS.columns, "entries");
      if (rows.length > 1) lists.push(rows);
      else Object.assign(own, merged(rows[0] ?? {}, own));
    } else if (kind === "members" && !isGroup && /^email/.test(headerKey(key)))
      own.email ??= addressesWithin(field)[0] ?? "";
    else if (kind === "members" || kind === "login") {
      const rowsOf = (member: unknown): Iterable<Flat> => {
        if (!(isGroup && isObject(member) && isGroupLike(member))) return this.memberRows(member);
        children.push([member]);
        return [{ member: "" }];
      };
      lists.push(each(elements.length > 0 ? elements : [""], rowsOf));
    } else if (kind === "managers" || kind === "pis") {
      const role = kind === "pis" ? "pi" : "manager";
      lists.push(each(elements, (member) => [{ ...this.memberRows(member).next().value, role }]));
    } else if (isObject(field) && !isByLogin)
      for (const [inner, value] of Object.entries(field).slice(0, LIMITS.columns + 1)) {
        if (!isSecret(inner)) own[`${key} ${inner}`] = holdsMany(value) ? summaryOf(value) : scalar(value);
      }
    else if (elements.length > LIMITS.cellLength)
      refuseTooLarge(`The value of ${quoted(key)}`, LIMITS.cellLength, "entries");
    else
      own[kind && elements.some(holdsMany) ? `nested ${key}` : key] = elements.some(holdsMany)
        ? summaryOf(elements)
        : elements.map(scalar).join("\n");
  }

  /** Among a group's members, `group` names a nested one. */
  private *memberRows(member: unknown): Generator<Flat, undefined> {
    if (!isObject(member)) yield { member: scalar(member) };
    else {
      const { group, ...rest } = member;
      yield* this.rowsOf(group === undefined ? rest : { memberGroup: group, ...rest });
    }
  }

  private *childRows(parent: string, field: unknown): Generator<Flat> {
    const children = isObject(field)
      ? Object.entries(field).map(([group, inner]) =>
          isObject(inner) ? groupNamed(group, inner) : { group, members: inner },
        )
      : elementsOf(field);
    for (const child of children) {
      const object = isObject(child) ? asGroup(child) : undefined;
      const name = scalar(object ? object.group : child);
      const group = object && this.apart.has(keyOf(name)) && listsMembers(object) ? `${parent}:${name}` : name;
      yield { group: parent, memberGroup: group };
      if (object) yield* this.rowsOf({ ...object, group }, parent);
    }
  }

  private define(name: string, parent: string, object: JsonObject): void {
    if (!listsMembers(object) || (parent === "" && this.defined.size > LIMITS.groups)) return;
    const lists = Object.entries(object).flatMap(([key, field]) =>
      fieldOf(key) === "members" ? [elementsOf(field)] : [],
    );
    const members = JSON.stringify(
      lists.map((list) => [list.length, list.slice(0, 20).filter((one) => !isObject(one) || !isGroupLike(one))]),
    );
    const first = entry(this.defined, keyOf(name), () => ({ parent, members }));
    if (first.parent !== parent && first.members !== members) this.namesakes.add(keyOf(name));
  }
}

function holdsChildren(key: string, field: unknown): boolean {
  if (CHILDREN.test(headerKey(key))) return true;
  const kind = fieldOf(key);
  if ((kind && kind !== "groups") || /^(memberof|parents?)$/.test(headerKey(key))) return false;
  return hasGroupsIn(field);
}

/** `{"ada@…": "owner"}` or `{"ada@…": {…}}` */
const byLogin = (field: JsonObject): JsonObject[] =>
  Object.entries(field).map(([member, rest]) =>
    isObject(rest) ? { member, ...rest } : { member, [typeof rest === "boolean" ? "active" : "role"]: rest },
  );

/** What is not understood is shown by the addresses in it, since those are what could be members. */
const summaryOf = (value: unknown): string =>
  addressesWithin(value).join("\n") || (elementsOf(value).length > 0 ? "…" : "");

function* each(elements: unknown[], rowsOf: (element: unknown) => Iterable<Flat>): Generator<Flat> {
  for (const element of elements) yield* rowsOf(element);
}

/** `{"Science": {"Physics": ["ada@…"], "Chemistry": […]}}` has nothing in Science but further groups. */
export function groupNamed(group: string, object: JsonObject): JsonObject {
  const entries = Object.entries(object);
  const areGroups =
    entries.length > 1 &&
    entries.every(([key, field]) => holdsMany(field) && !fieldOf(key) && !CHILDREN.test(headerKey(key))) &&
    addressesWithin(object).length > 0;
  return areGroups ? { group, subgroups: object } : { group, ...object };
}

const OF_MEMBERSHIP: (Field | undefined)[] = [
  "group",
  "groupTitle",
  "description",
  "folder",
  "role",
  "starts",
  "ends",
  "status",
];

/** One of a person's groups, whose address and other details must not be taken for the person's. */
const asMembership = (group: JsonObject): JsonObject =>
  Object.fromEntries(
    Object.entries(asGroup(group)).map(([key, field]) => [
      OF_MEMBERSHIP.includes(fieldOf(key)) || holdsMany(field) ? key : `${key} of the group`,
      field,
    ]),
  );

/** The inner value wins, except that both of two statuses count. */
function merged(outer: Flat, inner: Flat): Flat {
  const row = { ...outer, ...inner };
  for (const key in inner) if (outer[key] && fieldOf(key) === "status") row[`account ${key}`] = outer[key];
  return row;
}
