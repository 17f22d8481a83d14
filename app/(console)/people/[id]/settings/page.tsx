import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { personAt } from "@/app/_support/reads";
import { idFrom, type PageProps, signedIn } from "@/app/_support/session";
import { createTokenAction, revokeTokenAction } from "@/app/(console)/settings/actions";
import { ChangeButton } from "@/components/changes/change-form";
import { MergePicker } from "@/components/people/merge-picker";
import { Tokens } from "@/components/settings/tokens";
import { Setting } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { listTokens } from "@/lib/auth/tokens";
import { publicUrl } from "@/lib/base/environment";
import { nameOf } from "@/lib/model/person";
import { SigningIn } from "./signing-in";

export default async function PersonSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, person] = await Promise.all([signedIn(), idFrom(params).then(personAt)]);
  if (!access.sysadmin) notFound();
  const { id, active } = person;
  const name = nameOf(person);
  return (
    <>
      <SigningIn personId={id} {...{ name, active }} />
      <Setting title="Tokens" about="A token can do what they can, and no more.">
        <Tokens
          tokens={await listTokens(access, id)}
          personId={id}
          address={publicUrl()}
          create={createTokenAction}
          revoke={revokeTokenAction}
        />
      </Setting>
      <Setting
        title="Merge"
        about="If they are here twice. You compare the two, and see the plan, before anything changes."
      >
        <MergePicker personId={id} />
      </Setting>
      <Setting title="Their data" about="All that Muster holds about them, as a file.">
        <a href={`/download/person/${id}`} className={buttonStyle()}>
          Download their data
        </a>
      </Setting>
      <Setting
        title={active ? "Deactivate" : "Reactivate"}
        about="Someone who is deactivated cannot sign in and counts as a member of nothing, but their memberships stay on record."
      >
        <ChangeButton
          intents={[{ type: "person.update", person: { id }, fields: { active: !active } }]}
          done={`${name} is ${active ? "deactivated" : "active again"}`}
          review={{
            title: `${active ? "Deactivate" : "Reactivate"} ${name}`,
            confirm: active ? "Deactivate" : "Reactivate",
          }}
        >
          {active ? "Deactivate…" : "Reactivate…"}
        </ChangeButton>
      </Setting>
      <Setting
        title="Delete"
        about="Also frees their email and username for someone else. History keeps their name, until you erase them under People → Deleted."
      >
        <ChangeButton
          className="text-bad"
          intents={[{ type: "person.delete", person: { id } }]}
          done={`Deleted ${name}`}
          goTo="/people"
          review={{ title: `Delete ${name}`, confirm: "Delete", danger: true }}
        >
          Delete this person…
        </ChangeButton>
      </Setting>
    </>
  );
}
