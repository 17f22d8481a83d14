import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { attributesAt, personAt } from "@/app/_support/reads";
import { signedIn } from "@/app/_support/session";
import { PersonForm } from "@/components/people/person-forms";
import { ProfileAttributes } from "@/components/people/profile-attributes";
import { PasswordForm, ThemeChoice } from "@/components/settings/forms";
import { Setting } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { hasPassword } from "@/lib/auth/passwords";
import { loginOf } from "@/lib/model/person";
import { changePasswordAction } from "./actions";

export default async function ProfilePage(): Promise<ReactNode> {
  const access = await signedIn();
  const person = await personAt(access.actor.personId ?? 0);
  const attributes = await attributesAt(person.id);
  return (
    <>
      <Setting
        title="Your details"
        about={`You sign in as ${loginOf(person)}.${access.sysadmin ? "" : " Only a system administrator can change that."}`}
      >
        <PersonForm person={person} />
      </Setting>
      {attributes.length > 0 && (
        <Setting title="About you">
          <ProfileAttributes personId={person.id} attributes={attributes} values={person.attributes} />
        </Setting>
      )}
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
      <Setting title="Your data" about="All that Muster holds about you, as a file.">
        <a href={`/download/person/${person.id}`} className={buttonStyle()}>
          Download my data
        </a>
      </Setting>
    </>
  );
}
