import type { ReactNode } from "react";
import { fullSession } from "@/app/_support/session";
import { endBrowsersAction, resetFactorsAction, signInLinkAction, untieAction } from "@/app/(console)/settings/actions";
import { Browsers } from "@/components/auth/browsers";
import { SignInHelp } from "@/components/people/sign-in-help";
import { FinalButton } from "@/components/ui/final-button";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { Setting } from "@/components/ui/page";
import { listBrowsers } from "@/lib/auth/browsers";
import { listFactors } from "@/lib/auth/factors/held";
import { LINK_HOURS } from "@/lib/auth/links";
import { listTies } from "@/lib/auth/providers/ties";
import { showMoment } from "@/lib/base/dates";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { counted } from "@/lib/base/words";

/** How someone signs in, as a sysadmin sees it. */
export async function SigningIn({
  personId,
  name,
  active,
}: {
  personId: number;
  name: string;
  active: boolean;
}): Promise<ReactNode> {
  const session = await fullSession();
  const { access } = session;
  const { timeZone } = access.settings;
  const [ties, { passkeys, hasAuthenticator }, browsers] = await Promise.all([
    listTies(access, personId),
    listFactors(access, personId),
    listBrowsers(access, personId),
  ]);
  const link = `A link ${passwordsAreOn() ? "lets them choose a password" : "signs them in"}. It works once, for ${LINK_HOURS.handed / 24} days.`;
  return (
    <>
      <Setting title="Signing in" about={active && link}>
        <div className="grid gap-3">
          <ItemList>
            {ties.map(({ issuer, subject, createdAt }) => (
              <Item
                key={`${issuer} ${subject}`}
                title={`Tied to ${issuer}`}
                facts={[subject, createdAt && `since ${showMoment(createdAt, timeZone)}`]}
              >
                <FinalButton
                  variant="quiet"
                  small
                  aria-label={`Remove the tie to ${issuer}`}
                  title={`Remove the tie of ${name}`}
                  about="They are signed out. The next account at that provider that matches them is tied to them."
                  confirm="Remove"
                  done="The tie is removed"
                  action={untieAction.bind(null, { personId, issuer })}
                >
                  Remove
                </FinalButton>
              </Item>
            ))}
            {(hasAuthenticator || passkeys.length > 0) && (
              <Item
                title="Second factors"
                facts={[
                  hasAuthenticator && "Authenticator app",
                  passkeys.length > 0 && counted(passkeys.length, "passkey"),
                ]}
              >
                {personId !== session.personId && (
                  <FinalButton
                    variant="quiet"
                    small
                    aria-label="Remove their second factors"
                    title={`Remove the second factors of ${name}`}
                    about="They are signed out, and their password alone then signs them in. Make sure first that it is they who asked."
                    confirm="Remove"
                    done="Their second factors are removed"
                    action={resetFactorsAction.bind(null, personId)}
                  >
                    Remove
                  </FinalButton>
                )}
              </Item>
            )}
          </ItemList>
          {active && <SignInHelp personId={personId} makeLink={signInLinkAction} />}
          <Link href={`/settings/security?person=${personId}`} className="link justify-self-start py-0.5 text-[13px]">
            Their sign-ins and refusals
          </Link>
        </div>
      </Setting>
      {browsers.length > 0 && (
        <Setting title="Signed-in browsers">
          <Browsers {...{ browsers, personId, timeZone }} current={session.id} end={endBrowsersAction} />
        </Setting>
      )}
    </>
  );
}
