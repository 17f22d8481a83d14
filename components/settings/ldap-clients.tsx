"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useState } from "react";
import { choose } from "@/components/changes/change-form";
import { TOP_LEVEL } from "@/components/folders/trail";
import { Chip } from "@/components/list/filter-chips";
import { Picker } from "@/components/shell/picker";
import { Button } from "@/components/ui/button";
import { Copyable } from "@/components/ui/copy";
import { Dialog } from "@/components/ui/dialog";
import { SelectField, TextField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import type { NewService } from "@/lib/auth/ldap-services";
import type { LdapAddress, LdapClient, ServiceLogin } from "@/lib/model/ldap-clients";
import { LDAP_CLIENTS, recipesFor } from "@/lib/model/ldap-clients";
import type { Result } from "@/lib/model/result";
import { faultsOf } from "@/lib/model/result";
import type { Suggestion } from "@/lib/read/search/suggest";

const PLACEHOLDER = { username: "SERVICE", token: "TOKEN" };

export function ClientSettings({
  address,
  login = PLACEHOLDER,
}: {
  address: LdapAddress;
  login?: ServiceLogin;
}): ReactNode {
  const [client, setClient] = useState<LdapClient>("SSSD");
  const { where, text } = recipesFor(address, login)[client];
  return (
    <div className="grid grid-cols-1 gap-3">
      <SelectField
        name="client"
        label="Settings for"
        hint={where}
        choices={LDAP_CLIENTS.map((name): [string, string] => [name, name])}
        value={client}
        onChange={({ target }) => setClient(target.value as LdapClient)}
      />
      <Copyable text={text} label={`the settings for ${client}`} />
    </div>
  );
}

type Props = { address: LdapAddress; create: (service: NewService) => Promise<Result<ServiceLogin>> };

export function NewServiceButton(props: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button className="justify-self-start" onClick={() => setOpen(true)}>
        New service account
      </Button>
      {isOpen && <NewServiceDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function NewServiceDialog({ address, create, onClose }: Props & { onClose: () => void }): ReactNode {
  const router = useRouter();
  const [login, setLogin] = useState<ServiceLogin>();
  const [folders, setFolders] = useState<Suggestion[]>([]);

  if (login)
    return (
      <Dialog
        wide
        title="Copy the settings now"
        description="They have the account’s token, which will not be shown again."
        onClose={onClose}
      >
        <ClientSettings {...{ address, login }} />
        <Button className="justify-self-end" onClick={onClose}>
          Done
        </Button>
      </Dialog>
    );

  return (
    <Dialog
      title="New service account"
      description="It sees every group in the folders that you choose, and their people, and can change nothing."
      onClose={onClose}
    >
      <Form
        onSubmit={async ({ text }) => {
          if (folders.length === 0) return [choose("folder", "a folder")];
          const result = await create({ username: text("username"), folderIds: folders.map(({ id }) => id) });
          if (result.ok) setLogin(result.value);
          router.refresh();
          return faultsOf(result);
        }}
      >
        <TextField name="username" label="Name" placeholder="ldap-cluster" autoCapitalize="none" required />
        <Picker
          key={folders.length}
          name="folder"
          label={folders.length > 0 ? "Another folder" : "Folder"}
          scope={{ folders: "view" }}
          extra={TOP_LEVEL}
          onChange={(picked) =>
            picked && !folders.some(({ id }) => id === picked.id) && setFolders([...folders, picked])
          }
        />
        <div className="flex flex-wrap gap-1 empty:hidden">
          {folders.map((folder) => (
            <Chip
              key={folder.id}
              words={folder.name}
              removeLabel={`Leave out ${folder.name}`}
              onRemove={() => setFolders(folders.filter((other) => other !== folder))}
            />
          ))}
        </div>
        <FormActions end>
          <Button onClick={onClose}>Cancel</Button>
          <Submit>Create</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}
