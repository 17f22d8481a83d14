import { expect, test } from "vitest";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { undoChange } from "@/lib/history/undo/undo";
import { codeOf, grouperAs, grouperAsSysadmin, params, subject } from "@/lib/testing/grouper";
import {
  accessOf,
  compose,
  editGroup,
  errorsOf,
  everything,
  exported,
  given,
  grant,
  idOf,
  members,
  must,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";

withSite();

const moving = (stemName, moveOrCopy, to, more = {}) => ({
  wsStemToSaves: [{ wsStemLookup: { stemName } }],
  params: params({ moveOrCopy, moveOrCopyToStemName: to, ...more }),
});
const describe = (path) => ({
  type: "folder.update",
  folder: { path },
  fields: { displayName: "Biology", description: "Wet labs" },
});
const holders = async (ws, owner) =>
  ((await ws("GetGrouperPrivilegesLite", owner)).privilegeResults ?? [])
    .filter(({ revokable }) => revokable === "T")
    .map(({ wsSubject, privilegeName }) => `${wsSubject.name} ${privilegeName}`);

test("a stem moves with its details and its groups", async () => {
  await given({ "bio:deep:lab": ["ada"], "old:x": [] });
  await must(root, describe("bio"));
  const ws = await grouperAsSysadmin();
  const before = await everything();
  for (const [to, code] of [
    ["gone", "STEM_NOT_FOUND"],
    ["bio:deep", "EXCEPTION"],
  ])
    expect(codeOf(await ws("StemSave", moving("bio", "move", to)))).toBe(code);
  expect(codeOf(await ws("StemSave", moving("bio", "shift", "old")))).toBe("INVALID_QUERY");
  expect(await everything()).toEqual(before);

  expect((await ws("StemSave", moving("bio", "move", "old"))).results).toMatchObject([
    {
      resultMetadata: { resultCode: "SUCCESS_INSERTED" },
      wsStem: { name: "old:bio", displayExtension: "Biology", description: "Wet labs" },
    },
  ]);
  const found = async (groupName) =>
    (await ws("FindGroups", { wsGroupLookups: [{ groupName }] })).groupResults?.[0].name;
  expect(await found("bio:deep:lab")).toBe("old:bio:deep:lab");
  await ws("StemSave", moving("old:bio:deep", "move", ":", { moveAssignAlternateName: "false" }));
  expect([await found("old:bio:deep:lab"), await found("deep:lab")]).toEqual([undefined, "deep:lab"]);
});

test("a stem's copy has the subtree, refers to its own groups, and can be undone", async () => {
  await given({
    "bio:deep:lab": ["ada", "bo"],
    "bio:all": ["@bio:deep:lab"],
    "bio:away": ["bo"],
    "bio:here": [],
    "to:outer": ["@bio:all"],
  });
  await must(
    root,
    describe("bio"),
    compose("bio:here", "bio:all", "complement", "bio:away"),
    editGroup("bio:all", { attributes: { room: "12" } }),
    grant("bio:deep:", "@bio:all", "create"),
    grant("bio:away", "@bio:all", "read"),
    grant("to:outer", "@bio:away", "view"),
  );
  const ws = await grouperAsSysadmin();
  const before = await exported();
  const { results } = await ws("StemSave", moving("bio", "copy", "to"));
  expect(results).toMatchObject([
    { resultMetadata: { resultCode: "SUCCESS_INSERTED" }, wsStem: { name: "to:bio", description: "Wet labs" } },
  ]);
  expect(await members("to:bio:deep:lab")).toEqual(["ada", "bo"]);
  expect([await members("to:bio:all"), await members("bio:all")]).toEqual([["@to:bio:deep:lab"], ["@bio:deep:lab"]]);
  expect(await members("to:outer")).toEqual(["@bio:all", "@to:bio:all"]);
  const detailOf = async (groupName) =>
    (await ws("FindGroups", { wsGroupLookups: [{ groupName }], includeGroupDetail: "T" })).groupResults[0].detail;
  expect(await detailOf("to:bio:here")).toMatchObject({
    leftGroup: { name: "to:bio:all" },
    rightGroup: { name: "to:bio:away" },
  });
  expect((await detailOf("to:bio:all")).attributeValues).toEqual(["12"]);
  expect(await holders(ws, { stemName: "to:bio:deep" })).toEqual(["to:bio:all create"]);
  expect(await holders(ws, { groupName: "to:bio:away" })).toEqual(["to:bio:all read"]);
  expect(await holders(ws, { groupName: "bio:away" })).toEqual(["bio:all read"]);
  expect(await holders(ws, { groupName: "to:outer" })).toEqual(["bio:away view", "to:bio:away view"]);
  const [latest] = (await listChanges(await accessOf(), HistoryQuery.parse({}))).rows;
  expect(errorsOf(await undoChange(root, latest.id))).toEqual([]);
  expect(await exported()).toBe(before);

  const switches = [
    "PrivilegesOfStem",
    "PrivilegesOfGroup",
    "GroupAsPrivilege",
    "ListMembersOfGroup",
    "ListGroupAsMember",
    "Attributes",
  ];
  const bare = await ws(
    "StemSave",
    moving("bio", "copy", ":", Object.fromEntries(switches.map((name) => [`copy${name}`, "F"]))),
  );
  expect(bare.results[0].wsStem.name).toBe("bio.2");
  expect([await members("bio.2:deep:lab"), await members("bio.2:all"), await members("to:outer")]).toEqual([
    [],
    [],
    ["@bio:all"],
  ]);
  expect([await holders(ws, { stemName: "bio.2:deep" }), await holders(ws, { groupName: "bio.2:away" })]).toEqual([
    [],
    [],
  ]);
  expect((await detailOf("bio.2:all")).attributeValues).toBeUndefined();
});

test("a stem is not copied into itself, or by someone who cannot read all of it", async () => {
  await given({ "bio:lab": ["ada:manager"], "bio:deep:secret": ["bo"], "to:x": [] });
  await must(root, grant("to:", "ada", "admin"));
  const [ws, ada] = [await grouperAsSysadmin(), await grouperAs("ada")];
  const before = await exported();
  expect(codeOf(await ada("StemSave", moving("bio", "copy", "to", { copyPrivilegesOfStem: "F" })))).toBe(
    "INSUFFICIENT_PRIVILEGES",
  );
  expect(codeOf(await ws("StemSave", moving("bio", "copy", "bio:deep")))).toBe("EXCEPTION");
  expect(await exported()).toBe(before);
});

test("a save that asks for what cannot be done is refused whole", async () => {
  await given({ "bio:lab": [], "old:x": [] });
  const ws = await grouperAsSysadmin();
  const groups = (more) =>
    [{ name: "bio:one" }, { name: "bio:two", ...more }].map((wsGroup) => ({ wsGroup, saveMode: "INSERT" }));
  const to = params({ moveOrCopyToStemName: "old" });
  await ws.refuses("idIndex", "GroupSave", { wsGroupToSaves: groups({ idIndex: "77" }) });
  await ws.refuses("moveOrCopyToStemName", "GroupSave", { wsGroupToSaves: groups(), params: to });
  await ws.refuses("idIndex", "StemSave", { wsStemToSaves: [{ wsStem: { name: "new", idIndex: "77" } }] });
  await ws.refuses("uuid", "StemSaveLite", { stemName: "new", stemUuid: "a".repeat(32) });
  await ws.refuses("moveOrCopyToStemName", "StemSave", {
    wsStemToSaves: [{ wsStemLookup: { stemName: "bio" } }],
    params: to,
  });
});

const typed = (detail) => ({
  wsGroupToSaves: [{ wsGroupLookup: { groupName: "bio:lab" }, wsGroup: { name: "bio:lab", detail } }],
});

test("addIncludeExclude builds its groups, alone and with required ones", async () => {
  await given({ "bio:lab": ["ada", "bo"], trained: ["bo", "cy"] });
  const ws = await grouperAsSysadmin();
  const save = async (detail) => codeOf(await ws("GroupSave", typed(detail)));
  const inLab = async () =>
    (await ws("GetMembersLite", { groupName: "bio:lab" })).wsSubjects.map(({ id }) => id.split("@")[0]);
  expect(await save({ typeNames: ["addIncludeExclude"] })).toBe("SUCCESS_UPDATED");
  expect(await members("bio:lab_systemOfRecord")).toEqual(["ada", "bo"]);
  expect(await members("bio:lab_systemOfRecordAndIncludes")).toEqual(["@bio:lab_includes", "@bio:lab_systemOfRecord"]);
  await ws("AddMemberLite", { groupName: "bio:lab_includes", ...subject("cy") });
  await ws("AddMemberLite", { groupName: "bio:lab_excludes", ...subject("bo") });
  expect(await inLab()).toEqual(["ada", "cy"]);
  const before = await everything();
  expect(await save({ typeNames: ["addIncludeExclude"] })).toBe("SUCCESS_NO_CHANGES_NEEDED");
  expect(await everything()).toEqual(before);
  await save({
    typeNames: ["addIncludeExclude", "requireInGroups"],
    attributeNames: ["requireAlsoInGroups"],
    attributeValues: ["trained"],
  });
  expect(await inLab()).toEqual(["cy"]);
});

test("addIncludeExclude is refused for a lab, and is built from a file too", async () => {
  await given({ "bio:lab": ["ada:pi"] });
  const ws = await grouperAsSysadmin();
  const request = typed({ typeNames: ["addIncludeExclude"] });
  const before = await everything();
  expect(codeOf(await ws("GroupSave", request))).toBe("INVALID_QUERY");
  expect(await everything()).toEqual(before);
  await upload(JSON.stringify({ WsRestGroupSaveRequest: request }).replaceAll("bio:lab", "bio:club"));
  expect(await idOf("bio:club_excludes")).toBeDefined();
});

test.each(["stemView", "stemAttrRead", "stemAttrUpdate"])(
  "%s shows a stem and no group in it",
  async (privilegeName) => {
    await given({ "bio:lab": [], other: ["ada"] });
    const [ws, ada] = [await grouperAsSysadmin(), await grouperAs("ada")];
    const asked = { stemName: "bio", privilegeName, ...subject("ada") };
    const stems = async () => (await ada("FindStems", { wsStemLookups: [{ stemName: "bio" }] })).stemResults.length;
    expect(codeOf(await ws("AssignGrouperPrivilegesLite", { ...asked, allowed: "T" }))).toBe("SUCCESS_ALLOWED");
    expect(await ws("GetGrouperPrivilegesLite", asked)).toMatchObject({
      resultMetadata: { resultCode: "SUCCESS_ALLOWED" },
      privilegeResults: [{ privilegeName, privilegeType: "naming" }],
    });
    expect(await stems()).toBe(1);
    expect(
      (await ada("FindGroupsLite", { queryFilterType: "FIND_BY_STEM_NAME", stemName: "bio" })).groupResults,
    ).toBeUndefined();
    expect(codeOf(await ada("StemSaveLite", { stemName: "bio:mine" }))).toBe("INSUFFICIENT_PRIVILEGES");
    await ws.refuses("privilegeName", "AssignGrouperPrivilegesLite", {
      ...asked,
      stemName: "",
      groupName: "other",
      allowed: "T",
    });
    expect(codeOf(await ws("AssignGrouperPrivilegesLite", { ...asked, allowed: "F" }))).toBe("SUCCESS_NOT_ALLOWED");
    expect(await stems()).toBe(0);
  },
);
