import { answerOf, as, fromXml, grouperClient, inGroup, names, person, REST, toSave, who } from "./support/grouper";
import { ADMIN } from "./support/server";
import { become, button, expect, given, members, pick, signIn, test, withMuster } from "./support/site";

const site = withMuster();
const ws = grouperClient(site);

const membersOf = async (groupName, more = {}) =>
  who((await ws.json("GetMembersLite", { groupName, ...more })).wsSubjects);
const compose = (name, compositeType, left, right) =>
  ws.json("GroupSave", {
    wsGroupToSaves: [
      toSave(name, {
        detail: { hasComposite: "T", compositeType, leftGroup: { name: left }, rightGroup: { name: right } },
      }),
    ],
  });

test("stems are saved, found and deleted", async () => {
  const stem = (name, wsStem = {}, more = {}) => ({
    wsStemLookup: { stemName: name },
    wsStem: { name, ...wsStem },
    ...more,
  });
  const saved = await ws.json("StemSave", {
    wsStemToSaves: [
      stem("s", { displayExtension: "Science" }),
      stem("s:a:b"),
      stem("s:a:b", { description: "Deep" }, { createParentStemsIfNotExist: "T" }),
      stem("s:z", {}, { saveMode: "UPDATE" }),
    ],
  });
  expect(saved).toMatchObject({
    http: 500,
    code: "PROBLEM_SAVING_STEMS",
    codes: ["SUCCESS_INSERTED", "STEM_NOT_FOUND", "SUCCESS_INSERTED", "STEM_NOT_FOUND"],
  });
  expect(saved.results[2].wsStem).toMatchObject({ displayName: "Science:a:b", extension: "b" });
  const rename = () => ws.json("StemSaveLite", { stemName: "s:c" }, { path: `${REST}/stems/s%3Aa` });
  expect([await rename(), await rename()]).toMatchObject([
    { http: 201, code: "SUCCESS_UPDATED" },
    { code: "SUCCESS_NO_CHANGES_NEEDED" },
  ]);

  const find = async (stemQueryFilterType, fields) =>
    names((await ws.json("FindStemsLite", { stemQueryFilterType, ...fields })).stemResults);
  expect(await find("FIND_BY_PARENT_STEM_NAME", { parentStemName: "s" })).toEqual(["s:c"]);
  expect(
    await find("FIND_BY_PARENT_STEM_NAME", { parentStemName: ":", parentStemNameScope: "ALL_IN_SUBTREE" }),
  ).toEqual(["s", "s:c", "s:c:b"]);
  expect(await find("FIND_BY_STEM_NAME_APPROXIMATE", { stemName: "S:%B" })).toEqual(["s:c:b"]);
  expect(await find("FIND_BY_STEM_UUID", { stemUuid: saved.results[0].wsStem.uuid })).toEqual(["s"]);
  expect(await find("FIND_BY_APPROXIMATE_ATTRIBUTE", { stemAttributeValue: "dee" })).toEqual(["s:c:b"]);
  expect(
    (await ws.json("FindStemsLite", { stemQueryFilterType: "FIND_BY_STEM_NAME", stemName: "gone" })).stemResults,
  ).toEqual([]);

  expect(await ws.bare("DELETE", "stems/s")).toMatchObject({ http: 500, code: "EXCEPTION" });
  const deleted = await ws.json("StemDelete", {
    wsStemLookups: ["s:c:b", "s:c", "gone"].map((stemName) => ({ stemName })),
  });
  expect(deleted).toMatchObject({ http: 200, codes: ["SUCCESS", "SUCCESS", "SUCCESS_STEM_NOT_FOUND"] });
});

test("groups are found by each filter, and deleted", async () => {
  await given(site, { "f:alpha": [], "f:beta": [], "f:sub:alpine": [] });
  const detail = { typeNames: ["course"], attributeNames: ["term"], attributeValues: ["Spring"] };
  const { uuid } = (await ws.json("GroupSave", { wsGroupToSaves: [toSave("f:beta", { typeOfGroup: "role", detail })] }))
    .results[0].wsGroup;
  const filter = (type, fields) => ({ queryFilterType: `FIND_BY_${type}`, ...fields });
  const all = filter("STEM_NAME", { stemName: "f", stemNameScope: "ALL_IN_SUBTREE" });
  const alp = filter("GROUP_NAME_APPROXIMATE", { groupName: "ALP", stemName: "f" });
  for (const [wsQueryFilter, expected] of [
    [filter("GROUP_NAME_EXACT", { groupName: "f:alpha" }), ["f:alpha"]],
    [filter("GROUP_NAME_APPROXIMATE", { groupName: "al_ha" }), []],
    [filter("GROUP_UUID", { groupUuid: uuid }), ["f:beta"]],
    [filter("STEM_NAME", { stemName: "f" }), ["f:alpha", "f:beta"]],
    [filter("TYPE", { groupTypeName: "course" }), ["f:beta"]],
    [filter("EXACT_ATTRIBUTE", { groupAttributeName: "term", groupAttributeValue: "Spring" }), ["f:beta"]],
    [filter("APPROXIMATE_ATTRIBUTE", { groupAttributeValue: "spr" }), ["f:beta"]],
    [alp, ["f:alpha", "f:sub:alpine"]],
    [{ ...all, typeOfGroups: "role,entity" }, ["f:beta"]],
    [{ ...all, pageSize: "2", pageNumber: "2", sortString: "displayName", ascending: "F" }, ["f:alpha"]],
    [{ queryFilterType: "MINUS", queryFilter0: all, queryFilter1: alp }, ["f:beta"]],
  ])
    expect(names((await ws.json("FindGroups", { wsQueryFilter })).groupResults), JSON.stringify(wsQueryFilter)).toEqual(
      expected,
    );
  expect(await ws.json("FindGroupsLite", { ...alp, stemName: "f:gone" })).toMatchObject({
    http: 400,
    message: "Cant find stem: 'f:gone'",
  });
  expect((await ws.xml("FindGroups", { wsQueryFilter: alp })).groupResults.WsGroup).toHaveLength(2);

  expect(await ws.form("GroupDeleteLite", { groupName: "f:alpha", groupUuid: uuid })).toMatchObject({
    http: 400,
    code: "GROUP_UUID_DOESNT_MATCH_NAME",
  });
  const deleted = await ws.json("GroupDelete", { wsGroupLookups: [{ uuid }, { groupName: "f:gone" }] });
  expect(deleted).toMatchObject({ http: 200, codes: ["SUCCESS", "SUCCESS_GROUP_NOT_FOUND"] });
  expect(deleted.results[1].resultMetadata.resultMessage).toMatch(
    /^Cant find group: 'WsGroupLookup\[pitGroups=\[\],groupName=f:gone,/,
  );
  expect(names((await ws.json("FindGroups", { wsQueryFilter: all })).groupResults)).toEqual([
    "f:alpha",
    "f:sub:alpine",
  ]);
});

test("members are added, replaced and deleted, each with its own code", async () => {
  await given(site, { "e:g": ["ada"], "e:sub": ["bo", "cy"], "e:lab": ["pia:pi"] });
  const request = inGroup("e:g", "ada", "bo", "bo", "nobody");
  request.subjectLookups.push({ subjectIdentifier: "e:sub", subjectSourceId: "g:gsa" });
  expect((await ws.json("AddMember", { ...request, txType: "READ_WRITE_NEW" })).codes).toContain(
    "TRANSACTION_ROLLED_BACK",
  );
  expect(await ws.json("AddMember", request)).toMatchObject({
    http: 500,
    code: "PROBLEM_WITH_ASSIGNMENT",
    wsGroupAssigned: { name: "e:g" },
    codes: ["SUCCESS_ALREADY_EXISTED", "SUCCESS", "SUCCESS_ALREADY_EXISTED", "SUBJECT_NOT_FOUND", "SUCCESS"],
  });
  expect((await ws.json("DeleteMember", inGroup("e:g", "ada", "bo", "cy", "pia"))).codes).toEqual([
    "SUCCESS",
    "SUCCESS_BUT_HAS_EFFECTIVE",
    "SUCCESS_WASNT_IMMEDIATE_BUT_HAS_EFFECTIVE",
    "SUCCESS_WASNT_IMMEDIATE",
  ]);
  const path = "groups/e:g/members/sources/ldap/subjectId/ada@example.org";
  expect([
    (await ws.bare("PUT", path)).http,
    (await ws.bare("PUT", path)).http,
    (await ws.bare("GET", path)).code,
  ]).toEqual([201, 200, "IS_MEMBER"]);
  expect(await ws.bare("DELETE", "groups/e:g/members/nobody")).toMatchObject({ http: 200, code: "SUBJECT_NOT_FOUND" });
  expect(await ws.json("AddMember", inGroup("e:gone", "ada"))).toMatchObject({
    http: 404,
    code: "GROUP_NOT_FOUND",
    results: undefined,
  });

  await ws.json(
    "AddMember",
    { subjectLookups: [person("cy"), person("nobody")], replaceAllExisting: "T" },
    { path: `${REST}/groups/e:g/members` },
  );
  expect(await members(site, "e:g")).toEqual(["cy"]);
  expect((await ws.xml("AddMember", { ...inGroup("e:g"), replaceAllExisting: "T" })).http).toBe(201);
  expect(await membersOf("e:g")).toEqual([]);
  expect((await ws.json("AddMember", { ...inGroup("e:lab"), replaceAllExisting: "T" })).message).toMatch(
    /needs an active PI/,
  );
});

test("members, groups and memberships agree under each filter", async () => {
  await given(site, { "r:top": ["dee", "eli", "@r:sub"], "r:sub": ["eli", "fay"], "r:in:out": ["fay"] });
  await compose("r:rule", "complement", "r:top", "r:in:out");
  for (const [groupName, memberFilter, expected] of [
    ["r:top", "All", ["@r:sub", "dee", "eli", "fay"]],
    ["r:top", "immediate", ["@r:sub", "dee", "eli"]],
    ["r:top", "Effective", ["eli", "fay"]],
    ["r:top", "Composite", []],
    ["r:rule", "Composite", ["dee", "eli"]],
    ["r:rule", "NonImmediate", ["dee", "eli"]],
    ["r:rule", "Immediate", []],
  ]) {
    expect(await membersOf(groupName, { memberFilter })).toEqual(expected);
    expect(who((await ws.json("GetMembershipsLite", { groupName, memberFilter })).wsSubjects)).toEqual(expected);
    const people = ["dee", "eli", "fay"];
    const isIn = people.map((name) => expected.includes(name));
    const request = { ...inGroup(groupName, ...people), memberFilter };
    expect((await ws.json("HasMember", request)).codes.map((code) => code === "IS_MEMBER")).toEqual(isIn);
    expect(
      (await ws.json("GetGroups", request)).results.map(({ wsGroups }) => names(wsGroups).includes(groupName)),
    ).toEqual(isIn);
  }
  expect(await membersOf("r:top", { sourceIds: "g:gsa" })).toEqual(["@r:sub"]);
  expect(await membersOf("r:top", { sourceIds: "ldap", sortString: "name", pageSize: "2", pageNumber: "2" })).toEqual([
    "fay",
  ]);
  const { wsMemberships } = await ws.bare("GET", "subjects/eli@example.org/memberships");
  expect(wsMemberships.map((each) => `${each.groupName} ${each.membershipType}`).sort()).toEqual([
    "r:rule composite",
    "r:sub immediate",
    "r:top effective",
    "r:top immediate",
  ]);
  const scoped = { subjectLookups: [person("fay")], wsStemLookup: { stemName: "r" }, stemScope: "ONE_LEVEL" };
  expect(await ws.json("GetGroups", scoped)).toMatchObject({
    http: 201,
    results: [{ wsGroups: [{ name: "r:sub" }, { name: "r:top" }] }],
  });
  expect(await ws.form("GetGroupsLite", { ...person("fay"), scope: "r:in:" })).toMatchObject({
    http: 200,
    wsGroups: [{ name: "r:in:out" }],
  });

  expect((await ws.json("HasMember", inGroup("r:top", "nobody"))).results[0]).toMatchObject({
    resultMetadata: { resultCode: "IS_NOT_MEMBER", resultCode2: "SUBJECT_NOT_FOUND" },
    wsSubject: { id: "nobody@example.org" },
  });
  const gone = { wsGroupLookups: [{ groupName: "r:gone" }] };
  const opening = "WsGroupLookup[pitGroups=[],groupName=r:gone,";
  expect((await ws.json("GetMembers", gone)).results[0].resultMetadata.resultMessage).toContain(
    `Invalid group for 'wsGroupLookup', ${opening}`,
  );
  expect(await ws.json("GetMemberships", gone)).toMatchObject({
    http: 500,
    message: expect.stringContaining(`Invalid group for 'group', ${opening}`),
  });
});

test("a membership counts only within its dates, and can be asked about at a time or over a period", async () => {
  await given(site, { "t:now": ["gil", "hal"], "t:later": [] });
  await compose("t:both", "intersection", "t:now", "t:later");
  const day = (year) => `${year}/01/01 00:00:00.000`;
  await ws.json("AddMember", { ...inGroup("t:later", "gil"), enabledTime: day(2080), disabledTime: day(2082) });
  await ws.json("AddMember", inGroup("t:later", "gil"));
  const during = (from, to) => membersOf("t:both", { pointInTimeFrom: day(from), pointInTimeTo: day(to) });
  expect([
    await membersOf("t:both"),
    await during(2081, 2081),
    await during(2082, 2090),
    await during(2070, 2090),
  ]).toEqual([[], ["gil"], [], ["gil"]]);
  expect((await ws.json("GetMembershipsLite", { groupName: "t:later", enabled: "A" })).wsMemberships).toMatchObject([
    { enabled: "F", enabledTime: day(2080), disabledTime: day(2082) },
  ]);
  expect((await ws.json("AddMember", { ...inGroup("t:later", "gil"), disabledTime: "soon" })).http).toBe(400);

  const [{ createTime }] = (await ws.bare("GET", "subjects/hal@example.org/memberships")).wsMemberships;
  await ws.json("DeleteMember", inGroup("t:now", "hal"));
  const has = async (more) => (await ws.json("HasMember", { ...inGroup("t:now", "hal"), ...more })).codes[0];
  expect([
    await has({}),
    await has({ pointInTimeFrom: createTime, pointInTimeTo: createTime }),
    await has({ pointInTimeTo: day(2000) }),
  ]).toEqual(["IS_NOT_MEMBER", "IS_MEMBER", "IS_NOT_MEMBER"]);
});

test("subjects are found by any login, or searched for", async () => {
  await site.import("group,email,username,first_name,last_name\nsub:g,zoe@example.org,zq1,Zoë,Quill");
  const found = await ws.json("GetSubjects", {
    wsSubjectLookups: [
      { subjectIdentifier: "ZOE@example.org" },
      { subjectId: "nobody" },
      { subjectIdentifier: "sub:g" },
    ],
    subjectAttributeNames: ["mail", "shoeSize"],
    includeSubjectDetail: "T",
  });
  expect(found).toMatchObject({
    http: 200,
    subjectAttributeNames: ["mail", "shoeSize", "name", "description"],
    wsSubjects: [
      { id: "zq1", identifierLookup: "ZOE@example.org", attributeValues: ["zoe@example.org", "", "Zoë Quill", "zq1"] },
      { id: "nobody", success: "F" },
      { sourceId: "g:gsa", name: "sub:g" },
    ],
  });
  expect(names((await ws.json("GetSubjects", { searchString: "zoe qui" })).wsSubjects)).toEqual(["Zoë Quill"]);
  const xml = await site.request(`${REST.replace("v4", "xml/v4")}/subjects/zq1`);
  expect((await answerOf(xml, fromXml)).wsSubjects.WsSubject.name).toBe("Zoë Quill");
  expect(await ws.json("GetSubjects", {})).toMatchObject({ http: 500, code: "INVALID_QUERY" });
});

test("privileges are assigned, read and revoked, and take effect", async () => {
  await given(site, { "p:g": [], "p:team": ["ivy"], "p:other": ["jo"] });
  const assign = async (allowed, subjects, more = {}) =>
    (
      await ws.json("AssignGrouperPrivileges", {
        wsGroupLookup: { groupName: "p:g" },
        privilegeNames: ["update"],
        wsSubjectLookups: subjects,
        allowed,
        ...more,
      })
    ).codes;
  const [ivy, jo, team] = [person("ivy"), person("jo"), { subjectIdentifier: "p:team" }];
  expect(await assign("T", [ivy, ivy, team])).toEqual([
    "SUCCESS_ALLOWED",
    "SUCCESS_ALLOWED_ALREADY_EXISTED",
    "SUCCESS_ALLOWED",
  ]);
  expect(await assign("F", [ivy, ivy, jo])).toEqual([
    "SUCCESS_NOT_ALLOWED_EXISTS_EFFECTIVE",
    "SUCCESS_NOT_ALLOWED_DIDNT_EXIST_BUT_EXISTS_EFFECTIVE",
    "SUCCESS_NOT_ALLOWED_DIDNT_EXIST",
  ]);
  expect((await ws.json("GetGrouperPrivilegesLite", ivy)).privilegeResults).toMatchObject([
    {
      privilegeName: "update",
      privilegeType: "access",
      revokable: "F",
      ownerSubject: { name: "p:team" },
      wsGroup: { name: "p:g" },
    },
  ]);
  const ask = async (privilegeName) =>
    (await ws.form("GetGrouperPrivilegesLite", { ...ivy, groupName: "p:g", privilegeName })).code;
  expect([await ask("update"), await ask("read")]).toEqual(["SUCCESS_ALLOWED", "SUCCESS_NOT_ALLOWED"]);
  expect((await ws.json("AddMember", { ...inGroup("p:g", "jo"), ...as("ivy") })).codes).toEqual(["SUCCESS"]);
  expect(await membersOf("p:g", { fieldName: "updaters" })).toEqual(["@p:team", "ivy"]);
  await assign("T", [jo], { replaceAllExisting: "T" });
  expect(await membersOf("p:g", { fieldName: "updaters" })).toEqual(["jo"]);
  await ws.json("AddMember", {
    wsGroupLookup: { groupName: "p:g" },
    fieldName: "readers",
    subjectLookups: [{ subjectId: "GrouperAll" }],
  });
  expect(await ask("read")).toBe("SUCCESS_ALLOWED");
  expect(await assign("F", [{ subjectId: "GrouperAll" }], { privilegeNames: ["read"] })).toEqual([
    "SUCCESS_NOT_ALLOWED",
  ]);

  await ws.json("AssignGrouperPrivilegesLite", { ...ivy, stemName: "p", privilegeName: "create", allowed: "T" });
  expect((await ws.json("GetGrouperPrivilegesLite", { stemName: "p" })).privilegeResults).toMatchObject([
    { privilegeType: "naming", revokable: "T", wsStem: { name: "p" } },
  ]);
  expect(
    (await ws.json("GroupSave", { wsGroupToSaves: [toSave("p:hers")], ...as("ivy") })).results[0].wsGroup.idIndex,
  ).toMatch(/^\d+$/);
  expect(
    (await ws.json("AssignGrouperPrivilegesLite", { ...ivy, stemName: "p", privilegeName: "read", allowed: "T" })).http,
  ).toBe(400);
});

test("a plain member may do and learn no more than in the console", async ({ page }) => {
  await given(site, { "n:seen": ["kim", "@n:inner"], "n:inner": ["lou"], "hid:g": ["lou", "mo"], "n:listed": ["mo"] });
  await ws.json("AssignGrouperPrivilegesLite", {
    ...person("kim"),
    groupName: "n:listed",
    privilegeName: "view",
    allowed: "T",
  });
  await become(page, site, "kim");
  const headers = { authorization: `Basic ${btoa(`kim@example.org:${ADMIN.password}`)}` };
  const send = (type, fields) => ws.json(`${type}Lite`, fields, { headers });
  const before = await site.export("format=json");
  const seen = { groupName: "n:seen", ...person("mo") };
  const grant = { privilegeName: "admin", allowed: "T" };
  for (const [type, fields, code = "INSUFFICIENT_PRIVILEGES"] of [
    ["GroupSave", { groupLookupName: "n:seen", description: "Mine" }],
    [
      "GroupSave",
      {
        groupLookupName: "n:seen",
        paramName0: "moveOrCopy",
        paramValue0: "copy",
        paramName1: "moveOrCopyToStemName",
        paramValue1: "n",
      },
    ],
    ["GroupDelete", seen],
    ["GroupDelete", { groupName: "hid:g" }, "SUCCESS_GROUP_NOT_FOUND"],
    ["StemSave", { stemName: "n", description: "Mine" }],
    ["StemSave", { stemName: "hid" }],
    ["StemDelete", { stemName: "n" }],
    ["AddMember", seen],
    ["DeleteMember", seen],
    ["AssignGrouperPrivileges", { groupName: "n:seen", ...person("kim"), ...grant }],
    ["GetGrouperPrivileges", { groupName: "n:seen" }],
    ["GetMembers", { groupName: "n:seen", fieldName: "admins" }],
    ["GetMembers", { groupName: "n:listed" }],
    ["GetMembers", { groupName: "hid:g" }, "GROUP_NOT_FOUND"],
    ["GetMemberships", { groupName: "n:listed" }],
    ["HasMember", { groupName: "n:listed", ...person("mo") }],
    ["HasMember", { groupName: "n:listed", ...person("kim") }, "IS_NOT_MEMBER"],
    ["HasMember", { groupName: "n:seen", ...person("lou") }, "IS_MEMBER"],
    ["GetGroups", person("mo"), "SUBJECT_NOT_FOUND"],
    ["GroupDelete", { ...seen, actAsSubjectId: ADMIN.email }, "EXCEPTION"],
    ["GroupDelete", { ...seen, actAsSubjectId: "GrouperSystem" }, "EXCEPTION"],
    ["GetMembers", { ...seen, actAsSubjectId: "kim@example.org" }, "SUCCESS"],
  ])
    expect((await send(type, fields)).code, `${type} ${JSON.stringify(fields)}`).toBe(code);
  expect(await site.export("format=json")).toBe(before);
  expect(who((await send("GetMembers", seen)).wsSubjects)).toEqual(["kim", "lou"]);
  expect(
    names(
      (await send("FindGroups", { queryFilterType: "FIND_BY_GROUP_NAME_APPROXIMATE", groupName: "%" })).groupResults,
    ),
  ).toEqual(["n:listed", "n:seen"]);
  expect(
    names(
      (await send("FindStems", { stemQueryFilterType: "FIND_BY_STEM_NAME_APPROXIMATE", stemName: "%" })).stemResults,
    ),
  ).toEqual(["n"]);
  expect(who((await send("GetSubjects", { searchString: "test" })).wsSubjects)).toEqual(["kim"]);
  expect((await page.request.get(`${site.url}${REST}/groups/n:seen/members`)).status()).toBe(401);
});

test("a token's limits hold, also when acting as someone else", async ({ page }) => {
  await given(site, { "inside:g": ["nia:manager"], "outside:g": ["nia:manager"] });
  await signIn(page, site);
  const newToken = async (limit) => {
    await page.goto(`${site.url}/settings/tokens`);
    await button(page, "New token").click();
    await page.getByLabel("What it is for").fill(limit);
    await page.getByLabel(limit).check();
    if (limit !== "Read-only") await pick(page, "Folder", "inside");
    await button(page, "Create token").click();
    return { token: await page.getByText(/^muster_\w+$/).textContent() };
  };
  const edit = { wsGroupToSaves: ["inside:g", "outside:g"].map((name) => toSave(name, { description: "Edited" })) };
  expect(await ws.json("GroupSave", { ...edit, ...as("nia") }, await newToken("Read-only"))).toMatchObject({
    http: 403,
    message: expect.stringContaining("read-only"),
  });
  const confined = await newToken("Only in one folder");
  expect((await ws.json("GroupSave", { ...edit, ...as("nia") }, confined)).code).toBe("EXCEPTION");
  // The other folder is hidden from this token, so it answers as a missing one does.
  expect((await ws.json("GroupSave", edit, confined)).codes).toEqual(["SUCCESS_UPDATED", "STEM_NOT_FOUND"]);
});
