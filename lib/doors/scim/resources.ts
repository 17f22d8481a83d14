// The methods on one user or group, and the POST that makes one.
import { Flag } from "@/lib/base/lenient";
import { requireHonoured } from "@/lib/files/http/calls";
import { hasKey, type Key } from "@/lib/read/query/condition";
import { inReadContext } from "@/lib/read/query/context";
import { NOT_YET } from "@/lib/write/store/open-change";
import { type Endpoint, namesTag, notFound, type Replaceable, type Shown, type Write } from "./endpoint";
import { type Call, MAX_BYTES, type Methods, type Reply } from "./http";
import { projectionIn } from "./listing";
import { type Patch, readPatch } from "./operations";
import { addressOf, etagOf, STANDARD } from "./profile";
import { EVERYTHING, ID_ALONE, type Projection, projector } from "./projection";

const bodyFor = (call: Call, { type }: Endpoint): Promise<unknown> =>
  call.body(type.kind === "Group" ? MAX_BYTES.group : MAX_BYTES.other);

const askedOf = (call: Call): Projection => (call.brief ? ID_ALONE : (projectionIn(call.parameters) ?? EVERYTHING));

/** Runs a write or a read that yields one resource, and answers with as much of it as the projection says. */
async function answer(
  call: Call,
  { profile, type }: Endpoint,
  status: number,
  run: (write: Write) => Promise<Shown>,
  projection = askedOf(call),
): Promise<Reply> {
  const { wants, project } = projector(type, projection);
  const { row, resource, committedAt } = await run({ actor: call.actor, ifMatch: call.ifMatch, wants });
  // It was read inside its change, which had no instant yet.
  if (committedAt) {
    const settled = (instant: string): string => (instant === NOT_YET ? committedAt : instant);
    resource.meta = profile.metaOf(type.kind, {
      ...row,
      createdAt: settled(row.createdAt),
      changedAt: settled(row.changedAt),
    });
  }
  const id = profile.idOf(type.kind, row);
  return {
    status,
    id,
    body: status === 204 ? undefined : project(resource),
    location: addressOf(profile, `${type.kind}s/${id}`),
    etag: profile === STANDARD ? etagOf(row) : undefined,
  };
}

export async function create(call: Call, endpoint: Endpoint): Promise<Reply> {
  const body = await bodyFor(call, endpoint);
  return answer(call, endpoint, 201, (write) => endpoint.create(write, body));
}

async function read(call: Call, endpoint: Endpoint, key: Key): Promise<Reply> {
  const reply = await answer(call, endpoint, 200, ({ actor, wants }) =>
    inReadContext(actor, async (context) => {
      // The ETag is sent whatever the projection is.
      const needs = (name: string): boolean => name === "meta" || wants(name);
      const { rows } = await endpoint.search(context, { where: hasKey(key), offset: 0, limit: 2 }, needs);
      return rows[0] ?? notFound(endpoint.type.kind);
    }),
  );
  const isCurrent = call.ifNoneMatch && reply.etag && namesTag(call.ifNoneMatch, reply.etag);
  return isCurrent ? { ...reply, status: 304, body: undefined } : reply;
}

export const replace = (call: Call, endpoint: Replaceable, key: Key): Promise<Reply> =>
  answer(call, endpoint, 200, async (write) => endpoint.replace(write, key, await bodyFor(call, endpoint)));

type Patching = {
  /** Refuses what the profile does not let a PATCH pass over. */
  check(patch: Patch): void;
  /** What a PATCH of a group answers with. Undefined is nothing, and so 204. */
  answerWith(patch: Patch): Projection | undefined;
};

export function resourceMethods(endpoint: Endpoint, key: Key, patching: Patching): Methods<"GET" | "PATCH" | "DELETE"> {
  return {
    GET: (call) => read(call, endpoint, key),
    async PATCH(call) {
      const patch = readPatch(endpoint.type, await bodyFor(call, endpoint));
      const { operations, skipped } = patch;
      // A password that comes with a deactivation must not keep a leaver from losing access.
      const deactivates = operations.some(
        ({ target, value }) => target[0].name === "active" && Flag.safeParse(value).data === false,
      );
      if (!deactivates)
        requireHonoured(
          call.declared,
          skipped.map(({ name, op, value }) => ({ [name]: op === "remove" ? op : value })),
        );
      patching.check(patch);
      const projection = endpoint.type.kind === "User" ? askedOf(call) : patching.answerWith(patch);
      return answer(
        call,
        endpoint,
        projection ? 200 : 204,
        (write) => endpoint.patch(write, key, operations),
        projection ?? ID_ALONE,
      );
    },
    async DELETE(call) {
      await endpoint.remove({ actor: call.actor, ifMatch: call.ifMatch, wants: () => false }, key);
      return { status: 204 };
    },
  };
}
