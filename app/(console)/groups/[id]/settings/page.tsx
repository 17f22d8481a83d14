import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, type PageProps } from "@/app/_support/session";
import { GroupSettings } from "@/components/groups/group-settings";

export default async function GroupSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const group = await groupAt(await idFrom(params));
  return group.may.attrRead ? <GroupSettings group={group} /> : notFound();
}
