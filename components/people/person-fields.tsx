import type { ReactNode } from "react";
import { SelectField, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import type { PersonFields as Fields } from "@/lib/model/intents/people";
import { SITE_ROLE_LABELS, type SiteRole } from "@/lib/model/person";
import type { PersonView } from "@/lib/read/people/read";

type PersonFieldsProps = { person?: PersonView; logins: boolean; siteRole: boolean };

export function PersonFields({ person, logins, siteRole }: PersonFieldsProps): ReactNode {
  return (
    <div className="grid gap-4 sm:grid-cols-2">
      <TextField name="firstName" label="First name" defaultValue={person?.firstName} />
      <TextField name="lastName" label="Last name" defaultValue={person?.lastName} />
      {person?.displayName && (
        <TextField
          name="displayName"
          label="Shown as"
          className="sm:col-span-2"
          defaultValue={person.displayName}
          hint="Leave it empty to show the two names."
        />
      )}
      {logins && (
        <>
          <TextField
            name="email"
            label="Email"
            inputMode="email"
            className="sm:col-span-2"
            defaultValue={person?.email ?? ""}
          />
          <TextField
            name="username"
            label="Username"
            defaultValue={person?.username ?? ""}
            hint="Needed without an email, or for an account on hosts."
          />
          <TextField name="externalId" label="External id" defaultValue={person?.externalId ?? ""} />
          {person && (
            <TextField
              name="otherAddresses"
              label="Other addresses"
              className="sm:col-span-2"
              defaultValue={person.otherAddresses.join(", ")}
              hint="Former ones are kept here. They find this person in files and APIs, but nobody signs in or is mailed by one."
            />
          )}
          {!!person?.otherUsernames.length && (
            <TextField
              name="otherUsernames"
              label="Other usernames"
              className="sm:col-span-2"
              defaultValue={person.otherUsernames.join(", ")}
            />
          )}
        </>
      )}
      {siteRole && (
        <SelectField
          name="siteRole"
          label="Site role"
          className="sm:col-span-2"
          choices={SITE_ROLE_LABELS}
          defaultValue={person?.siteRole}
          hint="A PI may lead labs. An administrator may also create people. A system administrator may do everything."
        />
      )}
    </div>
  );
}

/** Only the fields that the form has. */
export function personFrom({ text, has }: Values, person?: PersonView): Fields {
  const given = (name: string): string | undefined => (has(name) ? text(name) : undefined);
  // Left out unless it was edited, so that a former email is added to it.
  const edited = (name: "otherAddresses" | "otherUsernames"): string[] | undefined =>
    given(name) === person?.[name].join(", ") ? undefined : given(name)?.split(/[,;]/);
  return {
    otherAddresses: edited("otherAddresses"),
    otherUsernames: edited("otherUsernames"),
    firstName: given("firstName"),
    lastName: given("lastName"),
    displayName: given("displayName"),
    email: given("email"),
    username: given("username"),
    externalId: given("externalId"),
    siteRole: given("siteRole") as SiteRole | undefined,
  };
}
