import type { ReactNode } from "react";
import {
  addAuthenticatorAction,
  addPasskeyAction,
  confirmPasswordAction,
  offerAuthenticatorAction,
  offerPasskeyAction,
  removeFactorAction,
  renewRecoveryCodesAction,
} from "@/app/(signed-out)/second-step/actions";
import { SecondFactors } from "@/components/auth/second-factors";
import { listFactors } from "@/lib/auth/factors/held";
import { hasPassword } from "@/lib/auth/passwords";
import type { Session } from "@/lib/auth/sessions";
import { passkeysAreOn, passwordsAreOn } from "@/lib/base/sign-in-settings";

const actions = {
  confirm: confirmPasswordAction,
  offerAuthenticator: offerAuthenticatorAction,
  addAuthenticator: addAuthenticatorAction,
  offerPasskey: offerPasskeyAction,
  addPasskey: addPasskeyAction,
  remove: removeFactorAction,
  renewRecoveryCodes: renewRecoveryCodesAction,
};

/** One's own, in Settings, and on the way in for an administrator who must add one. */
export async function OwnFactors({ session, goTo }: { session: Session; goTo?: string }): Promise<ReactNode> {
  const { access, personId, isFresh } = session;
  return (
    <SecondFactors
      factors={await listFactors(access, personId)}
      usesPassword={passwordsAreOn() && (await hasPassword(personId))}
      takesPasskeys={passkeysAreOn()}
      timeZone={access.settings.timeZone}
      {...{ isFresh, goTo, actions }}
    />
  );
}
