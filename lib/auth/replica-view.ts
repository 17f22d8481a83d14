import type { Actor, Door } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { probe, viewOf } from "@/lib/read/replica/current";
import type { ReplicaView } from "@/lib/read/replica/view";
import { digest } from "./secrets";
import { actorOfTokenId } from "./tokens";

// A caller's view of the replica. Their token is checked again in the round trip that each read makes anyway.

type Held = { personId: number; folderId: number | null; isFresh: boolean | null };

const tokenWhere = (which: string): string =>
  `select json_build_object('personId', person_id, 'folderId', folder_id, 'isFresh', used_at > now() - interval '1 minute')
   from token where ${which} and (expires_at is null or expires_at > now())`;

/** Undefined unless the token works and its use has been noted lately, which the ordinary way in does. */
export async function viewByToken(secret: string, door: Door): Promise<ReplicaView | undefined> {
  const asked = await probe<Held>(tokenWhere(`hash = '${digest(secret)}'`));
  const { extra: token } = asked;
  return token?.isFresh ? viewOf({ personId: token.personId, folderId: token.folderId, door }, asked) : undefined;
}

/** For someone who proved earlier who they are. It refuses if they, or their token, no longer count. */
export async function viewAgain(actor: Actor): Promise<ReplicaView> {
  const { tokenId, door } = actor;
  const asked = await probe<Held>(tokenId ? tokenWhere(`id = ${tokenId}`) : undefined);
  // An id could be another's after a restore.
  if (tokenId && asked.extra?.personId !== actor.personId) refuse("auth.wrong", {});
  if (tokenId && !asked.extra?.isFresh) await actorOfTokenId(tokenId, door);
  return viewOf(actor, asked);
}
