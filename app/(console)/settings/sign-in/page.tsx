import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { type PageProps, signedIn } from "@/app/_support/session";
import { saveSettingsAction, testSignInAction, untieAction } from "@/app/(console)/settings/actions";
import { SecondFactorForm } from "@/components/settings/forms";
import { TrialReport } from "@/components/settings/trial-report";
import { Button } from "@/components/ui/button";
import { Captioned } from "@/components/ui/copy";
import { Facts } from "@/components/ui/facts";
import { FinalButton } from "@/components/ui/final-button";
import { Item, ItemList } from "@/components/ui/item-list";
import { Notice } from "@/components/ui/notice";
import { Setting } from "@/components/ui/page";
import type { Protocol } from "@/lib/auth/providers/identity";
import { oidcCallbackUrl } from "@/lib/auth/providers/oidc-calls";
import { samlAddresses } from "@/lib/auth/providers/saml";
import { samlProvider } from "@/lib/auth/providers/saml-provider";
import { countTies } from "@/lib/auth/providers/ties";
import { readTrial } from "@/lib/auth/providers/trial";
import { oidcSettings, passwordsAreOn, samlSettings } from "@/lib/base/sign-in-settings";
import { countedPeople } from "@/lib/base/words";
import { readPerson } from "@/lib/read/people/read";

export default async function SignInSettingsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  if (!access.sysadmin) notFound();
  const { trial: key } = await searchParams;
  const [trial, ties] = await Promise.all([key ? readTrial(access, String(key)) : undefined, countTies(access)]);
  const personId = trial && "personId" in trial.match && trial.match.personId;
  return (
    <>
      {key && (
        <Setting title="Test sign-in" about="Nobody was signed in, tied or created.">
          {trial ? (
            <TrialReport trial={trial} person={personId ? await readPerson(access, personId) : undefined} />
          ) : (
            <Notice>That result is no longer kept. Test again.</Notice>
          )}
        </Setting>
      )}
      <Setting title="OpenID Connect" about="For Entra, Okta, Google, Keycloak, CILogon, ORCID, Globus and others.">
        <Oidc />
      </Setting>
      <Setting title="SAML" about="For Shibboleth, and others that answer as it does.">
        <Saml />
      </Setting>
      <Setting title="Passwords" about={passwordsAreOn() && "MUSTER_PASSWORDS=off turns them off at every door."}>
        {passwordsAreOn() ? (
          <SecondFactorForm isRequired={access.settings.adminsNeedSecondFactor} save={saveSettingsAction} />
        ) : (
          <p className="text-muted">
            Off, by MUSTER_PASSWORDS. Tokens still work, and “muster admin-link” is the way back in.
          </p>
        )}
      </Setting>
      {ties.length > 0 && (
        <Setting
          title="Ties"
          about="A first sign-in ties a person to their account at the provider. One person’s tie is on their Settings tab."
        >
          <ItemList>
            {ties.map(({ issuer, people }) => (
              <Item key={issuer} title={issuer} facts={[countedPeople(people)]}>
                <FinalButton
                  variant="quiet"
                  small
                  aria-label={`Remove every tie to ${issuer}`}
                  title={`Remove the ties of ${countedPeople(people)}`}
                  about="Do this when the provider has given everyone a new subject. They are signed out, and matched afresh when they next sign in. It cannot be undone."
                  confirm="Remove"
                  done="The ties are removed"
                  action={untieAction.bind(null, { issuer })}
                >
                  Remove all
                </FinalButton>
              </Item>
            ))}
          </ItemList>
        </Setting>
      )}
    </>
  );
}

function Oidc(): ReactNode {
  const oidc = oidcSettings();
  return (
    <div className="grid gap-3">
      <Captioned caption="Redirect URI" text={oidcCallbackUrl()} />
      {oidc ? (
        <>
          <Facts
            of={{
              Issuer: oidc.issuer,
              "Client id": oidc.clientId,
              Scopes: oidc.scopes,
              "Matches on": oidc.matchClaim ?? "email, if it is verified",
              Domains: oidc.domains.join(", ") || "Any",
            }}
          />
          <TestButton protocol="oidc" />
        </>
      ) : (
        <p className="text-muted">
          Off. Register Muster as a web application with that address. Then set MUSTER_OIDC_ISSUER,
          MUSTER_OIDC_CLIENT_ID and MUSTER_OIDC_CLIENT_SECRET, and restart.
        </p>
      )}
    </div>
  );
}

async function Saml(): Promise<ReactNode> {
  const saml = samlSettings();
  const provider = saml && (await samlProvider(saml, { soon: true }).catch((error: Error) => error));
  const { entityId, consumer } = samlAddresses();
  return (
    <div className="grid gap-3">
      <Captioned caption="Metadata and entity id" text={entityId} />
      <Captioned caption="Assertion consumer service" text={consumer} />
      {!provider ? (
        <p className="text-muted">
          Off. Give your provider that metadata, and ask it to release subject-id or eppn, mail, givenName and sn. Then
          set MUSTER_SAML_METADATA to its own, and restart.
        </p>
      ) : provider instanceof Error ? (
        <Notice tone="bad">{provider.message}</Notice>
      ) : (
        <>
          <Facts
            of={{
              Provider: provider.entityId,
              Scopes: provider.scopes.map(({ scope }) => scope).join(", ") || "None",
              "Matches on": saml.matchAttribute ?? "mail, if it is within those scopes",
            }}
          />
          <TestButton protocol="saml" />
        </>
      )}
    </div>
  );
}

function TestButton({ protocol }: { protocol: Protocol }): ReactNode {
  return (
    <form action={testSignInAction}>
      <input type="hidden" name="protocol" value={protocol} />
      <Button type="submit">Test sign-in</Button>
    </form>
  );
}
