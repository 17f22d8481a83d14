// What the doors say of a group outside its own dates.
import { expect, test } from "vitest";
import { createToken } from "@/lib/auth/tokens";
import { serveApi } from "@/lib/doors/api/serve";
import { serveGrouper } from "@/lib/doors/grouper/serve";
import { answerLabkey } from "@/lib/doors/labkey/answer";
import { answerOracle } from "@/lib/doors/oracle/answer";
import { answerRspace } from "@/lib/doors/rspace/answer";
import { serveOdm } from "@/lib/doors/scim/odm";
import { serveScim } from "@/lib/doors/scim/standard";
import { accessOf, editGroup, everything, given, idOf, must, newPerson, root, withSite } from "@/lib/testing/site";

withSite();

const [PAST, FUTURE] = ["2001/02/03 04:05:06.789", "2090/02/03 04:05:06.789"];

async function clients() {
  await must(root, newPerson("sys", { siteRole: "sysadmin" }));
  const token = await createToken(await accessOf("sys"), { name: "script", readOnly: false });
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  const client =
    (serve, base) =>
    async (path, body, method = body ? "POST" : "GET") => {
      const init = { method, headers, body: body && JSON.stringify(body) };
      const response = await serve(new Request(`http://localhost${base}${path}`, init));
      return { ...(await response.json()), http: response.status };
    };
  const rest = client(serveGrouper, "/grouper-ws/servicesRest/v4_0_000");
  const grouper = async (name, fields, path = "/groups") => {
    const { http, ...body } = await rest(path, { [`WsRest${name}Request`]: fields });
    return { ...Object.values(body)[0], http };
  };
  return {
    grouper,
    save: (name, times) =>
      grouper("GroupSave", { wsGroupToSaves: [{ wsGroupLookup: { groupName: name }, wsGroup: { name, ...times } }] }),
    api: client(serveApi, "/api/muster/v1"),
    scim: client(serveScim, "/scim/v2"),
    odm: client(serveOdm, "/api/v1/scim"),
    labkey: client(answerLabkey, "/labkey"),
    rspace: client(answerRspace, "/api/v1"),
    oracle: client(answerOracle, "/interop/rest/security"),
  };
}

test.each([{ disabledTime: PAST }, { enabledTime: FUTURE }])(
  "a group saved with %o has no members at any door, until its dates are cleared",
  async (times) => {
    await given({ course: ["bo"], all: ["@course"] });
    const { grouper, save, api, scim, odm, labkey, rspace, oracle } = await clients();
    const [id, { uuid }, bo] = [await idOf("course"), await api("/groups/course"), await api("/people/bo@example.org")];
    const lookups = (groupName) => ({ wsGroupLookups: [{ groupName }] });
    const [BO, COURSE] = [/bo@example\.org/, /course/];
    const reads = {
      effective: [() => api("/groups/course/members?effective=true"), BO],
      check: [() => api("/check?group=all&member=bo@example.org"), /"member":true/],
      scimGroup: [() => scim(`/Groups/${uuid}`), BO],
      scimUser: [() => scim(`/Users/${bo.uuid}`), COURSE],
      scimByMember: [() => scim(`/Groups?filter=members.value eq "${bo.uuid}"`), COURSE],
      scimByGroup: [() => scim(`/Users?filter=groups.value eq "${uuid}"`), BO],
      odm: [() => odm("/Groups"), BO],
      labkey: [() => labkey(`/user-getUsers.api?groupId=${id}`), BO],
      rspace: [() => rspace(`/groups/${id}`), BO],
      oracle: [() => oracle("/v1/groups/list", { groupname: "course", members: true }), BO],
      getMembers: [() => grouper("GetMembers", lookups("course")), BO],
      getMembersAbove: [() => grouper("GetMembers", lookups("all")), BO],
      getGroups: [
        () => grouper("GetGroups", { subjectLookups: [{ subjectIdentifier: "bo@example.org" }] }, "/subjects"),
        COURSE,
      ],
    };
    const expectMember = async (isMember) => {
      for (const [name, [read, sign]] of Object.entries(reads)) {
        const answer = await read();
        expect([answer.http < 300, sign.test(JSON.stringify(answer))], name).toEqual([true, isMember]);
      }
    };

    await expectMember(true);
    expect((await save("course", times)).results[0].wsGroup).toMatchObject({ enabled: "F", ...times });
    await expectMember(false);
    expect((await save("course", {})).results[0].wsGroup).toMatchObject({ enabled: "F", ...times });
    const disabled = await grouper("GetMemberships", { ...lookups("course"), enabled: "F" }, "/memberships");
    expect(disabled.wsMemberships).toMatchObject([{ enabled: "F" }]);
    expect((await api("/groups/course/members")).items).toMatchObject([{ person: "bo@example.org" }]);
    expect((await api("/groups/course", { starts: null, ends: null }, "PATCH")).http).toBe(200);
    await expectMember(true);
  },
);

test("findGroups obeys enabled, in each side of a joined filter too", async () => {
  await given({ "s:ended": [], "s:later": [], "s:now": [], "s:plain": [] });
  await must(
    root,
    editGroup("s:ended", { ends: "2001-01-01" }),
    editGroup("s:later", { starts: "2090-01-01" }),
    editGroup("s:now", { starts: "2001-01-01", ends: "2090-01-01" }),
  );
  const { grouper } = await clients();
  const found = async (fields, name = "FindGroups") =>
    ((await grouper(name, fields)).groupResults ?? []).map(({ extension, enabled }) => `${extension} ${enabled}`);
  const inStem = (enabled) => ({ queryFilterType: "FIND_BY_STEM_NAME", stemName: "s", enabled });
  const either = (left, right, enabled) => ({
    queryFilterType: "OR",
    queryFilter0: inStem(left),
    queryFilter1: inStem(right),
    enabled,
  });
  const [on, off] = [
    ["now T", "plain T"],
    ["ended F", "later F"],
  ];
  for (const [wsQueryFilter, expected] of [
    [inStem(), on],
    [inStem("T"), on],
    [inStem("F"), off],
    [inStem("A"), [...off, ...on]],
    [either(undefined, undefined, "F"), off],
    [either("F", undefined), [...off, ...on]],
  ])
    expect(await found({ wsQueryFilter }), JSON.stringify(wsQueryFilter)).toEqual(expected);
  expect(await found(inStem("F"), "FindGroupsLite")).toEqual(off);
  expect(await found({ wsGroupLookups: [{ groupName: "s:ended" }] })).toEqual(["ended F"]);
  expect((await grouper("FindGroups", { wsQueryFilter: inStem("maybe") })).http).toBe(400);
});

test("dates that are no dates, or out of order, are refused and nothing is written", async () => {
  await given({ course: ["bo"] });
  const { save, api } = await clients();
  await api("/groups/course");
  const before = await everything();
  for (const times of [{ disabledTime: "soon" }, { enabledTime: FUTURE, disabledTime: PAST }])
    expect((await save("course", times)).results[0].resultMetadata.resultCode).toBe("INVALID_QUERY");
  for (const [body, code] of [
    [{ ends: "soon" }, "date.invalid"],
    [{ starts: "2090-01-02", ends: "2090-01-01" }, "date.groupOrder"],
  ]) {
    const answer = await api("/groups/course", body, "PATCH");
    expect([answer.http, JSON.stringify(answer)]).toEqual([422, expect.stringContaining(code)]);
  }
  expect(await everything()).toEqual(before);
});
