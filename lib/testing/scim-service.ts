// A SCIM service for targets to write to: SCIMMY, which we did not write, over storage in memory.

import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import express from "express";
import SCIMMY from "scimmy";
import { SCIMMYRouters } from "scimmy-routers";
import { listen } from "./loopback";

export const SCIM_TOKEN = "t0ken";

/** SCIMMY's declarations are the process's, so each handler is given its service as the context. */
function declare(Resource, store, unique) {
  function held(service, id) {
    if (!service[store].has(id)) throw new SCIMMY.Types.Error(404, null, `Resource ${id} not found`);
    return service[store].get(id);
  }
  SCIMMY.Resources.declare(Resource)
    .egress(({ id, filter }, service) => {
      if (id) return held(service, id);
      const all = [...service[store].values()];
      return filter ? filter.match(all) : all;
    })
    .ingress(({ id }, instance, service) => {
      if (id) held(service, id);
      const { schemas: _, meta: __, ...given } = JSON.parse(JSON.stringify(instance));
      const name = given[unique].toLowerCase();
      for (const other of service[store].values())
        if (other.id !== id && other[unique].toLowerCase() === name)
          throw new SCIMMY.Types.Error(409, "uniqueness", `The ${unique} is in use`);
      const stored = { ...given, id: id ?? randomUUID() };
      service[store].set(stored.id, stored);
      return stored;
    })
    .degress(({ id }, service) => void service[store].delete(held(service, id).id));
}
declare(SCIMMY.Resources.User, "users", "userName");
declare(SCIMMY.Resources.Group, "groups", "displayName");

/**
 * Serves `routerOf(service)` under /scim/v2. `users` and `groups` are by id. Each of `requests` is `{ method, path, body }`,
 * where the path is below the base and has the query as it was sent; `query` and `headers` are there too, but are not
 * enumerable. `intercept(request)` may give "drop" (close the connection), "lose" (act, and then close it), or
 * `{ status, headers, body }` to answer with.
 */
export async function startService(routerOf) {
  const service = { users: new Map(), groups: new Map(), requests: [], intercept: undefined };
  const app = express().set("env", "test").set("etag", false);
  const json = express.json({ type: ["application/scim+json", "application/json"], limit: "10mb" });

  async function watch(incoming, response, next) {
    const { method, url: path, headers, query } = incoming;
    const request = { method, path, body: method === "GET" ? undefined : structuredClone(incoming.body) };
    Object.defineProperties(request, { headers: { value: headers }, query: { value: { ...query } } });
    service.requests.push(request);
    const verdict = await service.intercept?.(request);
    if (verdict === "drop") return incoming.socket.destroy();
    if (verdict === "lose") response.end = () => incoming.socket.destroy();
    else if (verdict) return answer(response, verdict);
    next();
  }
  app.use("/scim/v2", json, (...given) => watch(...given).catch(given[2]), routerOf(service));

  const { port, stop, connections } = await listen(createServer(app));
  const group = (name) => [...service.groups.values()].find(({ displayName }) => displayName === name);
  return Object.assign(service, {
    url: `http://127.0.0.1:${port}/scim/v2`,
    connections,
    close: stop,
    group,
    user: (name) => [...service.users.values()].find(({ userName }) => userName === `${name}@example.org`),
    /** Undefined if there is no such group. */
    namesIn: (name) =>
      group(name) &&
      (group(name).members ?? []).map(({ value }) => service.users.get(value)?.userName.split("@")[0] ?? value).sort(),
    /** Puts a group there by other hands, with the accounts that it needs. Each has its name as its id. */
    plant(displayName, names) {
      for (const id of names)
        service.users.set(id, { id, userName: `${id}@example.org`, displayName: "Theirs", active: true });
      service.groups.set(displayName, { id: displayName, displayName, members: names.map((value) => ({ value })) });
    },
  });
}

/** A body that is a string is sent as it is. */
export function answer(response, { status, headers = {}, body = undefined }) {
  response.status(status).type("application/scim+json").set(headers);
  response.end(typeof body === "string" ? body : JSON.stringify(body));
}

export const startScimService = () =>
  startService(
    (service) =>
      new SCIMMYRouters({
        type: "bearer",
        context: () => service,
        handler(request) {
          if (request.header("authorization") !== `Bearer ${SCIM_TOKEN}`) throw new Error("The token is wrong");
        },
      }),
  );
