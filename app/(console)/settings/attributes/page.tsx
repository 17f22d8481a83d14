import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { removeAttributeAction } from "@/app/(console)/settings/actions";
import { Attributes } from "@/components/settings/attributes";
import { Setting } from "@/components/ui/page";
import { listAttributes } from "@/lib/read/people/attributes";

export default async function AttributesPage(): Promise<ReactNode> {
  const access = await signedIn();
  if (!access.sysadmin) notFound();
  return (
    <Setting
      title="Attributes of people"
      about="What you record besides names and logins, such as a department. A file’s column that is headed with an attribute’s name fills it."
    >
      <Attributes attributes={await listAttributes(access)} remove={removeAttributeAction} />
    </Setting>
  );
}
