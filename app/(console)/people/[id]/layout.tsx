import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { personAt, titleOr } from "@/app/_support/reads";
import { idFrom, type LayoutProps, signedIn } from "@/app/_support/session";
import { JoinGroups } from "@/components/people/join-groups";
import { OffboardButton } from "@/components/people/offboard";
import { LettingGo } from "@/components/targets/mirrors";
import { Badge } from "@/components/ui/badge";
import { PageHeader } from "@/components/ui/page";
import { Tabs } from "@/components/ui/tabs";
import { editsMembers, holdsSomewhere } from "@/lib/access/policy";
import { nameOf, SITE_ROLE_LABELS } from "@/lib/model/person";
import { holdsOn } from "@/lib/read/targets";

export async function generateMetadata({ params }: LayoutProps): Promise<Metadata> {
  return titleOr(idFrom(params).then(personAt), nameOf);
}

export default async function PersonLayout({ params, children }: LayoutProps): Promise<ReactNode> {
  const [access, person] = await Promise.all([signedIn(), idFrom(params).then(personAt)]);
  // The address of a record that has been merged.
  if (person.id !== (await idFrom(params))) redirect(`/people/${person.id}`);

  const name = nameOf(person);
  const base = `/people/${person.id}`;
  return (
    <>
      <PageHeader
        title={name}
        trail={editsMembers(access) ? [{ href: "/people", label: "People" }] : []}
        badges={
          <>
            {person.siteRole !== "user" && <Badge tone="accent">{SITE_ROLE_LABELS[person.siteRole]}</Badge>}
            {!person.active && <Badge tone="warn">Deactivated</Badge>}
          </>
        }
        actions={
          holdsSomewhere(access, "update") && (
            <>
              {access.sysadmin && <OffboardButton chosen={[{ id: person.id }]} who={name} />}
              <JoinGroups id={person.id} name={name} />
            </>
          )
        }
      >
        {[person.email, person.username].filter((login) => login && login !== name).join(" · ")}
      </PageHeader>
      {access.sysadmin && !person.active && (
        <LettingGo holds={await holdsOn(access, { personId: person.id })} timeZone={access.settings.timeZone} />
      )}
      <Tabs
        label="Person"
        tabs={[
          { href: base, label: "Groups" },
          { href: `${base}/profile`, label: "Profile" },
          { href: `${base}/history`, label: "History" },
          access.sysadmin && { href: `${base}/settings`, label: "Settings" },
        ]}
      />
      {children}
    </>
  );
}
