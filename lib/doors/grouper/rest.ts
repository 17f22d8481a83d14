// REST's encodings: JSON, XML, and a form or a query.
import { isDue, pause } from "@/lib/base/pacing";
import { BODY_LIMITS, formIn, jsonIn } from "@/lib/files/http/exchange";
import { mediaTypeOf } from "./body";
import type { Codec, Reply } from "./codec";
import { type Fields, isFields, TOO_DEEP, tidyFields } from "./fields";
import { type RequestObject, route } from "./route";
import { invalid, type Wire } from "./status";
import { contentOf, escapeXml, parseXml, XML_DECLARATION } from "./xml";

const ENCODINGS = new Map([
  ["application/json", "json"],
  ["text/x-json", "json"],
  ["application/xml", "xml"],
  ["text/xml", "xml"],
  ["application/x-www-form-urlencoded", "form"],
  ["", "form"],
]);

/** `segments` follow `servicesRest`. */
export function restCodec(request: Request, segments: string[]): Codec {
  const encoding = ENCODINGS.get(mediaTypeOf(request));
  const format = /^(json|xml)$/i.test(segments[0] ?? "") ? segments[0]?.toLowerCase() : undefined;
  return {
    async read(body) {
      const object =
        (body.trim() ? await fromBody(body, encoding) : undefined) ?? fromForm(new URL(request.url).searchParams);
      return route(request.method, segments.slice(format ? 1 : 0), object);
    },
    write: (reply) =>
      (format ?? encoding) === "xml"
        ? { body: restXml(reply, XML_DECLARATION), type: "application/xml", http: reply.http }
        : {
            body: jsonPieces({ [reply.root]: reply.wire }, 4),
            type: "application/json",
            http: reply.http,
          },
  };
}

async function fromBody(body: string, encoding: string | undefined): Promise<RequestObject | undefined> {
  if (encoding === "json") return fromJson(body);
  if (encoding === "xml") {
    const root = await parseXml(body);
    const content = root.children.length > 0 ? contentOf(root) : {};
    if (isDue()) await pause();
    return objectOf(root.name, content);
  }
  if (!encoding || /^\s*[{<]/.test(body))
    invalid(
      "Send the Content-Type application/json, application/xml or, for a form, application/x-www-form-urlencoded.",
    );
  return fromForm(formIn(body));
}

async function fromJson(body: string): Promise<RequestObject> {
  const value = await jsonIn(body, { ...BODY_LIMITS, refuseTooDeep: () => invalid(TOO_DEEP) });
  if (value === undefined) invalid("The JSON is cut short or not well formed.");
  const [only, second] = isFields(value) ? Object.entries(value) : [];
  return only && !second ? objectOf(...only) : invalid("The JSON must have one key, which names the request's type.");
}

function fromForm(form: URLSearchParams): RequestObject | undefined {
  const { wsLiteObjectType: type, ...fields }: Fields = Object.fromEntries(form);
  if (typeof type !== "string" || !type) return undefined;
  if (!type.endsWith("LiteRequest")) invalid("A form or a query can hold only a Lite request.");
  return { ...objectOf(type, fields), formKeys: Object.keys(fields) };
}

function objectOf(type: string, fields: unknown): RequestObject {
  return isFields(fields) ? { type, fields: tidyFields(fields) } : invalid(`${type} must be an object.`);
}

function withoutEmptyLists(field: string, value: unknown): unknown {
  return Array.isArray(value) && value.length === 0 && field !== "stemResults" ? undefined : value;
}

const ITEM_TYPES: Record<string, string> = {
  groupResults: "WsGroup",
  wsGroups: "WsGroup",
  stemResults: "WsStem",
  wsSubjects: "WsSubject",
  wsMemberships: "WsMembership",
  privilegeResults: "WsGrouperPrivilegeResult",
  wsAuditEntries: "WsAuditEntry",
  auditEntryColumns: "WsAuditEntryColumn",
  wsAttributeAssignResults: "WsAssignAttributeResult",
  wsAttributeAssigns: "WsAttributeAssign",
  wsAttributeAssignValues: "WsAttributeAssignValue",
  wsAttributeDefNames: "WsAttributeDefName",
  wsAttributeDefs: "WsAttributeDef",
};

export function* restXml({ root, wire }: Reply, prologue = ""): Generator<string> {
  function* element(name: string, value: Wire[string]): Generator<string> {
    if (value === undefined || withoutEmptyLists(name, value) === undefined) return;
    if (typeof value === "string") return yield `<${name}>${escapeXml(value)}</${name}>`;
    // The items of `WsGroupSaveResults` are each a `WsGroupSaveResult`, and so on.
    const itemType = name === "results" ? root.slice(0, -1) : (ITEM_TYPES[name] ?? "string");
    yield `<${name}>`;
    if (Array.isArray(value)) for (const item of value) yield* element(itemType, item);
    else for (const field in value) yield* element(field, value[field]);
    yield `</${name}>`;
  }
  yield prologue;
  yield* element(root, wire);
}

/** Every long list lies within this many `levels` of the top. */
function* jsonPieces(value: Wire[string], levels: number): Generator<string> {
  if (typeof value !== "object" || levels < 0) return yield JSON.stringify(value, withoutEmptyLists);
  const isList = Array.isArray(value);
  let mark = "";
  yield isList ? "[" : "{";
  for (const [field, each] of Object.entries(value)) {
    if (withoutEmptyLists(field, each) === undefined) continue;
    yield isList ? mark : `${mark}${JSON.stringify(field)}:`;
    yield* jsonPieces(each, isList && value.length > 100 ? -1 : levels - 1);
    mark = ",";
  }
  yield isList ? "]" : "}";
}
