// One definition of a route gives its handling, its validation and its part of the OpenAPI document.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Answer } from "@/lib/files/http/answer";
import { emptySummary } from "@/lib/model/summary";
import type { Outcome } from "@/lib/write/submit";
import { dryRun, type List, paging } from "./parameters";
import { writeResponse } from "./responses";

export const BASE = "/api/muster/v1";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** The names between braces in a path. */
type NamesIn<Path extends string> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;

type Call<Path extends string, Query, Body> = {
  request: Request;
  access: Access;
  path: Record<NamesIn<Path>, string>;
  query: Query;
  body: Body;
};

type Described<Path extends string, Shape extends z.ZodRawShape, Body extends z.ZodType> = {
  /** What a generated client calls it. */
  id: string;
  summary: string;
  about?: string;
  path: Path;
  query?: Shape;
  /** JSON. It must refuse a field that it does not know. */
  body?: Body;
};

export type Route = Omit<Described<string, z.ZodRawShape, z.ZodType>, "query"> & {
  method: Method;
  query: z.ZodObject;
  /** The body is a file, which the route reads itself. */
  takesFile?: boolean;
  /** It passes over unknown parameters, as it did when it was released. */
  lenient?: boolean;
  answer: z.ZodType;
  /** It may answer with CSV in place of JSON. */
  givesCsv?: boolean;
} & (
    | { respond: (call: Call<string, never, never>) => Promise<Response>; publicly?: undefined }
    | { publicly: () => Response }
  );

type Values<Shape extends z.ZodRawShape> = z.infer<z.ZodObject<Shape>>;
type None = Record<never, never>;

/** For a route that makes its own response. */
export function route<Path extends string, Shape extends z.ZodRawShape = None, Body extends z.ZodType = z.ZodUndefined>(
  definition: Described<Path, Shape, Body> & Pick<Route, "method" | "answer" | "takesFile" | "lenient" | "givesCsv">,
  respond: (call: Call<Path, Values<Shape>, z.infer<Body>>) => Promise<Response>,
): Route {
  return { ...definition, query: z.object(definition.query ?? {}), respond: respond as never };
}

/** For what needs no credentials. */
export const published = (
  definition: Pick<Route, "id" | "summary" | "path" | "answer">,
  publicly: () => Response,
): Route => ({
  ...definition,
  method: "GET",
  query: z.object({}),
  lenient: true,
  publicly,
});

export function read<Path extends string, Item extends z.ZodType, Shape extends z.ZodRawShape = None>(
  definition: Described<Path, Shape, never> & { answer: Item; lenient?: boolean },
  run: (call: Call<Path, Values<Shape>, unknown>) => Promise<z.input<Item>>,
): Route {
  return route({ ...definition, method: "GET" }, async (call) => Response.json(await run(call)));
}

export const listShape = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), next: z.string().nullable().describe("For `after`. Null at the end") });

export function list<Path extends string, Item extends z.ZodType, Shape extends z.ZodRawShape = None>(
  { item, query, ...definition }: Described<Path, Shape, never> & { item: Item },
  run: (call: Call<Path, Values<Shape & typeof paging>, unknown>) => Promise<List<z.input<Item>>>,
): Route {
  return read({ ...definition, query: { ...(query as Shape), ...paging }, answer: listShape(item) }, run as never);
}

/** What a write came to, and how to read the thing afterwards. */
export type Written<Item> = { outcome: Outcome; item?: () => Promise<Item | undefined> };

/** For a write to something that is no part of the directory, and so makes no change. */
export function withoutChange<Item>({ dryRun }: { dryRun?: boolean }, item?: () => Promise<Item>): Written<Item> {
  const status = dryRun ? "previewed" : "applied";
  return {
    item,
    outcome: { status, changeId: null, summary: emptySummary(), problems: [], subjects: new Int32Array() },
  };
}

export function write<
  Path extends string,
  Item extends z.ZodType,
  Shape extends z.ZodRawShape = None,
  Body extends z.ZodType = z.ZodUndefined,
>(
  { item, query, ...definition }: Described<Path, Shape, Body> & { method: Method; item: Item },
  run: (call: Call<Path, Values<Shape & { dryRun: typeof dryRun }>, z.infer<Body>>) => Promise<Written<z.input<Item>>>,
): Route {
  const answer = Answer.extend({
    item: item.nullable().describe("As it now is, or was until deleted. Null unless applied"),
  });
  return route({ ...definition, query: { ...(query as Shape), dryRun }, answer }, async (call) => {
    const written = await run(call);
    return writeResponse(written.outcome, async () => written.item?.());
  });
}
