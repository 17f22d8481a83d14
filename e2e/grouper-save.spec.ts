import {
  answerOf,
  as,
  envelope,
  fromSoap,
  fromXml,
  grouperClient,
  inGroup,
  params,
  person,
  REST,
  SOAP,
  toSave,
} from "./support/grouper";
import { button, expect, given, members, open, signIn, test, withMuster } from "./support/site";

const site = withMuster();
const ws = grouperClient(site);

const save = (items, more = {}) =>
  ws.json("GroupSave", { wsGroupToSaves: [items].flat(), includeGroupDetail: "T", ...more });
const find = async (groupName) =>
  (await ws.json("FindGroups", { wsGroupLookups: [{ groupName }], includeGroupDetail: "T" })).groupResults?.[0];
const isIn = async (group, name) => (await site.check(group, name)).member;
const rule = (compositeType, left, right) => ({
  hasComposite: "T",
  compositeType,
  leftGroup: { name: left },
  rightGroup: { name: right },
});

const ODD = `R&D <é> "ü" + 研究 100%`;

/** In order. `~` stands for the encoding's own folder. */
const CASES = [
  [
    { name: "~:a", description: "First", displayExtension: "A" },
    "SUCCESS_INSERTED",
    201,
    { displayName: "~:A", extension: "a", typeOfGroup: "group", enabled: "T" },
  ],
  [
    { name: "~:a", description: " First ", displayExtension: "A" },
    "SUCCESS_NO_CHANGES_NEEDED",
    201,
    { description: "First" },
  ],
  [{ name: "~:a", saveMode: "update" }, "SUCCESS_UPDATED", 201, { displayExtension: "a", description: undefined }],
  [{ name: "~:a", saveMode: "INSERT" }, "GROUP_ALREADY_EXISTS", 500],
  [{ name: "~:none", saveMode: "UPDATE" }, "GROUP_NOT_FOUND", 404],
  [{ name: "~:a", saveMode: "UPSERT" }, "INVALID_QUERY", 400],
  [{ name: "~:missing:a" }, "STEM_NOT_FOUND", 404],
  [{ name: "~:" }, "INVALID_QUERY", 400],
  [{ name: "top-~" }, "SUCCESS_INSERTED", 201, { name: "top-~", extension: "top-~" }],
  [{ name: "~:role", typeOfGroup: "ROLE", saveMode: "INSERT" }, "SUCCESS_INSERTED", 201, { typeOfGroup: "role" }],
  [{ name: "~:robot", typeOfGroup: "entity" }, "SUCCESS_INSERTED", 201, { typeOfGroup: "entity" }],
  [{ name: "~:robot", typeOfGroup: "group" }, "INVALID_QUERY", 400],
  [{ lookup: "~:a", name: "~:role" }, "GROUP_ALREADY_EXISTS", 500],
  [{ lookup: "~:a", name: "elsewhere:a" }, "INVALID_QUERY", 400],
  [{ lookup: "~:a", name: "~:b" }, "SUCCESS_UPDATED", 201, { name: "~:b", alternateName: "~:a" }],
  [{ lookup: "~:a", name: "~:b", description: "By its old name" }, "SUCCESS_UPDATED", 201, { name: "~:b" }],
  [{ lookup: "~:b", name: "~:c" }, "SUCCESS_UPDATED", 201, { alternateName: "~:b" }],
  [
    { name: "~:c", disabledTime: "2090/01/02 03:04:05.678" },
    "SUCCESS_UPDATED",
    201,
    { disabledTime: "2090/01/02 03:04:05.678" },
  ],
  [
    { name: `~:${ODD}`, description: `${ODD} ]]>` },
    "SUCCESS_INSERTED",
    201,
    { extension: ODD, description: `${ODD} ]]>` },
  ],
  [{ name: "~:007" }, "SUCCESS_INSERTED", 201, { extension: "007" }],
];

for (const encoding of ["json", "xml", "form", "soap"])
  for (const lite of encoding === "form" ? [true] : [false, true])
    test(`the table of saves passes as ${encoding}${lite ? ", Lite" : ""}`, async () => {
      const folder = `${encoding}${lite ? "Lite" : ""}`;
      await given(site, { [`${folder}:seed`]: [] });
      const placed = (object) =>
        Object.fromEntries(Object.entries(object).map(([field, value]) => [field, value?.replaceAll("~", folder)]));
      for (const [fields, code, liteHttp, expected = {}] of CASES) {
        const { name, lookup = name, saveMode = "", ...rest } = placed(fields);
        const request = lite
          ? { groupLookupName: lookup, groupName: name, saveMode, ...rest }
          : { wsGroupToSaves: [{ ...toSave(lookup, { name, ...rest }), saveMode }] };
        const answer = await ws[encoding](`${encoding === "soap" ? "g" : "G"}roupSave${lite ? "Lite" : ""}`, request);
        const item = lite ? answer : answer.results[0];
        const ok = liteHttp === 201;
        expect([item.resultMetadata.resultCode, answer.http, answer.code], JSON.stringify(fields)).toEqual([
          code,
          encoding === "soap" ? 200 : lite || ok ? liteHttp : 500,
          lite ? code : ok ? "SUCCESS" : "PROBLEM_SAVING_GROUPS",
        ]);
        expect(answer.message).toMatch(ok ? /^Success for: / : /./);
        for (const [field, value] of Object.entries(placed(expected))) expect(item.wsGroup[field], field).toBe(value);
      }
    });

test("a group is looked up by uuid or id index, and keys that disagree are refused", async () => {
  const uuid = "0123456789abcdef0123456789abcdef";
  const made = await save(toSave("keys:deep:a", { uuid }, { createParentStemsIfNotExist: "T" }));
  const { idIndex } = made.results[0].wsGroup;
  const answer = await save([
    { wsGroupLookup: { idIndex }, wsGroup: { name: "keys:deep:b" } },
    { wsGroupLookup: { uuid }, wsGroup: { description: "One" } },
    { wsGroupLookup: { groupName: "keys:deep:a", idIndex: "1" }, wsGroup: {} },
    toSave("keys:deep:b", { uuid: "f".repeat(32) }),
    { wsGroup: { name: "keys:c" } },
    { wsGroup: { name: "keys:c" }, saveMode: "INSERT" },
  ]);
  expect(answer.codes).toEqual([
    "SUCCESS_UPDATED",
    "SUCCESS_UPDATED",
    "INVALID_QUERY",
    "INVALID_QUERY",
    "INVALID_QUERY",
    "SUCCESS_INSERTED",
  ]);
  expect(answer.message).toBe("There were 3 successes and 3 failures of saving groups.");
  expect(await find("keys:deep:b")).toMatchObject({ uuid, idIndex });
});

test("items see those before them, and READ_WRITE_NEW undoes them all for one failure", async () => {
  const items = [
    toSave("tx-a"),
    toSave("tx-b"),
    toSave("tx-both", { detail: rule("union", "tx-a", "tx-b") }),
    toSave("tx-a", { name: "tx-c" }),
  ];
  const failed = await save([...items, toSave("nowhere:x")], { txType: "READ_WRITE_NEW" });
  expect(failed.codes).toEqual([...Array(4).fill("TRANSACTION_ROLLED_BACK"), "STEM_NOT_FOUND"]);
  expect(await find("tx-b")).toBeUndefined();
  expect((await save(items, { txType: "read_write_new" })).codes).toEqual([
    ...Array(3).fill("SUCCESS_INSERTED"),
    "SUCCESS_UPDATED",
  ]);
  expect((await find("tx-both")).detail).toMatchObject({ compositeType: "union", leftGroup: { name: "tx-c" } });
  for (const bad of [save([]), save(items, { txType: "SOME" })])
    expect(await bad).toMatchObject({
      http: 400,
      root: "WsGroupSaveResults",
      code: "INVALID_QUERY",
      results: undefined,
    });
});

test("saves of one new name that race all succeed, and one inserts it", async () => {
  const answers = await Promise.all(Array.from({ length: 6 }, () => save(toSave("raced"))));
  expect(answers.flatMap(({ codes }) => codes).sort()).toEqual([
    "SUCCESS_INSERTED",
    ...Array(5).fill("SUCCESS_NO_CHANGES_NEEDED"),
  ]);
});

test("a detail is the whole of a group's types, attributes and composite", async () => {
  await given(site, { "d:left": ["ada", "bo"], "d:right": ["bo"] });
  const detail = {
    typeNames: ["course"],
    attributeNames: ["term", "room"],
    attributeValues: ["Spring", ""],
    ...rule("COMPLEMENT", "d:left", "d:right"),
  };
  await ws.xml("GroupSave", { wsGroupToSaves: [toSave("d:only", { detail })] });
  const stored = await find("d:only");
  expect(stored.detail).toMatchObject({
    typeNames: ["course"],
    attributeNames: ["room", "term"],
    attributeValues: ["", "Spring"],
    compositeType: "complement",
    createSubjectId: "root@example.org",
  });
  expect([
    await isIn("d:only", "ada"),
    await isIn("d:only", "bo"),
    (await find("d:left")).detail.isCompositeFactor,
  ]).toEqual([true, false, "T"]);
  expect((await save([toSave("d:only", stored), toSave("d:only")])).codes).toEqual(
    Array(2).fill("SUCCESS_NO_CHANGES_NEEDED"),
  );

  const refused = await save([
    toSave("d:x", { detail: { attributeNames: ["a", "b"], attributeValues: ["1"] } }),
    toSave("d:x", { detail: { compositeType: "union" } }),
    toSave("d:x", { detail: rule("union", "d:left", "d:gone") }),
    toSave("d:left", { detail: rule("union", "d:only", "d:right") }),
  ]);
  expect(refused.codes).toEqual(["INVALID_QUERY", "INVALID_QUERY", "GROUP_NOT_FOUND", "EXCEPTION"]);
  expect(await find("d:x")).toBeUndefined();
  expect((await ws.json("DeleteMember", inGroup("d:only", "ada"))).codes).toEqual(["EXCEPTION"]);

  const cleared = await ws.xml("GroupSave", {
    wsGroupToSaves: [toSave("d:only", { detail: {} })],
    includeGroupDetail: "T",
  });
  expect(cleared.results[0].wsGroup.detail.hasComposite).toBe("F");
  expect(cleared.text).not.toContain("typeNames");
});

test("saving a lab leaves it a lab, and a new display name does not rename a group", async () => {
  await given(site, { "kinds:lab": ["pia:pi"], "Cohort: 2031": [] });
  expect((await save(toSave("kinds:lab", { typeOfGroup: "group" }))).codes).toEqual(["SUCCESS_NO_CHANGES_NEEDED"]);
  expect((await save(toSave("Cohort - 2031", { displayExtension: "Class" }))).results[0].wsGroup).toMatchObject({
    name: "Cohort - 2031",
    displayExtension: "Class",
  });
});

test("required groups, asked for over SOAP, give an intersection that the console explains", async ({ page }) => {
  await given(site, { "uni:staff": ["ada", "bo"], "uni:cryo": ["ada", "cy"] });
  const factor = (name) => ({ description: "", extension: "", name, uuid: "" });
  const detail = {
    attributeNames: "requireAlsoInGroups",
    attributeValues: "uni:staff",
    compositeType: "intersection",
    hasComposite: "T",
    leftGroup: factor("uni:staff"),
    rightGroup: factor("uni:cryo_systemOfRecord"),
    typeNames: "requireInGroups",
  };
  const request = {
    clientVersion: "v1_4_002",
    wsGroupToSaves: toSave("uni:cryo", { description: "\n   Staff only\n  ", displayExtension: "Cryo users", detail }),
    actAsSubjectLookup: { subjectId: "" },
    txType: "",
    includeGroupDetail: "T",
  };
  const answer = await ws.soap("groupSave", request);
  expect(answer.results[0].wsGroup).toMatchObject({
    description: "Staff only",
    detail: { rightGroup: { name: "uni:cryo_systemOfRecord" } },
  });
  expect(answer.text).toContain('<ns:return xsi:type="ns:WsGroupSaveResults"><ns:responseMetadata');
  expect(answer.text).toContain('<ns:typeOfGroup xsi:nil="true"/>');
  expect((await ws.soap("groupSave", request)).codes).toEqual(["SUCCESS_NO_CHANGES_NEEDED"]);
  expect(await members(site, "uni:cryo_systemOfRecord")).toEqual(["ada", "cy"]);

  await ws.json("AddMember", inGroup("uni:cryo_systemOfRecord", "bo"));
  await ws.json("DeleteMember", inGroup("uni:staff", "ada"));
  expect(await Promise.all(["ada", "bo", "cy"].map((name) => isIn("uni:cryo", name)))).toEqual([false, true, false]);

  await signIn(page, site);
  await open(page, "Cryo users");
  await button(page, "Why? Bo Test").click();
  await expect(page.getByRole("dialog")).toContainText("Cryo users (hand-kept)");
  await expect(page.getByRole("dialog")).toContainText("staff");
});

test("several required groups are chained, without the composite being spelled out", async () => {
  await given(site, { "req:a": ["ada", "bo"], "req:b": ["ada"], "req:all": ["ada", "bo"] });
  await save(
    toSave("req:all", {
      detail: {
        typeNames: ["requireInGroups"],
        attributeNames: ["requireAlsoInGroups"],
        attributeValues: ["req:b, req:a"],
      },
    }),
  );
  expect((await find("req:all")).detail.leftGroup.name).toBe("req:all_requireGroups1");
  expect([await isIn("req:all", "ada"), await isIn("req:all", "bo")]).toEqual([true, false]);
});

test("a copy takes each part unless told not to, and a number if its name is taken", async () => {
  await given(site, { "from:g": ["ada"], "from:parent": ["@from:g"], "to:seed": [] });
  await save(toSave("from:g", { detail: { typeNames: ["course"] } }));
  const grant = (groupName, subject) =>
    ws.json("AssignGrouperPrivilegesLite", { groupName, ...subject, privilegeName: "update", allowed: "T" });
  await grant("from:g", person("ada"));
  await grant("to:seed", { subjectIdentifier: "from:g" });
  const switches = [
    "copyListMembersOfGroup",
    "copyListGroupAsMember",
    "copyPrivilegesOfGroup",
    "copyGroupAsPrivilege",
    "copyAttributes",
  ];
  for (const [index, off] of [undefined, ...switches].entries()) {
    const values = Object.fromEntries(switches.map((each) => [each, String(each !== off)]));
    const answer = await ws.xml("GroupSave", {
      wsGroupToSaves: [toSave("from:g")],
      params: params({ moveOrCopy: "copy", moveOrCopyToStemName: "to", ...values }),
    });
    const name = index === 0 ? "to:g" : `to:g.${index + 1}`;
    expect([answer.codes, answer.results[0].wsGroup.name]).toEqual([["SUCCESS_INSERTED"], name]);
    const copied = [
      await isIn(name, "ada"),
      (await members(site, "from:parent")).includes(`@${name}`),
      "privilegeResults" in (await ws.json("GetGrouperPrivilegesLite", { groupName: name })),
      "privilegeResults" in (await ws.json("GetGrouperPrivilegesLite", { subjectIdentifier: name })),
      "typeNames" in (await find(name)).detail,
    ];
    expect(copied).toEqual(switches.map((each) => each !== off));
  }
});

test("a move keeps the uuid, and a move or a rename keeps the old name unless told not to", async () => {
  await given(site, { "m1:g": [], "m2:seed": [], "m3:seed": [] });
  const { uuid } = await find("m1:g");
  const [m2, m3] = (await ws.json("FindStems", { wsStemLookups: [{ stemName: "m2" }, { stemName: "m3" }] }))
    .stemResults;
  const move = async (values, name = undefined) =>
    (
      await save(
        { wsGroupLookup: name ? { groupName: name } : { uuid } },
        { params: params({ moveOrCopy: "move", ...values }) },
      )
    ).codes[0];
  expect(await move({ moveOrCopyToStemUuid: m2.uuid })).toBe("SUCCESS_INSERTED");
  expect(await move({ moveOrCopyToStemIdIndex: m3.idIndex, moveAssignAlternateName: "false" })).toBe(
    "SUCCESS_INSERTED",
  );
  await ws.xml("GroupSave", {
    wsGroupToSaves: [toSave("m3:g", { name: "m3:h" })],
    params: params({ renameAssignAlternateName: "false" }),
  });
  expect([await find("m1:g"), await find("m2:g"), await find("m3:g")]).toMatchObject([
    { uuid, name: "m3:h" },
    undefined,
    undefined,
  ]);

  expect(await move({})).toBe("INVALID_QUERY");
  expect(await move({ moveOrCopyToStemName: "m2", moveOrCopyToStemUuid: m2.uuid })).toBe("INVALID_QUERY");
  expect(await move({ moveOrCopy: "swap", moveOrCopyToStemName: "m2" })).toBe("INVALID_QUERY");
  expect(await move({ moveOrCopyToStemName: "m9" })).toBe("STEM_NOT_FOUND");
  expect(await move({ moveOrCopyToStemName: "m2" }, "m3:seed")).toBe("GROUP_ALREADY_EXISTS");
  const lite = {
    groupLookupName: "m3:h",
    paramName0: "moveOrCopy",
    paramValue0: "move",
    paramName1: "moveOrCopyToStemName",
    paramValue1: "m2",
  };
  expect((await ws.form("GroupSaveLite", lite)).wsGroup.name).toBe("m2:h");
});

test("acting as someone uses their rights, and History shows both names and the door", async ({ page }) => {
  await given(site, { "acts:mine": ["max:manager"], "acts:read": ["max"], "acts:hidden": [] });
  const items = ["mine", "read", "hidden", "new"].map((name) => toSave(`acts:${name}`, { description: "By Max" }));
  expect((await save(items, as("max"))).codes).toEqual([
    "SUCCESS_UPDATED",
    ...Array(3).fill("INSUFFICIENT_PRIVILEGES"),
  ]);
  for (const value of ["max@example.org", btoa("max@example.org")])
    expect((await ws.bare("DELETE", "groups/acts:read", { headers: { "X-Grouper-actAsSubjectId": value } })).http).toBe(
      403,
    );
  expect(await save(items, as("nobody"))).toMatchObject({ code: "EXCEPTION", results: undefined });
  expect(
    (
      await ws.json("FindGroups", {
        wsGroupLookups: [{ groupName: "acts:hidden" }],
        actAsSubjectLookup: { subjectId: "GrouperSystem" },
      })
    ).groupResults,
  ).toHaveLength(1);

  await signIn(page, site);
  await page.goto(`${site.url}/history`);
  const latest = page.getByRole("main").getByRole("listitem").first();
  await expect(latest).toContainText("Site Administrator, acting as Max Test");
  await expect(latest).toContainText("Grouper API");
});

test("1,000 saves are one change, and so are 10,000 members, and each can be undone", async () => {
  const people = Array.from({ length: 10_000 }, (_, index) => `p${index}`);
  const { changeId } = await given(site, { "bulk:everyone": people });
  const undo = async (id) =>
    (await (await site.request(`/api/muster/v1/changes/${id}/undo`, { method: "POST" })).json()).summary;
  const saved = await save(
    people.slice(0, 1000).map((name) => toSave(`bulk:${name}`, { detail: { typeNames: ["bulk"] } })),
  );
  expect(saved.codes).toEqual(Array(1000).fill("SUCCESS_INSERTED"));
  expect((await ws.json("AddMember", inGroup("bulk:p0", ...people))).codes).toEqual(Array(10_000).fill("SUCCESS"));
  expect((await ws.bare("GET", "groups/bulk:p0/members")).wsSubjects).toHaveLength(10_000);
  expect(await undo(changeId + 2)).toMatchObject({ membersRemoved: 10_000 });
  expect(await undo(changeId + 1)).toMatchObject({ groupsDeleted: 1000 });
});

test("SOAP has a WSDL, answers 1.1 in 1.1, and a request it cannot read with a Fault", async () => {
  const { definitions } = fromXml(await (await site.request(`${SOAP}_v2_5?wsdl`, { token: null })).text());
  expect(definitions.portType.operation).toHaveLength(8);
  const soap11 = "http://schemas.xmlsoap.org/soap/envelope/";
  const body = envelope("groupSaveLite", { clientVersion: "v1_3_000", groupName: "old-soap" }, soap11);
  const answer = await answerOf(await ws.post(`${SOAP}_v2_5`, "text/xml", body), fromSoap);
  expect([answer.code, answer.text.includes(soap11)]).toEqual(["SUCCESS", true]);
  const cut = await ws.post(SOAP, "application/soap+xml", body.slice(0, -20));
  expect(await answerOf(cut, (text) => fromSoap(text).Detail)).toMatchObject({
    http: 400,
    root: "WsRestResultProblem",
  });
});

test("what cannot be read is refused in Grouper's envelope", async () => {
  const good =
    "<WsRestGroupSaveLiteRequest><groupLookupName>bad</groupLookupName><groupName>bad</groupName></WsRestGroupSaveLiteRequest>";
  const query = "wsLiteObjectType=WsRestGroupSaveLiteRequest&groupName=bad";
  const huge = good.replace("bad", "x".repeat(17 * 2 ** 20));
  const refusals = [
    [/DOCTYPE/, "text/xml", `<!DOCTYPE a [<!ENTITY e "bad">]>${good}`],
    [/cut short/, "text/xml", good.slice(0, -5)],
    [/levels deep/, "text/xml", "<a>".repeat(5000) + "</a>".repeat(5000)],
    [/larger than/, "text/xml", huge, "groups", 413],
    [/larger than/, "text/xml", new Blob([huge]).stream(), "groups", 413],
    [/UTF-8/, "text/xml", Buffer.from(good.replace("bad", "é"), "latin1")],
    [/different values/, "text/xml", good, "groups/other"],
    [/cannot be sent to/, "text/xml", good, "stems"],
    [/cut short/, "application/json", '{"WsRestGroupSaveRequest":{'],
    [/levels deep/, "application/json", `{"WsRestGroupSaveRequest":{"a":${"[".repeat(5000)}${"]".repeat(5000)}}}`],
    [/NUL/, "application/json", '{"WsRestFindGroupsLiteRequest":{"groupName":"\\u0000"}}'],
    [/not supported/, "application/json", '{"WsRestconstructorRequest":{}}'],
    [/Content-Type/, "text/plain", "{}"],
  ];
  for (const [message, type, body, path = "groups", http = 400] of refusals)
    expect(
      await answerOf(
        await ws.post(`${REST}/${path}`, type, body, { duplex: "half" }),
        type === "text/xml" ? fromXml : JSON.parse,
      ),
    ).toMatchObject({
      http,
      root: "WsRestResultProblem",
      code: "INVALID_QUERY",
      message: expect.stringMatching(message),
    });
  expect((await answerOf(await site.request("/grouper-ws/servicesRest/four/groups/a/members"))).message).toMatch(
    /client version/,
  );
  expect((await ws.bare("GET", `groups/bad?${query}`)).message).toMatch(/with GET/);
  expect(
    (await ws.bare("POST", `groups/bad?${query}`, { headers: { "sec-fetch-site": "cross-site" } })).message,
  ).toMatch(/another site/);
  expect((await site.request(`${REST}/groups/bad?${query}`, { method: "PUT", token: null })).status).toBe(401);
  expect(await find("bad")).toBeUndefined();

  const sent = await answerOf(
    await site.request(`/grouper-ws/servicesRest/xml/2.5.0//groups/bad/?${query}&colour=red`, { method: "PUT" }),
    fromXml,
  );
  expect(sent).toMatchObject({
    http: 201,
    root: "WsGroupSaveLiteResult",
    responseMetadata: { resultWarnings: "Ignored: colour" },
  });
});
