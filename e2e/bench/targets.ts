import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { SIGNING_SECRET, startReceiver } from "@/lib/testing/receiver";
import { answer, SCIM_TOKEN, startService } from "@/lib/testing/scim-service";
import { startMuster } from "../support/server";
import { check, median, report, reportRatio, showTime, timed } from "./measure";
import { fetched, imported, settle } from "./site";

/** A SCIM service that does next to nothing, so that the time is Muster's. Of a PATCH it understands members alone. */
function startBareScim() {
  const membersOf = new Map();
  function serve(service, { method, path, query: { filter, startIndex = 1, count = 100 }, body }) {
    const [, collection, id] = path.split("/");
    const store = collection === "Users" ? service.users : service.groups;
    if (method === "POST") {
      const made = { ...body, id: randomUUID() };
      store.set(made.id, made);
      if (made.members) membersOf.set(made.id, new Set());
      return { status: 201, body: made };
    }
    if (method === "PATCH") {
      for (const { op, path: which, value } of body.Operations)
        if (op === "add") for (const member of value) membersOf.get(id).add(member.value);
        else membersOf.get(id)?.delete(/"(.*)"/.exec(which)[1]);
      return { status: 204 };
    }
    if (id) {
      const members = membersOf.has(id) && { members: [...membersOf.get(id)].map((value) => ({ value })) };
      return { status: 200, body: { ...store.get(id), ...members } };
    }
    const wanted = /"(.*)"/.exec(filter)?.[1].toLowerCase();
    const all = [...store.values()].filter(
      ({ userName, displayName }) => !wanted || (userName ?? displayName).toLowerCase() === wanted,
    );
    return {
      status: 200,
      body: { totalResults: all.length, Resources: all.slice(startIndex - 1, startIndex - 1 + Number(count)) },
    };
  }
  return startService((service) => {
    service.sizeOf = (name) => membersOf.get(service.group(name)?.id)?.size;
    return (request, response) => answer(response, serve(service, request));
  });
}

/** Mirrors the largest group and one of ten at a SCIM service and a webhook. `stopped` has been furnished. */
export async function measureTargets(stopped, { people, members }) {
  await stopped.stop();
  const site = await startMuster({ ...stopped.settings, MUSTER_OUTBOUND_ALLOW: "127.0.0.1" });
  const api = (method, route, body) =>
    fetched(site, `/api/muster/v1${route}`, { method, body: body && JSON.stringify(body) });
  const [scim, hook] = [await startBareScim(), await startReceiver()];
  const sizes = { ten: 10, "group-0": members[0].length + 1 };
  const arrived = async (group, size) => {
    while (scim.sizeOf(group) !== size || hook.groups.get(group)?.size !== size) await sleep(5);
  };
  // Someone of the group of ten, who is outside the largest, and the other way round: so both have accounts there.
  const newcomers = { ten: people[20].email, "group-0": people[1].email };
  const write = (group, turn) => api(turn % 2 ? "DELETE" : "PUT", `/groups/${group}/members/${newcomers[group]}`);
  async function writeTime() {
    const times = [];
    for (let turn = 0; turn < 300; turn++) times.push(await timed(() => write("ten", turn)));
    return median(times);
  }

  const ids = [];
  const first = await timed(async () => {
    for (const [kind, { url }, secret] of [
      ["scim", scim, SCIM_TOKEN],
      ["webhook", hook, SIGNING_SECRET],
    ])
      ids.push(
        JSON.parse(await api("POST", "/targets", { name: kind, kind, url, secret, groups: Object.keys(sizes) })).item
          .id,
      );
    for (const [group, size] of Object.entries(sizes)) await arrived(group, size);
  });
  report("A group of 100,000 first sent to a SCIM service and a webhook", showTime(first));
  await settle(site);

  const requests = {};
  for (const [group, size] of Object.entries(sizes)) {
    const [times, before] = [[], scim.requests.length + hook.attempts.length];
    for (let turn = 0; turn < 10; turn++) {
      times.push(await timed(() => write(group, turn).then(() => arrived(group, size + 1 - (turn % 2)))));
      await sleep(1300);
    }
    requests[group] = (scim.requests.length + hook.attempts.length - before) / times.length;
    const name = group === "ten" ? "a group of ten" : "the group of 100,000";
    const slowest = Math.max(...times);
    report(
      `One change to ${name} arrives at both, at 10W`,
      showTime(median(times)),
      `slowest of ${times.length}: ${showTime(slowest)}`,
      "< 5 s",
      slowest < 5000,
    );
  }
  report(
    "Requests for one change to the group of 100,000",
    requests["group-0"],
    `${requests.ten} for a group of ten`,
    "no more",
    requests["group-0"] <= requests.ten,
  );

  const [gate, troubled] = [new EventEmitter(), {}];
  await writeTime();
  for (const [state, intercept] of [
    ["never answer", () => once(gate, "open").then(() => "drop")],
    ["are down", () => "drop"],
  ]) {
    const before = scim.requests.length;
    scim.intercept = hook.intercept = intercept;
    await imported(site, `group,email\nten,${state.replace(" ", ".")}@example.org`, "", { membersAdded: 1 });
    await sleep(3000);
    check(scim.requests.length > before, "the target was not called");
    troubled[state] = await writeTime();
    gate.emit("open");
  }
  // Straight afterwards, since the machine's speed drifts.
  for (const id of ids) await api("PATCH", `/targets/${id}`, { paused: true });
  await sleep(3000);
  const alone = await writeTime();
  for (const [state, time] of Object.entries(troubled))
    reportRatio(`A write while both targets ${state}`, time, alone, "with both paused", 1.2);
  await site.stop();
  await Promise.all([scim.close(), hook.close()]);
}
