import { isDue, pause } from "@/lib/base/pacing";
import type { ReadOptions } from "@/lib/files/import/options";
import type { ParsedFile } from "@/lib/files/import/parsed";
import { Roster } from "@/lib/files/import/roster";
import { readTable } from "@/lib/files/import/table/read";
import { refuse } from "@/lib/model/problems";
import { keycloakRealm } from "./keycloak";
import { musterDocument } from "./muster";
import { jsonGrid } from "./rows";
import { scimResources } from "./scim";
import { isObject, type JsonObject, type JsonShape } from "./shape";
import { grouperGroupSave, labkeyBulkUpdate, oracleAddGroups, rspaceRequests } from "./vendors";

const SHAPES: JsonShape[] = [
  musterDocument,
  scimResources,
  keycloakRealm,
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

export async function readJson(value: unknown, options: ReadOptions): Promise<ParsedFile> {
  const bodies = (Array.isArray(value) ? (value as unknown[]) : [value]).filter((body) => body !== null);
  const shape = bodies.length > 0 && bodies.every(isObject) ? await shapeOf(bodies) : undefined;
  if (!shape) return readTable({ grid: await jsonGrid(value) }, options);

  const objects = bodies.filter(isObject);
  const stated = await shape.mode?.(objects);
  if (stated && options.mode && stated !== options.mode) refuse("file.modeConflict", { stated, chosen: options.mode });
  const roster = new Roster({ ...options, mode: stated ?? options.mode });
  let rows = 0;
  roster.finish(await shape.read(roster, objects, () => ++rows));
  return { about: { layout: shape.name, rows, columns: [] }, mode: roster.mode, items: roster.items, notices: [] };
}
