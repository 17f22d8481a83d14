import type { IntentOf } from "@/lib/model/intents/intent";
import { checkSshKey, readSshKey } from "@/lib/model/ssh-key";
import type { Draft } from "@/lib/write/draft/draft";
import { holdPerson } from "@/lib/write/draft/resolve";
import { authorizeEdit, updatePerson } from "@/lib/write/operations/people/edit";

export function editSshKey(draft: Draft, { person: ref, action, key }: IntentOf<"person.sshKey">): number {
  authorizeEdit(draft, ref.id, ["sshKeys"]);
  const { id, sshKeys: held } = holdPerson(draft, ref);
  const { fingerprint } = readSshKey(checkSshKey(key));
  const sshKeys =
    action === "add" ? [...held, key] : held.filter((line) => readSshKey(line).fingerprint !== fingerprint);
  return updatePerson(draft, { person: { id }, fields: { sshKeys } });
}
