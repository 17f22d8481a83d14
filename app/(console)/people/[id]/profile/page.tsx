import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { attributesAt, personAt } from "@/app/_support/reads";
import { idFrom, type PageProps } from "@/app/_support/session";
import { ProfileAttributes } from "@/components/people/profile-attributes";
import { Setting } from "@/components/ui/page";

export default async function PersonProfilePage({ params }: PageProps): Promise<ReactNode> {
  const id = await idFrom(params);
  const [person, attributes] = await Promise.all([personAt(id), attributesAt(id)]);
  if (attributes.length === 0) notFound();
  return (
    <Setting title="Attributes">
      <ProfileAttributes personId={person.id} attributes={attributes} values={person.attributes} />
    </Setting>
  );
}
