// The request bodies of LabKey, RSpace, Oracle EPM and Grouper, read as files.

import { isObject, objectsIn } from "@/lib/base/json";
import { isDue, mapItems } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { GroupSave, helpersAskedFor } from "@/lib/files/bodies/grouper";
import { BulkUpdate } from "@/lib/files/bodies/labkey";
import { AddGroups } from "@/lib/files/bodies/oracle";
import { NewGroup, NewUser, roleOf, SITE_ROLE_OF } from "@/lib/files/bodies/rspace";
import { badRow } from "@/lib/files/import/parsed";
import type { MemberEntry } from "@/lib/files/import/roster";
import { loginFields, parseAddress } from "@/lib/model/addresses";
import { KINDS, OPERATORS } from "@/lib/model/group";
import { asOneName } from "@/lib/model/group-cell";
import type { Intent } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { type JsonShape, parsed, scalar } from "./shape";

/** No id of Muster's is this large, so it is refused like any other that names nobody. */
const idOf = (id: number): number => (Id.safeParse(id).success ? id : 2147483647);

export const labkeyBulkUpdate: JsonShape = {
  name: "LabKey bulk update",
  matches: (body) =>
    ("groupName" in body || "groupId" in body) &&
    ["editOperation", "method", "createGroup", "members"].some((key) => key in body) &&
    !(Array.isArray(body.members) && body.members.some((member) => !isObject(member) || "role" in member)),
  keys: {
    used: { "": "groupId groupName editOperation method members", members: "userId groupId email firstName lastName" },
    unneeded: "createGroup",
  },
  async mode(bodies) {
    const stated = new Set<"add" | "replace" | "delete">();
    for (const body of bodies) {
      const { method, editOperation } = await parsed(BulkUpdate, { ...body, members: undefined });
      const operation = method ?? editOperation;
      if (operation) stated.add(operation);
    }
    if (stated.size > 1)
      refuse("file.unreadable", { reason: "The file’s requests state different operations. Send a file for each." });
    const [operation] = stated;
    return operation === "delete" ? "remove" : operation;
  },
  async read(roster, bodies, nextRow) {
    for (const body of bodies) {
      const { groupId, groupName, members } = await parsed(BulkUpdate, body);
      const group =
        groupId === undefined
          ? roster.group(asOneName(groupName ?? ""))
          : { ref: { id: idOf(groupId) }, ensure: undefined };
      if (!members?.length) roster.other({ row: nextRow() }, [group.ensure]);
      if (members) roster.list(group);
      for (const { userId, groupId: memberGroupId, email, firstName, lastName } of members ?? []) {
        if (isDue()) await roster.pause();
        const byId = userId ?? (email === undefined ? memberGroupId : undefined);
        const member: MemberEntry =
          byId === undefined
            ? roster.person({ email: parseAddress(email ?? "").login, firstName, lastName })
            : { ref: { id: idOf(byId), only: userId === undefined ? "group" : "person" } };
        roster.membership(
          { row: nextRow() },
          group,
          member,
          {},
          userId !== undefined && email ? badRow("A member has either a userId or an email, not both.") : undefined,
        );
      }
    }
    return { people: true, groups: true, roles: false };
  },
};

const isRspaceGroup = (body: Record<string, unknown>): boolean =>
  objectsIn(body.members ?? body.users).some((member) => "roleInGroup" in member);

export const rspaceRequests: JsonShape = {
  name: "RSpace users and groups",
  matches: (body) => isRspaceGroup(body) || ("username" in body && /^ROLE_/.test(scalar(body.role))),
  keys: {
    used: {
      "": "username email firstName lastName role name displayName type members users",
      members: "username roleInGroup",
      users: "username roleInGroup",
    },
  },
  async read(roster, bodies, nextRow) {
    const isGroup = await mapItems(bodies, isRspaceGroup);
    for (const body of bodies.filter((_, index) => !isGroup[index])) {
      const { username, email, firstName, lastName, role = "" } = await parsed(NewUser, body);
      const siteRole = SITE_ROLE_OF.get(role);
      const person = roster.person({ username, email, firstName, lastName, siteRole }, { overwrite: true });
      roster.other(
        { row: nextRow() },
        [person.ensure],
        siteRole ? undefined : badRow(`${quoted(role)} is not one of RSpace’s roles.`),
      );
      if (roster.chosenGroup) roster.membership({ row: nextRow() }, roster.chosenGroup, { ref: person.ref }, {});
    }
    for (const body of bodies.filter((_, index) => isGroup[index])) {
      const { displayName, type, members = [] } = await parsed(NewGroup, body);
      for (const { username, roleInGroup = "DEFAULT" } of members) {
        if (isDue()) await roster.pause();
        const role = roleOf(roleInGroup, type);
        roster.membership(
          { row: nextRow() },
          roster.group(asOneName(displayName ?? "")),
          roster.person({ username }),
          { role },
          role ? undefined : reason("role.unknown", { value: roleInGroup }),
        );
      }
    }
    return { people: true, groups: false, roles: isGroup.includes(true) };
  },
};

export const oracleAddGroups: JsonShape = {
  name: "Oracle EPM groups",
  matches: (body) => objectsIn(body.groups).some((group) => "groupname" in group),
  keys: {
    used: { "": "groups", groups: "groupname description members", members: "users groups", users: "userlogin" },
  },
  async read(roster, bodies, nextRow) {
    for (const body of bodies)
      for (const { groupname, description, members } of (await parsed(AddGroups, body)).groups) {
        if (isDue()) await roster.pause();
        const place = { row: nextRow() };
        const group = roster.group(asOneName(groupname ?? ""));
        roster.other(place, [roster.describe(group, { description }, true)]);
        if (members) roster.list(group);
        await roster.each(members?.users ?? [], ({ userlogin }) =>
          roster.membership(place, group, roster.person(loginFields(userlogin ?? "")), {}),
        );
        await roster.each(members?.groups ?? [], (child) =>
          roster.membership(place, group, roster.group(asOneName(child.groupname ?? "")), {}),
        );
      }
    return { people: true, groups: true, roles: false };
  },
};

/** Grouper writes slashes, and means by a day alone the start of it. */
const momentOf = (time: string | undefined): string | undefined =>
  time?.replaceAll("/", "-").replace(/^[\d-]+$/, "$& 00:00");

export const grouperGroupSave: JsonShape = {
  name: "Grouper group save",
  matches: (body) => "WsRestGroupSaveRequest" in body || "wsGroupToSaves" in body,
  keys: {
    used: {
      "": "WsRestGroupSaveRequest wsGroupToSaves params",
      WsRestGroupSaveRequest: "wsGroupToSaves params",
      wsGroupToSaves: "wsGroup wsGroupLookup",
      wsGroup: "name displayExtension description typeOfGroup enabledTime disabledTime detail",
    },
    unneeded: "clientVersion includeGroupDetail txType createParentStemsIfNotExist extension displayName",
  },
  async read(roster, bodies, nextRow) {
    for (const body of bodies) {
      const request = await parsed(GroupSave, body.WsRestGroupSaveRequest ?? body);
      if (request.params?.some(({ paramName }) => paramName === "moveOrCopy"))
        refuse("file.unreadable", {
          reason: "This request moves or copies a group, which a file cannot do. Use the group’s Settings.",
        });
      for (const { wsGroup, wsGroupLookup } of request.wsGroupToSaves ?? []) {
        if (isDue()) await roster.pause();
        const {
          name = wsGroupLookup?.groupName,
          displayExtension,
          description,
          typeOfGroup = "",
          enabledTime,
          disabledTime,
          detail,
        } = wsGroup ?? {};
        const group = roster.group(name ?? "");
        const attributes =
          detail?.attributeNames &&
          Object.fromEntries(detail.attributeNames.map((key, index) => [key, detail.attributeValues?.[index] ?? ""]));
        // Grouper calls a lab a group, so that word must not turn one into anything else.
        const kind = KINDS.find((each) => each !== "group" && each !== "lab" && each === typeOfGroup.toLowerCase());
        const intents: Intent[] = [
          roster.describe(
            group,
            {
              displayName: displayExtension,
              description,
              kind,
              types: detail?.typeNames,
              attributes,
              starts: momentOf(enabledTime),
              ends: momentOf(disabledTime),
            },
            true,
          ),
        ];

        const helpers = detail && helpersAskedFor(detail);
        const operator = OPERATORS.find((each) => each === detail?.compositeType?.toLowerCase());
        const refTo = (path = "") => roster.group(path).ref;
        if (helpers)
          intents.push({
            type: "group.require",
            group: group.ref,
            ...helpers,
            required: helpers.required.map((path) => refTo(path)),
          });
        else if (detail?.hasComposite && operator)
          intents.push({
            type: "group.compose",
            group: group.ref,
            rule: { operator, left: refTo(detail.leftGroup?.name), right: refTo(detail.rightGroup?.name) },
          });

        const renames = name && wsGroupLookup?.groupName && name !== wsGroupLookup.groupName;
        const fault = renames
          ? badRow("This entry renames a group, which a file cannot do. Use the group’s Settings.")
          : detail?.hasComposite && !operator
            ? badRow("A composite is a union, an intersection or a complement.")
            : undefined;
        roster.other({ row: nextRow() }, intents, fault);
      }
    }
    return { people: false, groups: false, roles: false };
  },
};
