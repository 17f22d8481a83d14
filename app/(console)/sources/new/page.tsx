import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { connectSourceAction } from "@/app/(console)/sources/actions";
import { NewSourceForm } from "@/components/sources/forms";
import { PageHeader } from "@/components/ui/page";
import { readUpload } from "@/lib/files/import/uploads/store";
import { formsOf } from "@/lib/sync/forms";
import { SOURCE_KINDS } from "@/lib/sync/sources/kinds";

export const metadata = { title: "New source" };

export default async function NewSourcePage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, { from }] = await Promise.all([signedIn(), searchParams]);
  if (!access.sysadmin) notFound();
  const upload = from ? await orNotFound(readUpload(access, String(from))) : undefined;
  return (
    <div className="max-w-lg">
      <PageHeader title="New source" trail={[{ href: "/sources", label: "Sources" }]}>
        {upload && `Say where ${upload.fileName} comes from. Your answers about it are kept. `}
        You will see the first rows and the plan before anything is applied.
      </PageHeader>
      <NewSourceForm
        forms={formsOf(SOURCE_KINDS)}
        from={
          upload && { uploadId: upload.id, name: upload.fileName.replace(/\.\w+$/, ""), folder: upload.options.folder }
        }
        connect={connectSourceAction}
      />
    </div>
  );
}
