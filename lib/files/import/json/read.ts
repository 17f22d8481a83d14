import { isObject } from "@/lib/base/json";
import { isDue, pause } from "@/lib/base/pacing";
import { listed, quoted } from "@/lib/base/words";
import type { ReadOptions } from "@/lib/files/import/options";
import type { Notice, ParsedFile, Part } from "@/lib/files/import/parsed";
import { NOT_KNOWN } from "@/lib/files/import/parsed";
import { Roster } from "@/lib/files/import/roster";
import { notice } from "@/lib/files/import/table/doubts";
import { readTable } from "@/lib/files/import/table/read";
import { reason, refuse } from "@/lib/model/problems";
import { signOfMore } from "./entries";
import { keycloakRealm } from "./keycloak";
import { keysOf } from "./keys";
import { asLldap } from "./lldap";
import { musterDocument } from "./muster";
import type { ParsedJson } from "./parse";
import { peribolosTeams } from "./peribolos";
import { scimResources } from "./scim";
import type { JsonObject, JsonShape } from "./shape";
import { jsonTable } from "./table";
import { grouperGroupSave, labkeyBulkUpdate, oracleAddGroups, rspaceRequests } from "./vendors";

const SHAPES: JsonShape[] = [
  musterDocument,
  scimResources,
  keycloakRealm,
  peribolosTeams,
  grouperGroupSave,
  oracleAddGroups,
  rspaceRequests,
  labkeyBulkUpdate,
];

async function shapeOf(bodies: JsonObject[]): Promise<JsonShape | undefined> {
  for (const shape of SHAPES) {
    let matched = 0;
    for (const body of bodies) {
      if (!shape.matches(body)) break;
      matched++;
      if (isDue()) await pause();
    }
    if (matched === bodies.length) return shape;
  }
  return undefined;
}

export async function readJson({ value, isLines }: ParsedJson, options: ReadOptions): Promise<ParsedFile> {
  const bodies = (Array.isArray(value) ? (value as unknown[]) : [value]).filter((body) => body !== null);
  const shape = !options.shape && bodies.length > 0 && bodies.every(isObject) ? await shapeOf(bodies) : undefined;
  if (!shape) return readPlain(await plainValue({ value, isLines }), options);

  const objects = bodies.filter(isObject);
  const stated = await shape.mode?.(objects);
  if (stated && options.mode && stated !== options.mode) refuse("file.modeConflict", { stated, chosen: options.mode });
  const roster = new Roster({ ...options, mode: stated ?? options.mode });
  let rows = 0;
  roster.finish(await shape.read(roster, objects, () => ++rows));

  const keys = answered(await keysOf(objects, shape.keys), options);
  const about = { layout: shape.name, rows, columns: [], keys };
  const asked = keys.filter(({ doubt }) => doubt);
  if (asked.length > 0) {
    const text = `${asked.map(({ name, doubt }) => `${quoted(name)} ${doubt}.`).join(" ")}`;
    return {
      about,
      mode: roster.mode,
      items: [],
      notices: [],
      stop: reason("file.needsKeys", { reason: text, key: asked[0]?.name ?? "" }),
    };
  }
  const unknown = keys.filter(({ why }) => why === NOT_KNOWN);
  const notices = [...roster.remarks].map((remark) => notice(remark));
  return { about, mode: roster.mode, items: roster.items, notices: [...notImported(unknown), ...notices] };
}

const notImported = (keys: Part[]): Notice[] =>
  keys.length > 0 ? [notice(`Not imported: ${listed(keys.slice(0, 12).map(({ name }) => quoted(name)))}.`)] : [];

/** In a layout, a key can only be left out. To give it a meaning, the file is read as plain rows. */
function answered(keys: Part[], { meanings = {} }: ReadOptions): Part[] {
  for (const [name, field] of Object.entries(meanings))
    if (field !== "ignore" || !keys.some((key) => key.name === name && (key.doubt ?? key.why)))
      refuse("file.noSuchColumn", { column: name, columns: [] });
  return keys.map((key) =>
    Object.hasOwn(meanings, key.name) ? { name: key.name, why: "was chosen to be left out" } : key,
  );
}

/** The value whose keys can be matched like headers, and the layout that it came from if they had to be changed. */
export async function plainValue({
  value,
  isLines,
}: Pick<ParsedJson, "value" | "isLines">): Promise<{ value: unknown; name?: string }> {
  const lldap = isLines || isObject(value) ? await asLldap([value].flat()) : undefined;
  return lldap ? { value: lldap, name: "lldap bootstrap" } : { value };
}

async function readPlain(
  { value, name }: { value: unknown; name?: string },
  options: ReadOptions,
): Promise<ParsedFile> {
  const more = signOfMore(value);
  if (more && options.mode === "replace") refuse("file.partial", { reason: more });
  const { table, keys, namesakes } = await jsonTable(value);
  const parsed = await readTable({ ...table, name }, options);
  const notices = [
    ...(more ? [notice(more)] : []),
    ...notImported(keys.filter(({ name, why }) => why && !name.startsWith("@odata."))),
    ...namesakes
      .slice(0, 10)
      .map((group) =>
        notice(`Several groups are called ${quoted(group)}, so each is in a folder that is named for its parent.`),
      ),
  ];
  return { ...parsed, about: { ...parsed.about, keys }, notices: [...notices, ...parsed.notices] };
}
