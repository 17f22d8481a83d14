import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { personAt } from "@/app/_support/reads";
import { signedIn } from "@/app/_support/session";
import { PersonForm } from "@/components/people/person-forms";
import { PasswordForm, ThemeChoice } from "@/components/settings/forms";
import { Setting } from "@/components/ui/page";
import { hasPassword } from "@/lib/auth/passwords";
import { loginOf } from "@/lib/model/person";
import { changePasswordAction } from "./actions";

export default async function ProfilePage(): Promise<ReactNode> {
  const person = await personAt((await signedIn()).actor.personId ?? 0);
  return (
    <>
      <Setting title="Your details" about={`You sign in as ${loginOf(person)}.`}>
        <PersonForm person={person} />
      </Setting>
      <Setting title="Password">
        {(await hasPassword(person.id)) ? (
          <PasswordForm change={changePasswordAction} />
        ) : (
          <p className="text-muted">You have none here, since you use single sign-on.</p>
        )}
      </Setting>
      <Setting title="Appearance">
        <ThemeChoice theme={(await cookies()).get("theme")?.value ?? "system"} />
      </Setting>
    </>
  );
}
