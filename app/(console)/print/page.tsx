import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { PrintButton } from "@/components/list/print-button";
import { PrintedTable } from "@/components/list/printed-table";
import { PageHeader } from "@/components/ui/page";
import { printed } from "@/lib/files/export/sheet";
import { sheetOf } from "@/lib/files/export/sheets";

export const metadata = { title: "Print" };

export default async function PrintPage({ searchParams }: PageProps): Promise<ReactNode> {
  const list = await printed(await orNotFound(sheetOf(await signedIn(), await searchParams)));
  return (
    <>
      <PageHeader title={list.title} actions={<PrintButton atOnce />} />
      <PrintedTable printed={list} />
    </>
  );
}
