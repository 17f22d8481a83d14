import JSON5 from "json5";
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { isObject } from "@/lib/base/json";
import { Flag } from "@/lib/base/lenient";
import { entry } from "@/lib/base/maps";
import { type Checked, validate } from "@/lib/base/validate";
import { jsonObjectIn } from "@/lib/files/http/exchange";
import { issueText } from "@/lib/model/input";
import type { FolderRecord } from "@/lib/read/query/folders";
import { invalid } from "./failures";

/** A signed-in request to one container: the root, a project (a top-level folder), or a folder beneath one. */
export type Call = { access: Access; container: FolderRecord; params: object };

/** Text is answered as it is, and anything else as JSON. */
export type Action = (call: Call) => Promise<object | string>;

/** A flag, which LabKey's clients also write as 1 or 0. */
export const Switch = z.preprocess(
  (value) => (value === "1" || value === 1 ? true : value === "0" || value === 0 ? false : value),
  Flag,
);

/** Of a container or a group. Null at the root. */
export const projectIdOf = ({ lineage }: { lineage: number[] }): number | null => lineage[1] ?? null;

export const projectPathOf = (placed: { lineage: number[]; path: string }): string =>
  projectIdOf(placed) ? (placed.path.split(":")[0] ?? "") : "";

export const isSubfolder = (container: FolderRecord): boolean => container.lineage.length > 2;

export const containerPath = (path: string): string => `/${path.replaceAll(":", "/")}`;

function bound<Output>(result: Checked<Output>): Output {
  if (result.success) return result.data;
  throw invalid(`Error binding property: ${issueText(result.error)}`);
}

export const bind = <Schema extends z.ZodType>(schema: Schema, params: object): z.infer<Schema> =>
  bound(schema.safeParse(params));

/** For parameters that hold a list. */
export const bindLarge = async <Schema extends z.ZodType>(schema: Schema, params: object): Promise<z.infer<Schema>> =>
  bound(await validate(schema, params));

/** A repeated key is a list, and a blank value is no value, but for a filter such as `query.Name~isblank`. */
export function formParams(...sources: URLSearchParams[]): Record<string, string | string[] | undefined> {
  const pairs = sources.flatMap((source) => [...source]).filter(([key, value]) => value !== "" || key.includes("~"));
  const lists = new Map<string, string[]>();
  for (const [key, value] of pairs) entry(lists, key, () => []).push(value);
  return Object.fromEntries([...lists].map(([key, values]) => [key, values.length > 1 ? values : values[0]]));
}

/** The lenient parser is slow. */
const MOST_LENIENT_BYTES = 100_000;

function lenientObjectIn(bytes: Buffer): object | undefined {
  try {
    const value: unknown = JSON5.parse(bytes.toString());
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Unless `strict`, single quotes pass too. */
export async function jsonParams(bytes: Buffer, strict: boolean): Promise<object> {
  const lenient = !strict && bytes.length <= MOST_LENIENT_BYTES;
  const params = (await jsonObjectIn(bytes)) ?? (lenient ? lenientObjectIn(bytes) : undefined);
  if (params) return params;
  throw invalid("Invalid format for request. Please check your JSON syntax.");
}
