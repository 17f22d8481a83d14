"use client";

import type { ReactNode } from "react";
import { ChangeButton, ChangeForm } from "@/components/changes/change-form";
import { TextAreaField } from "@/components/ui/field";
import { Item, ItemList } from "@/components/ui/item-list";
import type { Intent } from "@/lib/model/intents/intent";
import type { SshKey } from "@/lib/model/ssh-key";

export function SshKeys({ personId, keys }: { personId: number; keys: SshKey[] }): ReactNode {
  const edit = (action: "add" | "remove", key: string): Intent[] => [
    { type: "person.sshKey", person: { id: personId }, action, key },
  ];
  return (
    <div className="grid grid-cols-1 gap-4">
      <ItemList>
        {keys.map(({ line, type, fingerprint, comment }) => (
          <Item key={fingerprint} title={comment || `${type} key`} facts={[type, fingerprint]}>
            <ChangeButton
              small
              aria-label={`Remove ${comment || fingerprint}`}
              done="SSH key removed"
              intents={edit("remove", line)}
            >
              Remove
            </ChangeButton>
          </Item>
        ))}
      </ItemList>
      <ChangeForm
        key={keys.map(({ line }) => line).join()}
        submit="Add key"
        done="SSH key added"
        already="That key is here already"
        request={({ text }) => edit("add", text("sshKeys"))}
      >
        <TextAreaField
          name="sshKeys"
          label="Public key"
          required
          spellCheck={false}
          autoCapitalize="none"
          placeholder="ssh-ed25519 AAAA…"
          hint="The one line of a file such as ~/.ssh/id_ed25519.pub."
        />
      </ChangeForm>
    </div>
  );
}
