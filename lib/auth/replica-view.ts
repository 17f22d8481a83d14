// A caller's view of the replica. Their token is checked again in the round trip that each read makes anyway.

import type { Actor, Door } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { probe, viewOf } from "@/lib/read/replica/current";
import type { ReplicaView } from "@/lib/read/replica/view";
import { digest } from "./secrets";
import { actorOfTokenId } from "./tokens";

/** Undefined unless the token works and its use has been noted lately, which the ordinary way in does. */
export async function viewByToken(secret: string, door: Door): Promise<ReplicaView | undefined> {
  const asked = await probe({ hash: digest(secret) });
  const { personId, folderId, isFresh } = asked;
  return personId && isFresh ? viewOf({ personId, folderId, door }, asked) : undefined;
}

/** For someone who proved earlier who they are. It refuses if they, or their token, no longer count. */
export async function viewAgain(actor: Actor): Promise<ReplicaView> {
  const { tokenId, door } = actor;
  const asked = await probe({ id: tokenId });
  // An id could be another's after a restore.
  if (tokenId && asked.personId !== actor.personId) refuse("auth.wrong", {});
  if (tokenId && !asked.isFresh) await actorOfTokenId(tokenId, door);
  return viewOf(actor, asked);
}
