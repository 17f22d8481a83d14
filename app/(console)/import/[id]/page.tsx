import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { applyAction, discardAction, planAction } from "@/app/(console)/import/actions";
import { UploadBadge } from "@/components/import/past-imports";
import { UploadProvider } from "@/components/import/upload-context";
import { AppliedImport, PendingImport } from "@/components/import/upload-views";
import { PageHeader } from "@/components/ui/page";
import { ListQuery } from "@/lib/base/page";
import { readPlanPage } from "@/lib/files/import/uploads/pages";
import { readUpload } from "@/lib/files/import/uploads/store";
import { PLAN_LISTS, type PlanList, type Upload } from "@/lib/files/import/uploads/upload";

export const metadata = { title: "Import" };

export default async function UploadPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, { id }, search] = await Promise.all([signedIn(), params, searchParams]);
  const upload = await orNotFound(readUpload(access, id));
  const shown = await readPlanPage(access, upload, listToShow(upload, search.list), ListQuery.parse(search).page);
  return (
    <UploadProvider upload={upload} actions={{ plan: planAction, apply: applyAction, discard: discardAction }}>
      <PageHeader
        title={upload.fileName}
        trail={[{ href: "/import", label: "Import" }]}
        badges={<UploadBadge upload={upload} />}
      />
      {upload.status === "applied" && upload.result ? (
        <AppliedImport upload={upload} result={upload.result} shown={shown} />
      ) : (
        <PendingImport upload={upload} shown={shown} />
      )}
    </UploadProvider>
  );
}

/** The one asked for; otherwise the problems, if any needs attention; otherwise the first that has anything. */
function listToShow({ status, result }: Upload, asked: unknown): PlanList {
  if (!result || status === "applied") return "problems";
  const filled = PLAN_LISTS.filter((list) => result.sizes[list] > 0);
  return filled.find((list) => list === asked) ?? (result.needsAttention ? "problems" : (filled[0] ?? "problems"));
}
