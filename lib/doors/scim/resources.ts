// The methods on one user or group, and the POST that makes one.
import { hasKey, type Key } from "@/lib/read/query/condition";
import { inReadContext } from "@/lib/read/query/context";
import { NOT_YET } from "@/lib/write/store/open-change";
import { type Endpoint, namesTag, notFound, type Shown, type Write } from "./endpoint";
import { type Call, MAX_BYTES, type Methods, type Reply } from "./http";
import { projectionIn } from "./listing";
import { type Operation, readOperations } from "./operations";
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
    etag: profile === STANDARD ? etagOf(row.version) : undefined,
  };
}

export async function create(call: Call, endpoint: Endpoint): Promise<Reply> {
  const body = await bodyFor(call, endpoint);
  return answer(call, endpoint, 201, (write) => endpoint.create(write, body));
}

async function read(call: Call, endpoint: Endpoint, key: Key): Promise<Reply> {
  const reply = await answer(call, endpoint, 200, ({ actor, wants }) =>
    inReadContext(actor, async (context) => {
      const { rows } = await endpoint.search(context, { where: hasKey(key), offset: 0, limit: 2 }, wants);
      return rows[0] ?? notFound(endpoint.type.kind);
    }),
  );
  const isCurrent = call.ifNoneMatch && reply.etag && namesTag(call.ifNoneMatch, reply.etag);
  return isCurrent ? { ...reply, status: 304, body: undefined } : reply;
}

/** `patchAnswer` says what a PATCH of a group answers with. Undefined is nothing, and so 204. */
export function resourceMethods(
  call: Call,
  endpoint: Endpoint,
  key: Key,
  patchAnswer: (operations: Operation[]) => Projection | undefined,
): Methods {
  const { replace } = endpoint;
  return {
    GET: () => read(call, endpoint, key),
    PUT:
      replace &&
      (() => answer(call, endpoint, 200, async (write) => replace(write, key, await bodyFor(call, endpoint)))),
    async PATCH() {
      const operations = readOperations(endpoint.type, await bodyFor(call, endpoint));
      const projection = endpoint.type.kind === "User" ? askedOf(call) : patchAnswer(operations);
      return answer(
        call,
        endpoint,
        projection ? 200 : 204,
        (write) => endpoint.patch(write, key, operations),
        projection ?? ID_ALONE,
      );
    },
    async DELETE() {
      await endpoint.remove({ actor: call.actor, ifMatch: call.ifMatch, wants: () => false }, key);
      return { status: 204 };
    },
  };
}
