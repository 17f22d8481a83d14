import { SaxesParser } from "saxes";
import { expect } from "./site";

export const REST = "/grouper-ws/servicesRest/v4_0_000";
export const SOAP = "/grouper-ws/services/GrouperService";
const SOAP_12 = "http://www.w3.org/2003/05/soap-envelope";

export async function answerOf(response, parse = JSON.parse) {
  const text = await response.text();
  const [[root, body]] = Object.entries(parse(text));
  const code = body.resultMetadata.resultCode;
  expect(response.headers.get("x-grouper-resultcode")).toBe(code);
  expect(response.headers.get("x-grouper-success")).toBe(body.resultMetadata.success);
  const results = body.results && [body.results.WsGroupSaveResult ?? body.results].flat();
  const codes = results?.map((result) => result.resultMetadata.resultCode);
  return {
    ...body,
    http: response.status,
    root,
    code,
    message: body.resultMetadata.resultMessage,
    results,
    codes,
    text,
  };
}

/** Leaves out what is nil. An element that repeats becomes a list. */
export function fromXml(text) {
  const open = [{ fields: {}, text: "" }];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", () => open.push({ fields: {}, text: "" }));
  parser.on("text", (more) => {
    open.at(-1).text += more;
  });
  parser.on("closetag", ({ local, attributes }) => {
    const { fields, text } = open.pop();
    const value = Object.keys(fields).length > 0 ? fields : text;
    const parent = open.at(-1).fields;
    if (!attributes["xsi:nil"]) parent[local] = local in parent ? [parent[local], value].flat() : value;
  });
  parser.write(text).close();
  return open[0].fields;
}

export const fromSoap = (text) => Object.values(fromXml(text).Envelope.Body)[0];

const escapeText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const ITEM_TYPES = { wsGroupToSaves: "WsGroupToSave", params: "WsParam", subjectLookups: "WsSubjectLookup" };

function toXml(name, value, soap = false) {
  const inner = (tag, each) => toXml(tag, each, soap);
  if (Array.isArray(value) && soap) return value.map((each) => inner(name, each)).join("");
  const content = Array.isArray(value)
    ? value.map((each) => inner(ITEM_TYPES[name] ?? "string", each))
    : typeof value === "string"
      ? [escapeText(value)]
      : Object.entries(value).map(([field, each]) => (each === undefined ? "" : inner(field, each)));
  const tag = soap ? `g:${name}` : name;
  return `<${tag}>${content.join("")}</${tag}>`;
}

export const envelope = (operation, fields, version = SOAP_12) =>
  `<e:Envelope xmlns:e="${version}" xmlns:g="http://soap.ws.grouper.middleware.internet2.edu/xsd"><e:Body>${toXml(operation, fields, true)}</e:Body></e:Envelope>`;

const RESOURCES = {
  Stem: "stems",
  Privileges: "grouperPrivileges",
  Memberships: "memberships",
  GetGroups: "subjects",
  Subjects: "subjects",
};

export function grouperClient(site) {
  const post = (path, type, body, { headers = {}, ...init } = {}) =>
    site.request(path, { method: "POST", body, headers: { "content-type": type, ...headers }, ...init });
  const pathFor = (type) =>
    `${REST}/${Object.entries(RESOURCES).find(([word]) => type.includes(word))?.[1] ?? "groups"}`;
  return {
    post,
    json: async (type, fields, { path = pathFor(type), ...init } = {}) =>
      answerOf(await post(path, "text/x-json", JSON.stringify({ [`WsRest${type}Request`]: fields }), init)),
    xml: async (type, fields) =>
      answerOf(await post(pathFor(type), "text/xml", toXml(`WsRest${type}Request`, fields)), fromXml),
    form: async (type, fields) =>
      answerOf(
        await post(
          pathFor(type),
          "application/x-www-form-urlencoded",
          new URLSearchParams({ wsLiteObjectType: `WsRest${type}Request`, ...fields }).toString(),
        ),
      ),
    soap: async (operation, fields) =>
      answerOf(
        await post(SOAP, "application/soap+xml", envelope(operation, { clientVersion: "v2_5_000", ...fields })),
        fromSoap,
      ),
    bare: async (method, path, init = {}) => answerOf(await site.request(`${REST}/${path}`, { method, ...init })),
  };
}

export const toSave = (name, wsGroup = {}, more = {}) => ({
  wsGroupLookup: { groupName: name },
  wsGroup: { name, ...wsGroup },
  ...more,
});
export const params = (values) => Object.entries(values).map(([paramName, paramValue]) => ({ paramName, paramValue }));
export const person = (name) => ({ subjectId: `${name}@example.org` });
export const as = (name) => ({ actAsSubjectLookup: person(name) });
export const inGroup = (groupName, ...names) => ({ wsGroupLookup: { groupName }, subjectLookups: names.map(person) });

/** People by the first part of their address, and groups by name, sorted. */
export const who = (subjects = []) =>
  subjects.map(({ id, sourceId, name }) => (sourceId === "muster" ? id.split("@")[0] : `@${name}`)).sort();
export const names = (found = []) => found.map(({ name }) => name);
