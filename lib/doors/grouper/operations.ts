import { assignAttributes, getAttributeAssignments, liteAssigned } from "./attributes";
import { getAuditEntries } from "./audit";
import type { Call } from "./call";
import type { Asked } from "./codec";
import type { OperationName } from "./declared/calls";
import { deleteGroups, deleteStems } from "./delete";
import { addMember, deleteMember } from "./edit-members";
import { findGroups, findStems } from "./find";
import { getSubjects } from "./get-subjects";
import { assignPrivileges, getPrivileges } from "./privileges";
import { getGroups, getMembers, getMemberships, hasMember } from "./read-members";
import { saveGroups } from "./save-groups";
import { saveStems } from "./save-stems";
import { type Answer, type Status, succeeded, type Wire } from "./status";

type Operation = {
  run: (call: Call) => Promise<Answer>;
  /** The shapes of REST path that take it. A star is a name. */
  paths: string[];
  writes?: boolean;
  /** Its Lite form answers with the batch's type. */
  oneRoot?: boolean;
  /** For one whose Lite answer is not its one item at the top. */
  liteAnswer?: { root: string; from: (body: Wire) => Wire };
  /** The HTTP statuses that differ from the usual. `liteHttp` goes before `http`. */
  http?: Record<string, number>;
  liteHttp?: Record<string, number>;
};

const GROUPS = ["groups", "groups/*"];
const STEMS = ["stems", "stems/*"];
const MEMBERS = [...GROUPS, "groups/*/members", "groups/*/members/*"];
const SAVED = { SUCCESS: 201, SUCCESS_INSERTED: 201, SUCCESS_UPDATED: 201, SUCCESS_NO_CHANGES_NEEDED: 201 };

export const OPERATIONS: Record<OperationName, Operation> = {
  GroupSave: { run: saveGroups, paths: GROUPS, writes: true, http: SAVED },
  GroupDelete: { run: deleteGroups, paths: GROUPS, writes: true },
  FindGroups: { run: findGroups, paths: ["groups"], oneRoot: true },
  StemSave: { run: saveStems, paths: STEMS, writes: true, http: SAVED },
  StemDelete: { run: deleteStems, paths: STEMS, writes: true },
  FindStems: { run: findStems, paths: ["stems"], oneRoot: true },
  AddMember: { run: addMember, paths: MEMBERS, writes: true, http: { SUCCESS: 201 } },
  DeleteMember: { run: deleteMember, paths: MEMBERS, writes: true, liteHttp: { SUBJECT_NOT_FOUND: 200 } },
  HasMember: { run: hasMember, paths: MEMBERS },
  GetMembers: { run: getMembers, paths: [...GROUPS, "groups/*/members"] },
  GetGroups: {
    run: getGroups,
    paths: ["subjects", "subjects/*", "subjects/*/groups"],
    http: { SUCCESS: 201 },
    liteHttp: { SUCCESS: 200 },
  },
  GetSubjects: { run: getSubjects, paths: ["subjects", "subjects/*"], oneRoot: true, http: { INVALID_QUERY: 500 } },
  GetMemberships: {
    run: getMemberships,
    paths: ["memberships", "groups/*/memberships", "subjects/*/memberships"],
    oneRoot: true,
    http: { GROUP_NOT_FOUND: 500, INVALID_QUERY: 500 },
  },
  AssignGrouperPrivileges: { run: assignPrivileges, paths: ["grouperPrivileges"], writes: true },
  GetGrouperPrivileges: { run: getPrivileges, paths: ["grouperPrivileges"] },
  AssignAttributes: {
    run: assignAttributes,
    paths: ["attributeAssignments"],
    writes: true,
    liteAnswer: { root: "WsAssignAttributesLiteResults", from: liteAssigned },
  },
  GetAttributeAssignments: { run: getAttributeAssignments, paths: ["attributeAssignments"], oneRoot: true },
  GetAuditEntries: { run: getAuditEntries, paths: ["audits"], oneRoot: true },
};

export const isOperation = (name: string): name is OperationName => Object.hasOwn(OPERATIONS, name);

export function rootOf({ name, lite }: Asked): string {
  const { oneRoot, liteAnswer } = OPERATIONS[name];
  return lite && !oneRoot ? (liteAnswer?.root ?? `Ws${name}LiteResult`) : `Ws${name}Results`;
}

export function httpOf(status: Status, asked: Asked | undefined): number {
  const { code } = status;
  const operation = asked && OPERATIONS[asked.name];
  const special = (asked?.lite ? operation?.liteHttp?.[code] : undefined) ?? operation?.http?.[code];
  if (special) return special;
  if (succeeded(status)) return 200;
  if (code === "INVALID_QUERY" || code.endsWith("_DOESNT_MATCH_NAME")) return 400;
  if (code === "INSUFFICIENT_PRIVILEGES") return 403;
  return code.endsWith("_NOT_FOUND") ? 404 : 500;
}
