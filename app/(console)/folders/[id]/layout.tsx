import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import { idFrom, type LayoutProps } from "@/app/_support/session";
import { breadcrumbs, folderHref } from "@/components/folders/trail";
import { PageHeader } from "@/components/ui/page";
import { Tabs } from "@/components/ui/tabs";
import { ROOT_ID } from "@/lib/model/folder";

export const metadata = { title: "Folder" };

export default async function FolderLayout({ params, children }: LayoutProps): Promise<ReactNode> {
  const { id, displayName, trail, may } = await folderAt(await idFrom(params));
  if (!may.admin) notFound();
  return (
    <>
      <PageHeader title={displayName || "Top level"} trail={breadcrumbs(trail.slice(0, -1))} />
      <Tabs
        label="Folder"
        tabs={[
          { href: folderHref(id), label: "Groups" },
          { href: `/folders/${id}/access`, label: "Access" },
          { href: `/folders/${id}/reviews`, label: "Reviews" },
          id !== ROOT_ID && { href: `/folders/${id}`, label: "Settings" },
        ]}
      />
      {children}
    </>
  );
}
