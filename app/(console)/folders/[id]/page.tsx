import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import { idFrom, type PageProps } from "@/app/_support/session";
import { FolderSettings } from "@/components/folders/folder-settings";
import { ROOT_ID } from "@/lib/folders/folder";

export default async function FolderSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const folder = await folderAt(await idFrom(params));
  return folder.id === ROOT_ID ? redirect(`/folders/${ROOT_ID}/access`) : <FolderSettings folder={folder} />;
}
