// From a REST path, a method and perhaps a request object, to an operation and its fields.

import { Text } from "@/lib/base/lenient";
import { pathKey } from "@/lib/model/folder";
import type { Asked } from "./codec";
import { DECLARED, type OperationName } from "./declared/calls";
import { isDeclared } from "./declared/declare";
import { type Fields, isFields, tidyFields, versionFrom } from "./fields";
import { isOperation, OPERATIONS } from "./operations";
import { invalid } from "./status";

/** `formKeys` are all that a form or a query had, blank or not. */
export type RequestObject = { type: string; fields: Fields; formKeys?: string[] };

/** What a method means on each shape of path, when no request object says. */
const WITHOUT_OBJECT: Record<string, OperationName> = {
  "DELETE groups/*": "GroupDelete",
  "DELETE stems/*": "StemDelete",
  "PUT groups/*/members/*": "AddMember",
  "DELETE groups/*/members/*": "DeleteMember",
  "GET groups/*/members/*": "HasMember",
  "GET groups/*/members": "GetMembers",
  "GET groups/*/memberships": "GetMemberships",
  "GET subjects/*": "GetSubjects",
  "GET subjects/*/groups": "GetGroups",
  "GET subjects/*/memberships": "GetMemberships",
};

export function route(method: string, [versionText, ...path]: string[], object: RequestObject | undefined): Asked {
  const version = versionFrom(versionText);
  const { shape, named } = readPath(path);
  const [, type = "", lite] = object ? (/^WsRest(\w+?)(Lite)?Request$/.exec(object.type) ?? []) : [];
  const name = object ? type : (WITHOUT_OBJECT[`${method === "HEAD" ? "GET" : method} ${shape}`] ?? "");
  if (!isOperation(name))
    return invalid(
      object
        ? `The request type ${object.type} is not supported.`
        : `${method} on '${path.join("/")}' needs a request object, or is not supported.`,
    );
  if (!OPERATIONS[name].paths.includes(shape)) invalid(`${object?.type} cannot be sent to '${path.join("/")}'.`);
  const fields = object?.fields ?? {};
  const isLite = !object || !!lite;
  const unknown = object?.formKeys?.filter((key) => !isDeclared(DECLARED[name], key)) ?? [];
  return {
    name,
    lite: isLite,
    version,
    warning: unknown.length > 0 ? `Ignored: ${unknown.join(", ")}` : undefined,
    fields: isLite ? intoLite(name, fields, named) : intoBatch(name, fields, named),
  };
}

/** `shape` has a star for each name, and `named` the names as a Lite request's fields. */
function readPath([resource = "", ...rest]: string[]): { shape: string; named: Fields } {
  const shape = [resource];
  const named: Fields = {};
  const takeSubject = (): void => {
    if (rest[0] === "sources" && rest.length > 2) named.subjectSourceId = rest.splice(0, 2)[1];
    const field = /^subjectId(entifier)?$/.test(rest[0] ?? "") && rest.length > 1 ? rest.shift() : undefined;
    named[field ?? "subjectId"] = rest.shift();
    shape.push("*");
  };
  if (rest.length > 0 && resource === "subjects") takeSubject();
  else if (rest.length > 0) {
    named[resource === "stems" ? "stemName" : "groupName"] = rest.shift();
    shape.push("*", ...rest.splice(0, 1));
    if (rest.length > 0) takeSubject();
  }
  return { shape: [...shape, ...rest].join("/"), named: tidyFields(named) };
}

function agreeing(fields: Fields, named: Fields): Fields {
  for (const [name, value] of Object.entries(named))
    if (name in fields && pathKey(Text.safeParse(fields[name]).data ?? "") !== pathKey(String(value)))
      invalid(`The address and the request give different values for ${name}.`);
  return { ...named, ...fields };
}

/** In a save, the address says which one to save, and the request may rename it. */
function intoLite(name: OperationName, fields: Fields, named: Fields): Fields {
  if (name === "GroupSave") return agreeing(fields, tidyFields({ groupLookupName: named.groupName }));
  if (name === "StemSave") return agreeing(fields, tidyFields({ stemLookupName: named.stemName }));
  return agreeing(fields, named);
}

function intoBatch(name: OperationName, fields: Fields, { groupName, stemName, ...subject }: Fields): Fields {
  if (name === "GroupSave" || name === "StemSave") return fields;
  const merged = { ...fields };
  const merge = (field: string, named: Fields): void => {
    const lookups = [fields[field] ?? {}].flat().map((lookup) => (isFields(lookup) ? agreeing(lookup, named) : lookup));
    merged[field] = field.endsWith("s") ? lookups : lookups[0];
  };
  if (groupName) merge(name.endsWith("Member") ? "wsGroupLookup" : "wsGroupLookups", { groupName });
  if (stemName) merge("wsStemLookups", { stemName });
  if (Object.keys(subject).length > 0)
    merge(name === "GetSubjects" || name === "GetMemberships" ? "wsSubjectLookups" : "subjectLookups", subject);
  return merged;
}
