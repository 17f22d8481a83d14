"use client";

import type { ReactNode } from "react";
import { ChangeForm } from "@/components/changes/change-form";
import { useConsole } from "@/components/shell/console-context";
import { Facts } from "@/components/ui/facts";
import { TextField } from "@/components/ui/field";
import { nameOf } from "@/lib/model/person";
import type { PersonView } from "@/lib/read/people/read";
import { NumberField, typedNumber } from "./number-field";

/** A form for a sysadmin, and for anyone else the facts. */
export function PosixAccount({ person }: { person: PersonView }): ReactNode {
  const { sysadmin } = useConsole().viewer;
  const { id, username, uidNumber, gidNumber, homeDirectory, loginShell } = person;
  if (!sysadmin)
    return (
      <Facts
        of={{
          Username: username ?? "None",
          "User number": uidNumber,
          "Primary group": gidNumber,
          Home: homeDirectory,
          Shell: loginShell,
        }}
      />
    );
  return (
    <ChangeForm
      key={[uidNumber, gidNumber, homeDirectory, loginShell].join()}
      submit="Save"
      done="Saved"
      reviewIfWarned={`Change the account of ${nameOf(person)}`}
      request={({ text }) => [
        {
          type: "person.update",
          person: { id },
          fields: {
            uidNumber: typedNumber(text("uidNumber")),
            gidNumber: typedNumber(text("gidNumber")),
            homeDirectory: text("homeDirectory"),
            loginShell: text("loginShell"),
          },
        },
      ]}
    >
      <div className="grid items-start gap-4 sm:grid-cols-2">
        <NumberField name="uidNumber" label="User number" defaultValue={uidNumber ?? ""} placeholder="None yet" />
        <NumberField
          name="gidNumber"
          label="Primary group number"
          defaultValue={gidNumber ?? ""}
          placeholder="A private one"
        />
        <TextField
          name="homeDirectory"
          label="Home"
          defaultValue={homeDirectory ?? ""}
          placeholder="The site’s default"
        />
        <TextField name="loginShell" label="Shell" defaultValue={loginShell ?? ""} placeholder="The site’s default" />
      </div>
    </ChangeForm>
  );
}
