import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { HostAccount } from "@/app/_support/host-account";
import { attributesAt, personAt } from "@/app/_support/reads";
import { OwnFactors } from "@/app/_support/second-factors";
import { fullSession } from "@/app/_support/session";
import { Browsers } from "@/components/auth/browsers";
import { PersonForm } from "@/components/people/person-forms";
import { ProfileAttributes } from "@/components/people/profile-attributes";
import { PasswordForm, ThemeChoice } from "@/components/settings/forms";
import { Setting } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { listBrowsers } from "@/lib/auth/browsers";
import { listFactors } from "@/lib/auth/factors/held";
import { hasPassword } from "@/lib/auth/passwords";
import { hasProvider, passkeysAreOn, passwordsAreOn } from "@/lib/base/sign-in-settings";
import { loginOf } from "@/lib/model/person";
import { changePasswordAction, endBrowsersAction } from "./actions";

export default async function ProfilePage(): Promise<ReactNode> {
  const session = await fullSession();
  const { access } = session;
  const person = await personAt(access.actor.personId ?? 0);
  const attributes = await attributesAt(person.id);
  const usesPassword = passwordsAreOn() && (await hasPassword(person.id));
  const { passkeys } = await listFactors(access, person.id);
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
      {passwordsAreOn() && (
        <Setting title="Password">
          {usesPassword ? (
            <PasswordForm change={changePasswordAction} />
          ) : (
            <p className="text-muted">You have none here, since you use single sign-on.</p>
          )}
        </Setting>
      )}
      {usesPassword ? (
        <Setting
          title="Second factor"
          about="With one, your password alone lets nobody in. A passkey also signs you in by itself."
        >
          <OwnFactors session={session} />
        </Setting>
      ) : (
        passkeysAreOn() &&
        (!hasProvider() || passkeys.length > 0) && (
          <Setting title="Passkeys" about="A passkey signs you in with your device’s fingerprint, face or PIN.">
            <OwnFactors session={session} />
          </Setting>
        )
      )}
      <HostAccount {...{ access, person }} />
      <Setting title="Signed-in browsers">
        <Browsers
          browsers={await listBrowsers(access, person.id)}
          personId={person.id}
          current={session.id}
          timeZone={access.settings.timeZone}
          end={endBrowsersAction}
        />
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
