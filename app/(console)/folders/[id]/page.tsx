import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { FolderSettings } from "@/components/folders/folder-settings";
import { ROOT_ID } from "@/lib/model/folder";
import { listSubfolders } from "@/lib/read/folders/read";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";

export default async function FolderSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, folder] = await Promise.all([signedIn(), idFrom(params).then(folderAt)]);
  if (folder.id === ROOT_ID) redirect(`/folders/${ROOT_ID}/access`);
  const [groups, { folders }] = await Promise.all([
    listGroups(access, GroupQuery.parse({ folder: folder.id })),
    listSubfolders(access, folder.id),
  ]);
  return <FolderSettings folder={folder} isEmpty={groups.total + folders.length === 0} />;
}
