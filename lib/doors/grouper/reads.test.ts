import { expect, test } from "vitest";
import { codeOf, grouperAs, grouperAsSysadmin, subject } from "@/lib/testing/grouper";
import { editGroup, given, grant, must, newPerson, root, withSite } from "@/lib/testing/site";

withSite();

const names = (groups = []) => groups.map(({ name }) => name);
const ids = (subjects = []) => subjects.map(({ id }) => id.split("@")[0]);
const PEOPLE = ["ed", "bo", "di", "ada", "cy"];
const EVERY_GROUP = { queryFilterType: "FIND_BY_GROUP_NAME_APPROXIMATE", groupName: "%" };
const EVERY_STEM = { stemQueryFilterType: "FIND_BY_STEM_NAME_APPROXIMATE", stemName: "%" };

test("members sort by memberId and by description", async () => {
  await given({ lab: PEOPLE });
  const ws = await grouperAsSysadmin();
  const sorted = async (sortString) => (await ws("GetMembersLite", { groupName: "lab", sortString })).wsSubjects;
  for (const sortString of ["m.id", "id", "uuid"]) {
    const memberIds = (await sorted(sortString)).map(({ memberId }) => memberId);
    expect(memberIds).toEqual(memberIds.toSorted());
  }
  expect(ids(await sorted("description"))).toEqual(PEOPLE.toSorted());
  await ws.refuses("sortString", "GetMembersLite", { groupName: "lab", sortString: "height" });
});

test("a cursor walks each list in either direction", async () => {
  await given(Object.fromEntries(["c:Zed", "A:one", "b:Two", "d:four", "E:five"].map((path) => [path, PEOPLE])));
  const ws = await grouperAsSysadmin();
  const OWN = Object.fromEntries(
    ["name", "displayName", "extension", "displayExtension", "uuid", "idIndex"].map((each) => [each, each]),
  );
  for (const [type, fields, key, sorts] of [
    ["GetMembersLite", { groupName: "a:one" }, "wsSubjects", { "m.id": "memberId", subjectId: "id" }],
    ["GetGroupsLite", subject("ada"), "wsGroups", OWN],
    ["FindGroupsLite", EVERY_GROUP, "groupResults", OWN],
    ["FindStemsLite", EVERY_STEM, "stemResults", OWN],
  ]) {
    for (const [sortString, shown] of Object.entries(sorts))
      for (const ascending of ["T", "F"]) {
        const page = async (more) =>
          ((await ws(type, { ...fields, sortString, ascending, pageIsCursor: "T", ...more }))[key] ?? []).map(
            (row) => row[shown],
          );
        const all = await page();
        const after = (index, more) => page({ pageSize: 2, pageLastCursorField: all[index], ...more });
        expect(all).toHaveLength(5);
        expect(
          [await after(1), await after(1, { pageCursorFieldIncludesLastRetrieved: "T" }), await after(4)],
          `${type} ${sortString}`,
        ).toEqual([all.slice(2, 4), all.slice(1, 3), []]);
      }
    await ws.refuses("pageNumber", type, { ...fields, pageNumber: 2 });
    await ws.refuses("pageLastCursorField", type, { ...fields, pageSize: 2, pageLastCursorField: "b" });
  }
  await ws.refuses("pageLastCursorField", "GetMembersLite", {
    groupName: "a:one",
    pageIsCursor: "T",
    pageLastCursorField: "b",
  });
});

test("whoever was granted read can ask about anyone by an exact id, and a member cannot", async () => {
  await given({ "bio:all": ["@staff", "member"], staff: ["nested"], elsewhere: ["outsider"] });
  await must(root, newPerson("reader"), grant("bio:", "reader", "read"), grant("bio:all", "everyone", "read"));
  const [reader, member] = [await grouperAs("reader"), await grouperAs("member")];
  expect(names((await reader("GetGroupsLite", subject("nested"))).wsGroups)).toEqual(["bio:all"]);
  expect(names((await reader("GetMembershipsLite", subject("nested"))).wsGroups)).toEqual(["bio:all"]);
  for (const type of ["GetGroupsLite", "GetMembershipsLite"]) {
    const answer = await reader(type, subject("outsider"));
    expect([codeOf(answer), answer.wsGroups]).toEqual(["SUCCESS", undefined]);
    expect(codeOf(await reader(type, subject("nobody")))).toBe("SUBJECT_NOT_FOUND");
    expect(codeOf(await member(type, subject("outsider")))).toBe("SUBJECT_NOT_FOUND");
  }
  const { resultMetadata } = await reader("HasMemberLite", { groupName: "bio:all", ...subject("outsider") });
  expect([resultMetadata.resultCode, resultMetadata.resultCode2]).toEqual(["IS_NOT_MEMBER", undefined]);
  expect((await reader("GetSubjectsLite", { searchString: "outsider" })).wsSubjects).toBeUndefined();
});

test("groups and stems are found by their own fields", async () => {
  await given({ "bio:lab": [], "chem:other": [] });
  await must(root, editGroup("bio:lab", { name: "lab", displayName: "Cryo", nameFollows: false }));
  const ws = await grouperAsSysadmin();
  const [lab] = (await ws("FindGroupsLite", EVERY_GROUP)).groupResults;
  for (const how of ["EXACT", "APPROXIMATE"])
    for (const groupAttributeName of ["displayName", "uuid", "idIndex"]) {
      const filter = {
        queryFilterType: `FIND_BY_${how}_ATTRIBUTE`,
        groupAttributeName,
        groupAttributeValue: lab[groupAttributeName],
      };
      expect(names((await ws("FindGroupsLite", filter)).groupResults), groupAttributeName).toEqual(["bio:lab"]);
    }
  const byAttribute = (stemAttributeName) => ({
    stemQueryFilterType: "FIND_BY_APPROXIMATE_ATTRIBUTE",
    stemAttributeName,
    stemAttributeValue: "IO",
  });
  expect(names((await ws("FindStemsLite", byAttribute("extension"))).stemResults)).toEqual(["bio"]);
  await ws.refuses("stemAttributeName", "FindStemsLite", byAttribute("colour"));
  await ws.refuses("queryTerm", "FindGroups", {
    wsQueryFilter: {
      queryFilterType: "OR",
      queryFilter0: EVERY_GROUP,
      queryFilter1: { ...EVERY_GROUP, queryTerm: "x" },
    },
  });
});

test("getSubjects with a group gives only its members, to those who may read it", async () => {
  await given({ lab: ["ada", "@inner"], inner: ["bo"], other: ["cy"] });
  await must(root, grant("lab", "cy", "view"));
  const ws = await grouperAsSysadmin();
  const found = async (fields) =>
    ids((await ws("GetSubjects", { wsGroupLookup: { groupName: "lab" }, ...fields })).wsSubjects);
  expect(await found({ searchString: "example" })).toEqual(["ada", "bo"]);
  expect(await found({ searchString: "example", memberFilter: "Immediate" })).toEqual(["ada"]);
  expect(await found({ wsSubjectLookups: ["cy", "bo"].map(subject) })).toEqual(["bo"]);
  const cy = await grouperAs("cy");
  expect(codeOf(await cy("GetSubjectsLite", { groupName: "lab", searchString: "example" }))).toBe(
    "INSUFFICIENT_PRIVILEGES",
  );
});

test("a scope may hold %, and memberships are sorted and of the type that was asked for", async () => {
  await given({ "bio:x:staff": ["ada"], "bio:y:all": ["ada"], "chem:bio:staff": ["ada"] });
  const ws = await grouperAsSysadmin();
  const groups = async (type, fields) => names((await ws(type, { ...subject("ada"), ...fields })).wsGroups);
  expect(await groups("GetGroupsLite", { scope: "bio:%:staff" })).toEqual(["bio:x:staff"]);
  expect(await groups("GetGroupsLite", { scope: "%staff" })).toEqual(["bio:x:staff", "chem:bio:staff"]);
  expect(await groups("GetMembershipsLite", { sortString: "extension", pageSize: 1, fieldType: "list" })).toEqual([
    "bio:y:all",
  ]);
  await ws.refuses("fieldType", "GetMembershipsLite", { ...subject("ada"), fieldType: "access" });
  await ws.refuses("pageNumber", "GetMembershipsLite", { ...subject("ada"), pageNumber: 2 });
  await ws.refuses("pointInTimeRetrieve", "GetMembershipsLite", { ...subject("ada"), pointInTimeRetrieve: "T" });
});

test("privileges are listed for one subject and name, or for all", async () => {
  await given({ lab: ["ada", "bo"] });
  const ws = await grouperAsSysadmin();
  const wsGroupLookup = { groupName: "lab" };
  await ws.refuses("privilegeNames", "GetGrouperPrivileges", { wsGroupLookup, privilegeNames: ["read", "view"] });
  await ws.refuses("wsSubjectLookups", "GetGrouperPrivileges", {
    wsGroupLookup,
    wsSubjectLookups: ["ada", "bo"].map(subject),
  });
});
