"use client";

import { type ReactNode, useState } from "react";
import { TOP_LEVEL } from "@/components/folders/trail";
import { MultiPicker, Picker } from "@/components/shell/picker";
import { ConnectionFields, connectionIn, KindChoice } from "@/components/sync/connection-fields";
import { GuardFields, guardsIn } from "@/components/sync/guard-fields";
import { SelectField, TextField } from "@/components/ui/field";
import { SavingForm } from "@/components/ui/saving-form";
import type { Result } from "@/lib/model/result";
import { NAMINGS } from "@/lib/model/target";
import type { KindForm } from "@/lib/sync/forms";
import type { TargetFields } from "@/lib/sync/targets/edit";
import type { ShownTarget } from "@/lib/sync/targets/read";

const NameField = ({ name }: { name?: string }): ReactNode => (
  <TextField
    name="name"
    label="Name"
    required
    defaultValue={name}
    placeholder="Campus directory"
    hint="The groups’ pages and the plans call it this."
  />
);

type NewProps = { forms: KindForm[]; connect: (fields: TargetFields & { kind: string }) => Promise<Result<number>> };

export function NewTargetForm({ forms, connect }: NewProps): ReactNode {
  const [kind, setKind] = useState(forms[0]?.kind ?? "");
  const form = forms.find((each) => each.kind === kind);
  return (
    form && (
      <SavingForm
        label="New target"
        submit="Connect and test"
        goTo={(id) => `/targets/${id}/choose`}
        save={(values) => connect({ kind, name: values.text("name"), ...connectionIn(values, form) })}
      >
        <KindChoice {...{ forms, kind }} onChoose={setKind} />
        <ConnectionFields key={kind} form={form} />
        <NameField />
      </SavingForm>
    )
  );
}

type Props = { target: ShownTarget; update: (fields: TargetFields) => Promise<Result<void>> };

export function ConnectionForm({ target, form, update }: Props & { form: KindForm }): ReactNode {
  return (
    <SavingForm
      label="Connection"
      done="The connection is saved"
      save={(values) => update({ name: values.text("name"), ...connectionIn(values, form) })}
    >
      <ConnectionFields form={form} settings={target.settings} secret={target.secret} />
      <NameField name={target.name} />
    </SavingForm>
  );
}

/** It pauses the target and leads to the plan, since to drop a group empties it there. */
export function GroupsForm({ target, update }: Props): ReactNode {
  const { id, kind, folderId, folder, groups, naming } = target;
  return (
    <SavingForm
      label="Groups"
      submit="See the plan"
      goTo={() => `/targets/${id}/plan`}
      save={({ text, all }) =>
        update({
          folderId: text("folder") ? Number(text("folder")) : null,
          groupIds: all("groups").map(Number),
          naming: text("naming") === "displayName" ? "displayName" : "path",
          paused: true,
        })
      }
    >
      <Picker
        name="folder"
        label="Every group in the folder"
        hint="With the folders beneath it, and the groups that are made there later."
        scope={{ folders: "view" }}
        extra={TOP_LEVEL}
        initial={
          folderId === null ? undefined : folder ? { type: "folder", id: folderId, name: folder, hint: "" } : TOP_LEVEL
        }
      />
      <MultiPicker
        name="groups"
        label="And these groups"
        scope={{ groups: "read" }}
        initial={groups.map(({ id, path, displayName }) => ({ type: "group", id, name: displayName, hint: path }))}
      />
      {kind !== "webhook" && (
        <SelectField name="naming" label="Name a group there" choices={NAMINGS} defaultValue={naming} />
      )}
    </SavingForm>
  );
}

export function SafeguardsForm({ target, update }: Props): ReactNode {
  return (
    <SavingForm
      label="Safeguards"
      done="The safeguards are saved"
      save={({ text }) => update({ guards: guardsIn(text) })}
    >
      <GuardFields guards={target.guards} of="target" />
    </SavingForm>
  );
}
