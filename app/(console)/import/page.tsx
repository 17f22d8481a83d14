import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { type PageProps, signedIn } from "@/app/_support/session";
import { DropZone } from "@/components/import/drop-zone";
import { PastImports } from "@/components/import/past-imports";
import { PageHeader, Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { mayImport } from "@/lib/access/policy";
import { ListQuery } from "@/lib/base/page";
import { MODES } from "@/lib/files/import/options";
import { listUploads } from "@/lib/files/import/uploads/store";
import { lookUpGroups } from "@/lib/read/query/groups";
import { planAction } from "./actions";

export const metadata = { title: "Import" };

const TEMPLATES = { memberships: "a row per membership", people: "a row per person", groups: "a row per group" };

export default async function ImportPage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, params] = await Promise.all([signedIn(), searchParams]);
  if (!mayImport(access)) notFound();
  const uploads = await listUploads(access, ListQuery.parse(params).page);
  const group = params.group?.toString();
  const known = group ? (await lookUpGroups(access, { paths: [group] })).byPath(group) : undefined;
  return (
    <>
      <PageHeader title="Import">
        {group && (
          <>
            Into <span className="font-medium text-ink">{known?.displayName ?? group}</span>.{" "}
          </>
        )}
        You will see every change before anything is applied.
      </PageHeader>
      <DropZone plan={planAction} preset={{ group, mode: MODES.find((mode) => mode === params.mode) }} />
      <p className="mt-4 flex flex-wrap gap-x-3 text-[13px] text-muted">
        <span className="py-1">Templates:</span>
        {Object.entries(TEMPLATES).map(([name, words]) => (
          <a key={name} href={`/download/template/${name}`} className="link py-1">
            {words}
          </a>
        ))}
      </p>
      {uploads.total > 0 && (
        <Section title="Your imports" className="mt-8">
          <PastImports uploads={uploads.rows} timeZone={access.settings.timeZone} />
          <Pager page={uploads.page} total={uploads.total} />
        </Section>
      )}
    </>
  );
}
