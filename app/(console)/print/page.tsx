import type { ReactNode } from "react";
import { orRefusal, type PageProps, signedIn } from "@/app/_support/session";
import { PrintButton } from "@/components/list/print-button";
import { PrintedTable } from "@/components/list/printed-table";
import { PageHeader } from "@/components/ui/page";
import { printed } from "@/lib/files/export/sheet";
import { sheetOf } from "@/lib/files/export/sheets";

export const metadata = { title: "Print" };

export default async function PrintPage({ searchParams }: PageProps): Promise<ReactNode> {
  const found = await orRefusal(sheetOf(await signedIn(), await searchParams).then(printed));
  if (!found.ok) return <PageHeader title="Print">{found.reason.message}</PageHeader>;
  const list = found.value;
  return (
    <>
      <PageHeader title={list.title} actions={<PrintButton atOnce />} />
      <PrintedTable printed={list} />
    </>
  );
}
