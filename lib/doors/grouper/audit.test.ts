import { expect, test } from "vitest";
import { codeOf, grouperAs, grouperAsSysadmin, subject } from "@/lib/testing/grouper";
import { add, deleteGroup, editGroup, given, must, record, remove, root, withSite } from "@/lib/testing/site";

withSite();

const columnsOf = (entry) =>
  Object.fromEntries(entry.auditEntryColumns.map(({ label, valueString }) => [label, valueString]));
const told = async (ws, fields, type = "GetAuditEntries") =>
  ((await ws(type, fields)).wsAuditEntries ?? []).map(
    (entry) => `${entry.actionName} ${columnsOf(entry).name ?? columnsOf(entry).groupName}`,
  );

test("the entries are History's rows, newest first, narrowed as asked", async () => {
  await given({ "bio:lab": ["ada"] });
  await given({ secret: ["bo"] });
  const ws = await grouperAsSysadmin();
  await ws("AddMemberLite", { groupName: "bio:lab", ...subject("bo") });
  await must(root, add("bio:lab", "bo", { ends: "2090-01-01" }));
  await must(root, remove("bio:lab", "bo"));
  await must(root, editGroup("bio:lab", { description: "Cryo" }));
  await must(root, deleteGroup("secret"));

  const ofLab = [
    "updateGroup",
    "deleteGroupMembership",
    "updateGroupMembership",
    "addGroupMembership",
    "addGroupMembership",
    "addGroup",
  ].map((action) => `${action} bio:lab`);
  const lab = { wsGroupLookup: { groupName: "bio:lab" } };
  expect(await told(ws, lab)).toEqual(ofLab);
  expect(await told(ws, { ...lab, pageSize: 2, pageNumber: 2 })).toEqual(ofLab.slice(2, 4));
  expect(await told(ws, { wsGroupName: "bio:lab", ascending: "T" }, "GetAuditEntriesLite")).toEqual(ofLab.toReversed());
  expect(await told(await grouperAs("ada"), {})).toEqual(ofLab);
  expect(await told(ws, { wsStemLookup: { stemName: "bio" } })).toEqual(["addStem bio"]);
  expect(await told(ws, { auditType: "group", pageSize: 2 })).toEqual(["deleteGroup secret", "updateGroup bio:lab"]);
  expect(await told(ws, { auditActionId: "addGroupMembership", wsSubjectLookup: subject("bo") })).toEqual([
    "addGroupMembership bio:lab",
    "addGroupMembership secret",
  ]);
  expect([await told(ws, { fromDate: "2090/01/01 00:00:00.000" }), await told(ws, { toDate: "2001/01/01" })]).toEqual([
    [],
    [],
  ]);

  const answer = await ws("GetAuditEntries", { actionsPerformedByWsSubjectLookup: subject("sys") });
  const [entry] = answer.wsAuditEntries;
  const [group] = (await ws("FindGroups", { wsGroupLookups: [lab.wsGroupLookup] })).groupResults;
  expect(answer).toMatchObject({
    root: "WsGetAuditEntriesResults",
    http: 200,
    wsAuditEntries: [{ auditCategory: "membership" }],
  });
  const memberId = (await record("bo")).uuid.replaceAll("-", "");
  expect(columnsOf(entry)).toEqual({ groupId: group.uuid, groupName: "bio:lab", memberId, fieldName: "members" });
  const atThatTime = await ws("GetAuditEntries", { fromDate: entry.timestamp, toDate: entry.timestamp });
  expect(atThatTime.wsAuditEntries).toEqual([entry]);
  const [stem] = (await ws("FindStems", { wsStemLookups: [{ stemName: "bio" }] })).stemResults;
  expect(columnsOf((await ws("GetAuditEntries", lab)).wsAuditEntries[0])).toEqual({
    id: group.uuid,
    name: "bio:lab",
    displayName: "bio:lab",
    parentStemId: stem.uuid,
  });
});

test("what is not recorded, or not found, is not answered with an empty list", async () => {
  const ws = await grouperAsSysadmin();
  await ws.refuses("auditType", "GetAuditEntries", { auditType: "privilege" });
  await ws.refuses("auditActionId", "GetAuditEntries", { auditActionId: "addGroupPrivilege" });
  expect(codeOf(await ws("GetAuditEntries", { wsGroupLookup: { groupName: "gone" } }))).toBe("GROUP_NOT_FOUND");
  expect(codeOf(await ws("GetAuditEntries", { wsSubjectLookup: subject("nobody") }))).toBe("SUBJECT_NOT_FOUND");
});
