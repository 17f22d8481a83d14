// A webhook's receiver, which checks each delivery with Standard Webhooks' own verifier.

import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { listen } from "./loopback";

export const SIGNING_SECRET = `whsec_${Buffer.from("a secret for the tests!!").toString("base64")}`;

/**
 * `attempts` has every event whose signature is good, with its `id`, and `events` those that it acted on. `groups` is
 * what they add up to: by path, a map from uuid to address. `intercept(event)` is as for a SCIM service.
 */
export async function startReceiver() {
  const receiver = { secret: SIGNING_SECRET, attempts: [], events: [], groups: new Map(), intercept: undefined };
  const server = createServer(async (request, response) => {
    const event = await text(request)
      .then((body) => ({
        ...new Webhook(receiver.secret).verify(body, request.headers),
        id: request.headers["webhook-id"],
      }))
      .catch(() => undefined);
    if (!event) return response.writeHead(401).end("The signature is wrong");
    receiver.attempts.push(event);
    const verdict = await receiver.intercept?.(event);
    if (verdict === "drop") return request.socket.destroy();
    if (verdict?.status) return response.writeHead(verdict.status, verdict.headers).end(verdict.body);
    receiver.events.push(event);
    const { group, added = [], removed = [] } = event.data;
    const members = receiver.groups.get(group) ?? new Map();
    if (group) receiver.groups.set(group, members);
    for (const { uuid, email } of added) members.set(uuid, email);
    for (const { uuid } of removed) members.delete(uuid);
    return verdict === "lose" ? request.socket.destroy() : response.writeHead(204).end();
  });
  const { port, stop } = await listen(server);
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${port}/hook`,
    close: stop,
    namesIn: (group) => [...(receiver.groups.get(group)?.values() ?? [])].map((email) => email.split("@")[0]).sort(),
  });
}
