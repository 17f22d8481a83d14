"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { choose } from "@/components/changes/change-form";
import { DayField } from "@/components/dates/day-field";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Captioned, Copyable } from "@/components/ui/copy";
import { Dialog } from "@/components/ui/dialog";
import { Choice, TextField } from "@/components/ui/field";
import { FinalButton } from "@/components/ui/final-button";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { Item, ItemList } from "@/components/ui/item-list";
import type { NewToken, TokenRow } from "@/lib/auth/tokens";
import { showBound, showMoment } from "@/lib/base/dates";
import { faultsOf, type Result } from "@/lib/model/result";
import { curlLines } from "./curl-lines";

type TokensProps = {
  tokens: TokenRow[];
  /** Whose they are, when not the viewer's own. */
  personId?: number;
  address: string;
  create: (token: NewToken) => Promise<Result<string>>;
  revoke: (id: number) => Promise<Result<void>>;
};

export function Tokens({ tokens, revoke, ...rest }: TokensProps): ReactNode {
  const { timeZone } = useConsole().viewer;
  const [creating, setCreating] = useState(false);
  return (
    <div className="grid gap-3">
      <ItemList>
        {tokens.map((token) => (
          <Item
            key={token.id}
            title={
              <>
                {token.name} {token.readOnly && <Badge>Read-only</Badge>} {token.forLdap && <Badge>For LDAP</Badge>}{" "}
                {token.expired && <Badge tone="warn">Expired</Badge>}
              </>
            }
            facts={[
              token.usedAt ? `Last used ${showMoment(token.usedAt, timeZone)}` : "Never used",
              token.expiresAt && `until ${showBound(token.expiresAt, "end", timeZone)}`,
              token.folder && `only in ${token.folder}`,
            ]}
          >
            <FinalButton
              variant="quiet"
              small
              aria-label={`Revoke ${token.name}`}
              title={`Revoke ${token.name}`}
              about="Every script that uses it will be refused from now on. This cannot be undone, but you can make a new token."
              confirm="Revoke"
              done={`Revoked ${token.name}`}
              action={() => revoke(token.id)}
            >
              Revoke
            </FinalButton>
          </Item>
        ))}
      </ItemList>
      <Button className="justify-self-start" onClick={() => setCreating(true)}>
        New token
      </Button>
      {creating && <NewTokenDialog {...rest} onClose={() => setCreating(false)} />}
    </div>
  );
}

function NewTokenDialog({
  personId,
  address,
  create,
  onClose,
}: Omit<TokensProps, "tokens" | "revoke"> & { onClose: () => void }): ReactNode {
  const router = useRouter();
  const [secret, setSecret] = useState<string>();
  const { ldapIsOn } = useConsole().viewer;
  const [limited, setLimited] = useState(false);
  if (secret)
    return (
      <Dialog
        title="Copy the token now"
        description="It is stored only as a hash, and will not be shown again."
        wide
        onClose={onClose}
      >
        <Copyable text={secret} label="the token" />
        {curlLines(address, secret).map(({ api, line }) => (
          <Captioned key={api} caption={api} text={line} label={`the command for ${api}`} />
        ))}
        <Button className="justify-self-end" onClick={onClose}>
          Done
        </Button>
      </Dialog>
    );
  return (
    <Dialog title="New token" onClose={onClose}>
      <Form
        onSubmit={async ({ text, on, has }) => {
          // Half a folder's name must not pass for no limit at all.
          if (limited && !has("folder")) return [choose("folder", "a folder")];
          const result = await create({
            personId,
            name: text("name"),
            readOnly: on("readOnly"),
            forLdap: on("forLdap"),
            expires: text("expires") || undefined,
            folderId: Number(text("folder")) || undefined,
          });
          if (result.ok) setSecret(result.value);
          router.refresh();
          return faultsOf(result);
        }}
      >
        <TextField name="name" label="What it is for" required />
        <DayField name="expires" label="Last day" presets="end" hint="Leave it empty for no end." />
        <div className="grid gap-1">
          <Choice name="readOnly" label="Read-only" />
          <Choice label="Only in one folder" checked={limited} onChange={() => setLimited(!limited)} />
          {ldapIsOn && (
            <Choice
              name="forLdap"
              label="For LDAP"
              hint="Even with those limits, it signs in to whatever checks passwords by LDAP."
            />
          )}
        </div>
        {limited && <Picker name="folder" label="Folder" scope={{ folders: "view" }} />}
        <FormActions end>
          <Button onClick={onClose}>Cancel</Button>
          <Submit>Create token</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}
