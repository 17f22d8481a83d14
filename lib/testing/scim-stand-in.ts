// A SCIM service with the limits and the oddities that it is told to have.

import { randomUUID } from "node:crypto";
import { answer, startService } from "./scim-service";

const no = (status, detail) => ({ status, body: { schemas: ["urn:ietf:params:scim:api:messages:2.0:Error"], detail } });

export function startStandIn(quirks) {
  const { pageSize = 100, mostMembers = Infinity } = quirks;
  const shown = (item) => (quirks.hidesMembers && item.members ? { ...item, members: [] } : item);

  function list(service, store, { filter, cursor, startIndex = 1, count = pageSize }) {
    if (quirks.cursors && startIndex !== 1) return no(400, "startIndex is not supported");
    const [, attribute, value] = (!quirks.ignoresFilters && /^(\S+) eq "(.*)"$/.exec(filter)) || [];
    const valuesOf = (item) =>
      attribute === "groups.value"
        ? service.groups.get(value)?.members.some((member) => member.value === item.id)
          ? [value]
          : []
        : attribute.startsWith("email")
          ? (item.emails ?? []).map((email) => email.value)
          : [item[attribute]];
    const all = [...store.values()].filter(
      (item) => !attribute || valuesOf(item).some((each) => each?.toLowerCase() === value.toLowerCase()),
    );
    const from = quirks.ignoresStart ? 0 : quirks.cursors ? Number(cursor || 0) : startIndex - 1;
    const Resources = all.slice(from, from + Math.min(count, pageSize)).map(shown);
    const next = from + Resources.length;
    const more = cursor !== undefined && next < all.length && { nextCursor: String(next) };
    return {
      status: 200,
      body: {
        Resources,
        ...(quirks.cursors ? { totalResults: Resources.length, ...more } : { totalResults: all.length }),
      },
    };
  }

  function patch(item, operations) {
    if (operations.flatMap(({ value }) => value ?? 1).length > mostMembers) return no(400, "Too many members");
    if (quirks.refusesFilteredPaths && operations.some(({ path }) => path.includes("["))) return no(400, "Bad path");
    for (const { op, path, value } of operations)
      if (!path.startsWith("members")) item[path] = value;
      else if (op === "add") item.members.push(...value);
      else item.members = item.members.filter((member) => !JSON.stringify(value ?? path).includes(member.value));
    return { status: 204 };
  }

  function serve(service, { method, path, query, body }) {
    if (service.requests.length % quirks.throttles === 0 && service.requests.length < 60)
      return { ...no(429, "Slow down"), headers: { "retry-after": "0" } };
    const [, collection, id] = path.split("/");
    const [store, unique] = collection === "Users" ? [service.users, "userName"] : [service.groups, "displayName"];
    if (id && !store.has(id)) return no(404, "Not found");
    if (id)
      return method === "PATCH" ? patch(store.get(id), body.Operations) : { status: 200, body: shown(store.get(id)) };
    if (method === "GET") return list(service, store, query);
    if ([...store.values()].some((item) => item[unique] === body[unique])) return no(409, "already exists");
    const made = { ...body, id: randomUUID() };
    store.set(made.id, made);
    return { status: 201, body: made };
  }

  return startService((service) => (request, response) => answer(response, serve(service, request)));
}
