import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, type PageProps } from "@/app/_support/session";
import { GroupSettings } from "@/components/groups/group-settings";

export default async function GroupSettingsPage({ params }: PageProps): Promise<ReactNode> {
  return <GroupSettings group={await groupAt(await idFrom(params))} />;
}
