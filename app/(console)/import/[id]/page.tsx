import type { ReactNode } from "react";
import { shownOf } from "@/app/_support/plan-page";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { applyAction, discardAction, planAction } from "@/app/(console)/import/actions";
import { UploadBadge } from "@/components/import/past-imports";
import { UploadProvider } from "@/components/import/upload-context";
import { AppliedImport, PendingImport } from "@/components/import/upload-views";
import { PageHeader } from "@/components/ui/page";
import { readUpload } from "@/lib/files/import/uploads/store";

export const metadata = { title: "Import" };

export default async function UploadPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, { id }, search] = await Promise.all([signedIn(), params, searchParams]);
  const upload = await orNotFound(readUpload(access, id));
  const shown = await shownOf(access, upload, search);
  return (
    <UploadProvider upload={upload} actions={{ plan: planAction, apply: applyAction, discard: discardAction }}>
      <PageHeader
        title={upload.fileName}
        trail={[{ href: "/import", label: "Import" }]}
        badges={<UploadBadge upload={upload} />}
      />
      {upload.status === "applied" && upload.result ? (
        <AppliedImport upload={upload} result={upload.result} shown={shown} mayRepeat={access.sysadmin} />
      ) : (
        <PendingImport upload={upload} shown={shown} />
      )}
    </UploadProvider>
  );
}
