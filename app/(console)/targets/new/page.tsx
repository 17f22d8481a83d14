import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { connectTargetAction } from "@/app/(console)/targets/actions";
import { NewTargetForm } from "@/components/targets/forms";
import { PageHeader } from "@/components/ui/page";
import { formsOf } from "@/lib/sync/forms";
import { TARGET_KINDS } from "@/lib/sync/targets/kinds";

export const metadata = { title: "New target" };

export default async function NewTargetPage(): Promise<ReactNode> {
  if (!(await signedIn()).sysadmin) notFound();
  return (
    <div className="max-w-lg">
      <PageHeader title="New target" trail={[{ href: "/targets", label: "Targets" }]}>
        You will choose its groups and see the plan before anything is changed there.
      </PageHeader>
      <NewTargetForm forms={formsOf(TARGET_KINDS)} connect={connectTargetAction} />
    </div>
  );
}
