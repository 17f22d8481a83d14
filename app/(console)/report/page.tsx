import type { ReactNode } from "react";
import { orRefusal, type PageProps, signedIn } from "@/app/_support/session";
import { DayFilter } from "@/components/dates/day-field";
import { ExportMenu } from "@/components/list/export-menu";
import { PrintedTable } from "@/components/list/printed-table";
import { Notice } from "@/components/ui/notice";
import { PageHeader, Toolbar } from "@/components/ui/page";
import { reportSheet } from "@/lib/files/export/history-sheets";
import { printed } from "@/lib/files/export/sheet";
import { ReportQuery } from "@/lib/history/access-report";

export const metadata = { title: "Access report" };

/** Enough to see that it is the right report. The printed page and the file have the rest. */
const SHOWN = 500;

export default async function ReportPage({ searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  const query = ReportQuery.parse(await searchParams);
  const report = await orRefusal(reportSheet(access, query).then((sheet) => printed(sheet, SHOWN)));
  return (
    <>
      <PageHeader title={report.ok ? report.value.title : "Access report"} />
      <Toolbar>
        <DayFilter name="from" label="From" placeholder="Optional" />
        <DayFilter name="to" label={query.from ? "To" : "On"} placeholder="Now" />
        <span className="sm:ml-auto">
          <ExportMenu list="report" query={query} />
        </span>
      </Toolbar>
      {report.ok ? <PrintedTable printed={report.value} /> : <Notice tone="bad">{report.reason.message}</Notice>}
    </>
  );
}
