// The parts from which the calls' parameters are declared.
import type { DeclaredCall } from "@/lib/files/http/calls";

/** Names are written with spaces between them. Those that share a reason share a key. */
type Parameters = { takes?: string; harmless?: Record<string, string>; refused?: DeclaredCall["refused"] };

/** What both forms of a request have, and what only the batch or only the Lite one has. */
type Forms = Parameters & { does: string; batch?: Parameters; lite?: Parameters };

export type Declared = Record<"batch" | "lite", DeclaredCall>;

const namesIn = (text = ""): string[] => text.split(/\s+/).filter(Boolean);

function oneByOne<Value>(shared: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(shared).flatMap(([names, value]) => namesIn(names).map((name) => [name, value])),
  );
}

function callOf(name: string, does: string, ...parts: Parameters[]): DeclaredCall {
  return {
    name,
    does,
    honoured: parts.flatMap(({ takes }) => namesIn(takes)),
    harmless: oneByOne(Object.assign({}, ...parts.map(({ harmless }) => harmless))),
    refused: oneByOne(Object.assign({}, ...parts.map(({ refused }) => refused))),
  };
}

export function declare(name: string, { does, batch = {}, lite = {}, ...both }: Forms): Declared {
  return {
    batch: callOf(`WsRest${name}Request`, does, batch, both),
    lite: callOf(`WsRest${name}LiteRequest`, "Its Lite form.", lite, both),
  };
}

export const EVERY_CALL = declare("…", {
  does: "What every request may have. Only the two saves have anything to read from `params`.",
  takes: "clientVersion",
  batch: { takes: "actAsSubjectLookup params" },
  lite: {
    takes: "actAsSubjectId actAsSubjectIdentifier actAsSubjectSourceId paramName0 paramValue0 paramName1 paramValue1",
  },
});

export const STATUS = callOf("GET /grouper-ws/status", "Says whether Muster is up, without credentials.", {
  takes: "diagnosticType",
  harmless: { "includeOnly exclude": "They choose among checks, and Muster has one: that the database answers." },
});

/** A Lite request with a form's field that is not among these is answered with a warning. */
export function isDeclared({ lite }: Declared, field: string): boolean {
  return [lite, EVERY_CALL.lite].some(
    ({ honoured, harmless = {}, refused = {} }) =>
      honoured.includes(field) || Object.hasOwn(harmless, field) || Object.hasOwn(refused, field),
  );
}

/** The same names, inside an object or the items of a list. */
export const within = (parent: string, names: string): string =>
  namesIn(names)
    .map((name) => `${parent}.${name}`)
    .join(" ");

export const GROUP = "groupName groupUuid";
export const STEM = "stemName stemUuid";
export const SUBJECT = "subjectId subjectIdentifier subjectSourceId";
export const DETAILS = "includeGroupDetail includeSubjectDetail subjectAttributeNames";
export const PAGES = "pageSize pageNumber sortString ascending";
export const CURSOR = "pageIsCursor pageLastCursorField pageCursorFieldIncludesLastRetrieved";
export const CURSOR_TYPE = "The type follows from `sortString`.";
export const OFF = ["F", "false"];

export const NO_CURSOR: Parameters = {
  harmless: { "pageLastCursorFieldType pageCursorFieldIncludesLastRetrieved": "They only describe a cursor." },
  refused: {
    pageIsCursor: { why: "Page this list with pageNumber.", unless: OFF },
    pageLastCursorField: { why: "Page this list with pageNumber." },
  },
};
