"use client";

import { type ReactNode, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { ConnectionFields, connectionIn, KindChoice } from "@/components/sync/connection-fields";
import { FolderField } from "@/components/sync/folder-field";
import { GuardFields, guardsIn } from "@/components/sync/guard-fields";
import { Choice, SelectField, TextField } from "@/components/ui/field";
import { SavingForm } from "@/components/ui/saving-form";
import type { Result } from "@/lib/model/result";
import { choiceOf, cronOf, PACES, type Pace, WEEKDAYS } from "@/lib/model/schedule";
import type { KindForm } from "@/lib/sync/forms";
import type { SourceFields } from "@/lib/sync/sources/edit";
import type { ShownSource } from "@/lib/sync/sources/read";

function NameAndFolder({ name, folder }: { name?: string; folder?: string }): ReactNode {
  return (
    <>
      <TextField
        name="name"
        label="Name"
        required
        defaultValue={name}
        placeholder="Student registry"
        hint="History and the lists of members call it this."
      />
      <FolderField
        label="Inside the folder"
        placeholder="Top level"
        defaultValue={folder}
        hint="It touches no group outside this folder, which is made if it is new."
      />
    </>
  );
}

type NewProps = {
  forms: KindForm[];
  /** The import whose answers it starts with. */
  from?: { uploadId: string; name: string; folder?: string };
  connect: (fields: SourceFields & { kind: string; uploadId?: string }) => Promise<Result<number>>;
};

export function NewSourceForm({ forms, from, connect }: NewProps): ReactNode {
  const [kind, setKind] = useState(forms[0]?.kind ?? "");
  const form = forms.find((each) => each.kind === kind);
  return (
    form && (
      <SavingForm
        label="New source"
        submit="Connect and test"
        goTo={(id) => `/sources/${id}/plan`}
        save={(values) =>
          connect({
            kind,
            name: values.text("name"),
            folder: values.text("folder"),
            uploadId: from?.uploadId,
            ...connectionIn(values, form),
          })
        }
      >
        <KindChoice {...{ forms, kind }} onChoose={setKind} />
        <ConnectionFields key={kind} form={form} />
        <NameAndFolder {...from} />
      </SavingForm>
    )
  );
}

type Props = { source: ShownSource; update: (fields: SourceFields) => Promise<Result<void>> };

export function ConnectionForm({ source, form, update }: Props & { form: KindForm }): ReactNode {
  return (
    <SavingForm
      label="Connection"
      done="The connection is saved"
      save={(values) =>
        update({ name: values.text("name"), folder: values.text("folder"), ...connectionIn(values, form) })
      }
    >
      <ConnectionFields form={form} settings={source.settings} secret={source.secret} />
      <NameAndFolder {...source} />
    </SavingForm>
  );
}

/** With `isLastStep`, it ends the setting up of a source, and suggests every day. */
export function ScheduleForm({ source, update, isLastStep }: Props & { isLastStep?: boolean }): ReactNode {
  const { timeZone } = useConsole().viewer;
  const held = choiceOf(source.schedule);
  const [pace, setPace] = useState<Pace>(isLastStep ? "daily" : held.pace);
  return (
    <SavingForm
      label="Schedule"
      done="The schedule is saved"
      submit={isLastStep ? "Finish" : undefined}
      goTo={isLastStep ? () => `/sources/${source.id}` : undefined}
      save={({ text }) =>
        update({ schedule: cronOf({ pace, time: text("time"), day: Number(text("day")), cron: text("schedule") }) })
      }
    >
      <div className="flex flex-wrap items-start gap-3">
        <SelectField
          name="pace"
          label="How often"
          choices={PACES}
          value={pace}
          onChange={({ target }) => setPace(target.value as Pace)}
        />
        {pace === "weekly" && (
          <SelectField
            name="day"
            label="On"
            choices={WEEKDAYS.map((name, day): [string, string] => [String(day), name])}
            defaultValue={held.day}
          />
        )}
        {["daily", "weekdays", "weekly"].includes(pace) && (
          <TextField name="time" type="time" label="At" required defaultValue={held.time} hint={timeZone} />
        )}
        {pace === "cron" && (
          <TextField
            name="schedule"
            label="Cron line"
            required
            defaultValue={held.cron}
            placeholder="30 5 1 * *"
            hint={`Minute, hour, day, month and weekday, in ${timeZone}`}
          />
        )}
      </div>
    </SavingForm>
  );
}

export function SafeguardsForm({ source, update }: Props): ReactNode {
  return (
    <SavingForm
      label="Safeguards"
      done="The safeguards are saved"
      save={({ text, on }) =>
        update({
          guards: guardsIn(text),
          skipInvalid: on("skipInvalid"),
          deactivateAfterDays: text("deactivateAfterDays") ? Number(text("deactivateAfterDays")) : null,
        })
      }
    >
      <GuardFields guards={source.guards} of="source" />
      <Choice
        name="skipInvalid"
        label="Skip bad rows, and apply the rest"
        hint="Their groups then lose nobody. Otherwise a bad row holds the run."
        defaultChecked={source.skipInvalid}
      />
      <TextField
        name="deactivateAfterDays"
        type="number"
        min={1}
        max={3650}
        label="Deactivate people who have been missing for (days)"
        placeholder="Never"
        hint="Not administrators, nor anyone whom another source lists."
        defaultValue={source.deactivateAfterDays ?? ""}
      />
    </SavingForm>
  );
}
