"use client";

import { type PublicKeyCredentialCreationOptionsJSON, startRegistration } from "@simplewebauthn/browser";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { FinalButton } from "@/components/ui/final-button";
import { type Fault, Form, FormFaults, Submit } from "@/components/ui/form";
import { Item, ItemList } from "@/components/ui/item-list";
import type { AuthenticatorOffer } from "@/lib/auth/factors/codes";
import type { Factors } from "@/lib/auth/factors/held";
import { showMoment } from "@/lib/base/dates";
import { faultsOf, type Result } from "@/lib/model/result";
import { AuthenticatorDialog, ConfirmDialog, RecoveryCodesDialog } from "./factor-dialogs";

type Props = {
  factors: Factors;
  usesPassword: boolean;
  takesPasskeys: boolean;
  isFresh: boolean;
  timeZone: string;
  /** Where to go on to, once one has been added. */
  goTo?: string;
  actions: {
    confirm: (password: string) => Promise<Result<void>>;
    offerAuthenticator: () => Promise<Result<AuthenticatorOffer>>;
    addAuthenticator: (code: string) => Promise<Result<string[]>>;
    offerPasskey: () => Promise<Result<PublicKeyCredentialCreationOptionsJSON>>;
    addPasskey: (answer: unknown) => Promise<Result<string[]>>;
    remove: (passkeyId?: string) => Promise<Result<void>>;
    renewRecoveryCodes: () => Promise<Result<string[]>>;
  };
};

export function SecondFactors({
  factors,
  usesPassword,
  takesPasskeys,
  isFresh,
  timeZone,
  goTo,
  actions,
}: Props): ReactNode {
  const router = useRouter();
  const [offer, setOffer] = useState<AuthenticatorOffer>();
  const [codes, setCodes] = useState<string[]>();
  const [confirming, setConfirming] = useState(false);
  const { passkeys, hasAuthenticator, recoveryCodesLeft } = factors;
  const hasAny = passkeys.length > 0 || hasAuthenticator;

  function finish(): void {
    setCodes(undefined);
    if (goTo) window.location.assign(goTo);
    else router.refresh();
  }
  function added(result: Result<string[]>): Fault[] | undefined {
    if (!result.ok) return [result.reason];
    setOffer(undefined);
    if (result.value.length > 0) setCodes(result.value);
    else finish();
    return undefined;
  }
  async function addPasskey(): Promise<Fault[] | undefined> {
    const offered = await actions.offerPasskey();
    if (!offered.ok) return [offered.reason];
    const made = await startRegistration({ optionsJSON: offered.value }).catch(() => undefined);
    return made
      ? added(await actions.addPasskey(made))
      : [{ message: "No passkey was made. This device may have one already." }];
  }
  async function offerAuthenticator(): Promise<Fault[] | undefined> {
    const offered = await actions.offerAuthenticator();
    if (offered.ok) setOffer(offered.value);
    return faultsOf(offered);
  }
  const removal = (what: string, passkeyId?: string): ReactNode =>
    isFresh && (
      <FinalButton
        variant="quiet"
        small
        aria-label={`Remove ${what}`}
        title={`Remove ${what}`}
        about={
          passkeys.length + Number(hasAuthenticator) === 1 && usesPassword
            ? "Your password alone will then sign you in."
            : "It will no longer sign you in."
        }
        confirm="Remove"
        done="Removed"
        action={() => actions.remove(passkeyId)}
      >
        Remove
      </FinalButton>
    );

  return (
    <div className="grid gap-3">
      <ItemList>
        {passkeys.map(({ id, name, createdAt, usedAt }) => (
          <Item
            key={id}
            title={`Passkey from ${name}`}
            facts={[`Added ${showMoment(createdAt, timeZone)}`, usedAt && `last used ${showMoment(usedAt, timeZone)}`]}
          >
            {removal(`the passkey from ${name}`, id)}
          </Item>
        ))}
        {hasAuthenticator && (
          <Item title="Authenticator app" facts={["Six digits, after your password"]}>
            {removal("the authenticator app")}
          </Item>
        )}
        {hasAny && usesPassword && (
          <Item title="Recovery codes" facts={[`${recoveryCodesLeft} left`]}>
            {isFresh && (
              <Step quiet run={async () => added(await actions.renewRecoveryCodes())}>
                Replace them
              </Step>
            )}
          </Item>
        )}
      </ItemList>
      {isFresh ? (
        <div className={goTo ? "grid gap-2" : "flex flex-wrap items-start gap-2"}>
          {takesPasskeys && <Step run={addPasskey}>Add a passkey</Step>}
          {usesPassword && !hasAuthenticator && <Step run={offerAuthenticator}>Add an authenticator app</Step>}
        </div>
      ) : usesPassword ? (
        <Button className={goTo ? "" : "justify-self-start"} onClick={() => setConfirming(true)}>
          {hasAny ? "Change these…" : "Add a second factor…"}
        </Button>
      ) : (
        <p className="text-muted">To add or remove a passkey, sign out and in again first.</p>
      )}
      {confirming && <ConfirmDialog confirm={actions.confirm} onClose={() => setConfirming(false)} />}
      {offer && (
        <AuthenticatorDialog
          offer={offer}
          add={async (code) => added(await actions.addAuthenticator(code))}
          onClose={() => setOffer(undefined)}
        />
      )}
      {codes && <RecoveryCodesDialog codes={codes} onClose={finish} />}
    </div>
  );
}

function Step({
  run,
  quiet,
  children,
}: {
  run: () => Promise<Fault[] | undefined>;
  quiet?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <Form onSubmit={run} className="grid gap-2">
      <Submit variant={quiet ? "quiet" : "plain"} small={quiet}>
        {children}
      </Submit>
      <FormFaults />
    </Form>
  );
}
