import type { ReactNode } from "react";
import { PosixAccount } from "@/components/posix/account";
import { SshKeys } from "@/components/posix/ssh-keys";
import { Setting } from "@/components/ui/page";
import type { Access } from "@/lib/access/access";
import { ldapSettings } from "@/lib/base/ldap-settings";
import { hasFitUsername } from "@/lib/model/posix";
import { readSshKey } from "@/lib/model/ssh-key";
import { hasPosixGroups } from "@/lib/read/groups/posix";
import type { PersonView } from "@/lib/read/people/read";

function standing(person: PersonView): string {
  if (!hasFitUsername(person))
    return "Hosts know nobody without a username of small letters, digits, dots, hyphens and underscores, which a system administrator gives.";
  return person.uidNumber
    ? "What clusters and other hosts go by. Only a system administrator can change it."
    : "A number and a home come with first being in a POSIX group. Give one here only if files on hosts already bear it.";
}

/** A person's POSIX account and SSH keys, for themselves or a sysadmin, and only where a host could be reading them. */
export async function HostAccount({ access, person }: { access: Access; person: PersonView }): Promise<ReactNode> {
  const isOwn = person.id === access.actor.personId;
  if (!isOwn && !access.sysadmin) return null;
  const showsAccount = person.uidNumber !== null || (await hasPosixGroups(access));
  return (
    <>
      {showsAccount && (
        <Setting title="POSIX account" about={standing(person)}>
          <PosixAccount person={person} />
        </Setting>
      )}
      {((isOwn && ldapSettings()) || showsAccount || person.sshKeys.length > 0) && (
        <Setting title="SSH keys" about={`Hosts that read Muster let ${isOwn ? "you" : "them"} in with any of these.`}>
          <SshKeys personId={person.id} keys={person.sshKeys.map(readSshKey)} />
        </Setting>
      )}
    </>
  );
}
