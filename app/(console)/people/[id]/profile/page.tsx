import type { ReactNode } from "react";
import { HostAccount } from "@/app/_support/host-account";
import { attributesAt, personAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { PersonForm } from "@/components/people/person-forms";
import { ProfileAttributes } from "@/components/people/profile-attributes";
import { Facts } from "@/components/ui/facts";
import { Setting } from "@/components/ui/page";
import { mayRename } from "@/lib/read/people/read";

export default async function PersonProfilePage({ params }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const [person, attributes, mayEdit] = await Promise.all([personAt(id), attributesAt(id), mayRename(access, id)]);
  const { firstName, lastName, email, username } = person;
  const facts = Object.entries({ "First name": firstName, "Last name": lastName, Email: email, Username: username });
  const isOwn = id === access.actor.personId;
  return (
    <>
      <Setting
        title="Details"
        about={
          !access.sysadmin &&
          `${mayEdit && !isOwn ? "You added them, so you can name them until they sign in. " : ""}Only a system administrator can change an address.`
        }
      >
        {mayEdit ? (
          <PersonForm person={person} />
        ) : (
          <Facts of={Object.fromEntries(facts.filter(([, value]) => value))} />
        )}
      </Setting>
      {attributes.length > 0 && (
        <Setting title="Attributes">
          <ProfileAttributes personId={person.id} attributes={attributes} values={person.attributes} />
        </Setting>
      )}
      <HostAccount {...{ access, person }} />
    </>
  );
}
