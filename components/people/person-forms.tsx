"use client";

import type { ReactNode } from "react";
import { ChangeDialog, ChangeForm } from "@/components/changes/change-form";
import { useConsole } from "@/components/shell/console-context";
import { useQuery } from "@/components/ui/use-query";
import { nameOf } from "@/lib/model/person";
import type { PersonView } from "@/lib/read/people/read";
import { PersonFields, personFrom } from "./person-fields";

/** Open while the address has `new=person`. */
export function NewPersonDialog(): ReactNode {
  const query = useQuery();
  const { sysadmin } = useConsole().viewer;
  return (
    <ChangeDialog
      title="New person"
      submit="Create"
      done={({ text }) =>
        `Created ${`${text("firstName")} ${text("lastName")}`.trim() || text("email") || text("username")}`
      }
      request={(values) => [{ type: "person.create", fields: personFrom(values), checkId: true }]}
      goTo={({ subjectId }) => `/people/${subjectId}`}
      onClose={() => query.set({ new: undefined })}
    >
      <PersonFields logins siteRole={sysadmin} />
    </ChangeDialog>
  );
}

/** For a sysadmin, or for someone who may edit only the names. */
export function PersonForm({ person }: { person: PersonView }): ReactNode {
  const { sysadmin } = useConsole().viewer;
  return (
    <ChangeForm
      key={JSON.stringify(person)}
      submit="Save"
      done="Saved"
      reviewIfWarned={person.uidNumber ? `Change the details of ${nameOf(person)}` : undefined}
      request={(values) => [{ type: "person.update", person: { id: person.id }, fields: personFrom(values, person) }]}
    >
      <PersonFields person={person} logins={sysadmin} siteRole={sysadmin} />
    </ChangeForm>
  );
}
