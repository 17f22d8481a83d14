import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { GroupSettings } from "@/components/groups/group-settings";
import { listMembers, MemberQuery } from "@/lib/read/members/list";

export default async function GroupSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, group] = await Promise.all([signedIn(), idFrom(params).then(groupAt)]);
  if (!group.may.attrRead) notFound();
  const pis =
    group.kind === "lab" && group.may.lead
      ? (await listMembers(access, group.id, MemberQuery.parse({ role: "pi" }))).rows
      : [];
  return <GroupSettings group={group} pis={pis.map(({ memberId, member }) => ({ id: memberId, name: member.name }))} />;
}
