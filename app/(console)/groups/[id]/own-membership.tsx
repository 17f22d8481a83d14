// What a group's page offers to someone who does not edit its members.

import type { ReactNode } from "react";
import { cache } from "react";
import { inboxCounts } from "@/app/_support/reads";
import { ChangeButton } from "@/components/changes/change-form";
import { WhomToAsk } from "@/components/groups/whom-to-ask";
import { AskButton } from "@/components/inbox/ask-button";
import { WaitingNotice } from "@/components/inbox/waiting-notice";
import type { Access } from "@/lib/access/access";
import { listed } from "@/lib/base/words";
import { contactsOf } from "@/lib/read/groups/contacts";
import type { GroupView } from "@/lib/read/groups/read";
import { why } from "@/lib/read/members/why";
import { listOwnRequests } from "@/lib/workflows/requests/list";

type Props = { access: Access; group: GroupView };

const pendingAbout = cache(async (access: Access, groupId: number) =>
  (await inboxCounts()).own > 0
    ? (await listOwnRequests(access, groupId)).find(({ status }) => status === "pending")
    : undefined,
);

export async function JoinOrLeave({ access, group }: Props): Promise<ReactNode> {
  const { id, may, ownRole, ownEndsAt, displayName: name } = group;
  const pair = { group: { id }, member: { id: access.actor.personId ?? 0 } };
  if (!group.takesMembers || group.ownKeptBy.length > 0) return null;
  const mayAsk = !(await pendingAbout(access, id));
  if (!ownRole)
    return may.optin ? (
      <ChangeButton variant="primary" intents={[{ type: "member.add", ...pair }]} done={`You have joined ${name}`}>
        Join
      </ChangeButton>
    ) : (
      may.request && mayAsk && <AskButton variant="primary" kind="join" group={{ id, name }} />
    );
  return (
    <>
      {ownEndsAt && mayAsk && <AskButton kind="renew" group={{ id, name }} />}
      {may.optout ? (
        <ChangeButton intents={[{ type: "member.remove", ...pair }]} done={`You have left ${name}`}>
          Leave
        </ChangeButton>
      ) : (
        mayAsk && <AskButton kind="leave" group={{ id, name }} />
      )}
    </>
  );
}

/** Their pending request, or else whom to ask for what no button here does. */
export async function Advice({ access, group }: Props): Promise<ReactNode> {
  const { id, may, ownRole, takesMembers, displayName } = group;
  const pending = await pendingAbout(access, id);
  if (pending)
    return <WaitingNotice>You have asked to {pending.kind}. The answer will be in your inbox.</WaitingNotice>;
  const style = "-mt-2 mb-3 text-[13px] text-muted wrap-anywhere print:hidden";
  if (group.ownKeptBy.length > 0)
    return <p className={style}>Your membership comes from {listed(group.ownKeptBy)}, and is changed there.</p>;
  if (group.hasFilter || (takesMembers && (ownRole || may.optin || may.request))) return null;
  const [contacts, own] = await Promise.all([
    contactsOf(access, [id]),
    why(access, { id }, { id: access.actor.personId ?? 0 }, undefined, false),
  ]);
  const through = own.paths[0]?.[0]?.group;
  return (
    <p className={style}>
      {through && `You are in it through ${through.type === "hidden" ? "another group" : through.name}. `}
      To {own.member ? "leave" : "join"}, ask{" "}
      <WhomToAsk contacts={contacts.get(id)} subject={`${own.member ? "Leaving" : "Joining"} ${displayName}`} />.
    </p>
  );
}
