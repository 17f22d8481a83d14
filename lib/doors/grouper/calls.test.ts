import { expect, inject, test } from "vitest";
import { connect, disconnect } from "@/db/connection";
import { grouperAsSysadmin, subject } from "@/lib/testing/grouper";
import { expectManualToList } from "@/lib/testing/manual";
import { everything, given, members, withSite } from "@/lib/testing/site";
import { DECLARED } from "./declared/calls";
import { EVERY_CALL, STATUS } from "./declared/declare";
import { serveGrouper } from "./serve";
import { SOAP_CALLS, SOAP_TYPES } from "./soap-types";
import { contentOf, parseXml } from "./xml";

withSite();

const bothForms = (declared) => declared.flatMap(({ batch, lite }) => [batch, lite]);
const CALLS = bothForms(
  Object.keys(DECLARED)
    .sort()
    .map((name) => DECLARED[name]),
);

test("the manual lists every call", () => {
  expectManualToList("docs/grouper.md", [...bothForms([EVERY_CALL]), ...CALLS, STATUS]);
});

test("every refused parameter is refused by name, and nothing is written", async () => {
  const ws = await grouperAsSysadmin();
  const before = await everything();
  for (const { name, refused } of CALLS)
    for (const parameter of Object.keys(refused)) {
      const fields = parameter.split(".").reduceRight((value, key) => ({ [key]: value }), "x");
      expect(await ws(name.slice("WsRest".length, -"Request".length), fields), name).toMatchObject({
        http: 400,
        resultMetadata: { resultMessage: expect.stringContaining(`cannot honour ${parameter},`) },
      });
    }
  expect(await everything()).toEqual(before);
});

test("a refused parameter that asks for nothing passes", async () => {
  const ws = await grouperAsSysadmin();
  const idle = { pageIsCursor: false, serviceLookup: {}, membershipIds: [], wsOwnerStemLookups: [{ stemName: "" }] };
  expect((await ws("GetMemberships", { wsSubjectLookups: [subject("sys")], ...idle })).http).toBe(200);
});

test("the WSDL has each SOAP operation, with the parameters that its REST request declares", async () => {
  const wsdl = await (
    await serveGrouper(new Request("http://localhost/grouper-ws/services/GrouperService?wsdl"))
  ).text();
  for (const [operation, name] of SOAP_CALLS) {
    const form = operation.endsWith("Lite") ? "lite" : "batch";
    const declared = [DECLARED[name][form], EVERY_CALL[form]]
      .flatMap(({ honoured, harmless, refused }) => [...honoured, ...Object.keys({ ...harmless, ...refused })])
      .filter((each) => !each.includes("."));
    expect(
      SOAP_TYPES.get(operation)
        .map((field) => field.name)
        .sort(),
    ).toEqual(declared.sort());
    expect(wsdl).toContain(`soapAction="urn:${operation}"`);
  }
  for (const [, type] of wsdl.matchAll(/type="ns:(Ws\w+)"/g)) expect(wsdl).toContain(`complexType name="${type}"`);
});

test("SOAP adds, checks, lists, finds and removes", async () => {
  await given({ "bio:lab": [], other: ["ada", "bo"] });
  const ws = await grouperAsSysadmin();
  const send = (operation, inside) =>
    ws.send(
      "services/GrouperService_v2_5",
      "application/soap+xml",
      `<e:Envelope xmlns:e="http://www.w3.org/2003/05/soap-envelope"><e:Body><${operation} xmlns="urn:g">
        <clientVersion>v2_5_000</clientVersion><actAsSubjectLookup><subjectId/></actAsSubjectLookup>${inside}</${operation}></e:Body></e:Envelope>`,
    );
  const soap = async (operation, inside) => {
    const response = await send(operation, inside);
    const text = await response.text();
    expect([response.status, response.headers.get("x-grouper-success")], text).toEqual([200, "T"]);
    expect(text).toContain(`<ns:return xsi:type="ns:Ws${SOAP_CALLS.get(operation)}Results">`);
    return contentOf(await parseXml(text)).Body[`${operation}Response`].return;
  };
  const lab = "<wsGroupLookup><groupName>bio:lab</groupName></wsGroupLookup>";
  const [ada, bo] = ["ada", "bo"].map(
    (name) => `<subjectLookups><subjectId>${name}@example.org</subjectId></subjectLookups>`,
  );
  const codes = ({ results }) => results.map(({ resultMetadata }) => resultMetadata.resultCode);

  const added = await soap("addMember", lab + ada + bo);
  expect([added.wsGroupAssigned.name, ...codes(added)]).toEqual(["bio:lab", "SUCCESS", "SUCCESS"]);
  const listed = await soap(
    "getMembers",
    `${lab.replaceAll("Lookup", "Lookups")}<subjectAttributeNames>mail</subjectAttributeNames>`,
  );
  expect(listed.results.wsSubjects.map((each) => each.attributeValues)).toEqual(["ada@example.org", "bo@example.org"]);
  expect((await soap("getGroups", ada)).results.wsGroups.map(({ name }) => name)).toEqual(["bio:lab", "other"]);
  expect((await soap("deleteMember", lab + bo)).results.wsSubject.id).toBe("bo@example.org");
  expect(codes(await soap("hasMember", lab + ada + bo))).toEqual(["IS_MEMBER", "IS_NOT_MEMBER"]);
  expect(await members("bio:lab")).toEqual(["ada"]);
  const filter = (more) =>
    `<wsQueryFilter><groupName>lab</groupName><queryFilterType>FIND_BY_GROUP_NAME_APPROXIMATE</queryFilterType>${more}</wsQueryFilter>`;
  const found = await soap("findGroups", `${filter("<queryTerm/>")}<wsGroupLookups><groupName/></wsGroupLookups>`);
  expect(found.groupResults.name).toBe("bio:lab");

  const refused = await send("findGroups", filter("<queryTerm>lab</queryTerm>"));
  expect([refused.status, await refused.text()]).toEqual([400, expect.stringMatching(/Fault.*queryTerm/)]);
  const before = await everything();
  const missing = await send("addMember", lab.replace("lab", "gone") + bo);
  expect([missing.status, missing.headers.get("x-grouper-resultCode")]).toEqual([200, "GROUP_NOT_FOUND"]);
  expect(await everything()).toEqual(before);
});

test("the status page needs no credentials", async () => {
  const status = async (type) => {
    const response = await serveGrouper(new Request(`http://localhost/grouper-ws/status?diagnosticType=${type}`));
    return [response.status, /<h1>(.*)<\/h1>/.exec(await response.text())[1]];
  };
  for (const type of ["trivial", "db", "sources", "daemonJobsOnly", "all"])
    expect(await status(type)).toEqual([200, "Grouper status SUCCESS"]);
  expect(await status("other")).toEqual([500, "Grouper status invalid request!"]);
  await disconnect();
  connect(inject("postgresUrl").replace(/\/\w*$/, "/no_such_database"));
  expect(await status("db")).toEqual([500, "Grouper status error!"]);
  expect(await status("trivial")).toEqual([200, "Grouper status SUCCESS"]);
});
