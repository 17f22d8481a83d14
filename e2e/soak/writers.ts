// Random writers at several doors. Each write has names of its own, so that what became of it can be told afterwards.

export const below = (limit) => Math.floor(Math.random() * limit);
export const anyOf = (list) => list[below(list.length)];

const RING = Array.from({ length: 6 }, (_, n) => `ring:r${n}`);
const PIS = ["pi0", "pi1", "pi2"].map((name) => `${name}@example.org`);

export async function furnish(site) {
  const rows = [...RING.map((path) => `${path},,`), "everyone,,", ...PIS.map((email) => `lab,${email},pi`)];
  const { status } = await site.import(["group,email,role", ...rows].join("\n"));
  if (status !== 200) throw new Error(`Setting up was answered ${status}.`);
  return (await (await site.request("/scim/v2/Users")).json()).Resources.map(({ id }) => id);
}

/** The status and the body, or a status of 0 where no whole answer came. */
async function send(site, route, body, method = "POST") {
  try {
    const response = await site.request(route, {
      method,
      headers: { "content-type": "application/json" },
      body: typeof body === "string" ? body : JSON.stringify(body),
      signal: AbortSignal.timeout(150_000),
    });
    return { status: response.status, body: await response.json() };
  } catch (error) {
    return { status: error.name === "TimeoutError" ? -1 : 0 };
  }
}

const IMPORTS = "/api/muster/v1/imports";
const addresses = (name, count) => Array.from({ length: count }, (_, n) => `${name}.${n}@example.org`);

/**
 * Each returns what it sent, with the answer. `group` is to have `size` members, `people` are to exist, and
 * `mailed` are to be invited: all of it if `status` acknowledges it, and otherwise all or none.
 */
export const WRITERS = {
  async import(site, name) {
    const people = addresses(name, below(150) === 0 ? 3000 : 1 + below(40));
    const rows = people.flatMap((email) => [`${name},${email}`, `everyone,${email}`]);
    return {
      group: name,
      size: people.length,
      people,
      ...(await send(site, IMPORTS, ["group,email", ...rows].join("\n"))),
    };
  },
  async undo(site, _name, { writes }) {
    const target = writes.findLast(({ kind, status, undo }) => kind === "import" && status === 200 && !undo);
    if (!target) return { status: 0 };
    target.undo = { status: 0 };
    target.undo = await send(site, `/api/muster/v1/changes/${target.body.changeId}/undo`, "");
    return target.undo;
  },
  async scim(site, name, { pool }) {
    const members = pool.map((value) => ({ value }));
    return { group: name, size: pool.length, ...(await send(site, "/scim/v2/Groups", { displayName: name, members })) };
  },
  async labkey(site, name) {
    const people = addresses(name, 5);
    const body = { groupName: name, createGroup: true, method: "add", members: people.map((email) => ({ email })) };
    return { group: name, size: 5, people, ...(await send(site, "/labkey/security-bulkUpdateGroup.api", body)) };
  },
  async oracle(site, name) {
    const people = addresses(name, 2);
    const users = people.map((email) => ({ userlogin: email, email, resetpassword: true }));
    return { people, mailed: true, ...(await send(site, "/interop/rest/security/v2/users/add", { users })) };
  },
  /** These two race to make a loop, and to leave the lab without a PI. */
  grouper(site) {
    const request = { wsGroupLookup: { groupName: anyOf(RING) }, subjectLookups: [{ subjectIdentifier: anyOf(RING) }] };
    return send(site, "/grouper-ws/servicesRest/v4_0_000/groups", {
      [below(3) ? "WsRestAddMemberRequest" : "WsRestDeleteMemberRequest"]: request,
    });
  },
  lab: (site) => send(site, `${IMPORTS}?mode=${below(3) ? "remove" : "add"}`, `group,email,role\nlab,${anyOf(PIS)},pi`),
};
