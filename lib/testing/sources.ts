import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, expect, vi } from "vitest";
import { draftSource, saveSource, updateSource } from "@/lib/sync/sources/edit";
import { showSource } from "@/lib/sync/sources/read";
import { runNow } from "@/lib/sync/sources/run";
import { accessOf } from "./site";

/** A file from `{ lab: ["ada:manager:2031-01-01", "bo"] }`. */
export const roster = (groups) =>
  [
    "group,email,role,ends",
    ...Object.entries(groups).flatMap(([group, members]) =>
      members.map((member) => {
        const [name, role = "", ends = ""] = member.split(":");
        return `${group},${name}@example.org,${role},${ends}`;
      }),
    ),
  ].join("\n");

export const crowd = (count, prefix = "m") => Array.from({ length: count }, (_, index) => `${prefix}${index}`);

/** Gives the way to make a source in the folder `reg`, which reads from a server on loopback whatever its run is given. */
export function withSources() {
  const bodies = new Map();
  const server = createServer((request, response) => {
    const body = bodies.get(request.url);
    if (typeof body === "function") body(request, response);
    else response.end(body);
  });
  beforeAll(async () => {
    vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "127.0.0.1");
    vi.stubEnv("MUSTER_SECRET_KEY", "a key for the tests");
    await once(server.listen(0, "127.0.0.1"), "listening");
  });
  afterAll(() => server.close().closeAllConnections());

  return async (fields = {}) => {
    const route = `/${bodies.size}`;
    bodies.set(route, "");
    const url = `http://127.0.0.1:${server.address().port}${route}`;
    const access = await accessOf();
    const id = await saveSource(
      access,
      await draftSource(access, { name: "Registry", kind: "url", folder: "reg", settings: { url }, ...fields }),
    );
    const source = {
      id,
      url,
      serve: (body) => bodies.set(route, typeof body === "object" ? roster(body) : body),
      async run(body = undefined, request = {}) {
        if (body !== undefined) source.serve(body);
        return runNow(access, id, request);
      },
      /** A run that must apply. */
      async must(body = undefined, request = {}) {
        const answer = await source.run(body, request);
        expect([answer.applied, answer.applied ? [] : answer.problems]).toEqual([true, []]);
        return answer;
      },
      edit: (changes) => updateSource(access, id, changes),
      show: () => showSource(access, id),
    };
    return source;
  };
}
