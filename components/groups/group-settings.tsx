"use client";

import type { ReactNode } from "react";
import { ChangeButton, ChangeForm, choose } from "@/components/changes/change-form";
import { DayField } from "@/components/dates/day-field";
import { folderChoice, folderHref, TOP_LEVEL } from "@/components/folders/trail";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { Choice, SelectField, TextAreaField, TextField } from "@/components/ui/field";
import { Fold } from "@/components/ui/fold";
import type { Values } from "@/components/ui/form";
import { Setting } from "@/components/ui/page";
import { dayOf } from "@/lib/base/dates";
import { KIND_LABELS, type Kind } from "@/lib/model/group";
import type { GroupView } from "@/lib/read/groups/read";
import { AttributeForm, AttributeList } from "./attribute-form";
import { CopyGroup } from "./copy-group";
import { HandOver } from "./hand-over";

/** Each form is keyed by what it shows, so that it starts afresh after an undo and leaves the others as typed. */
export function GroupSettings({
  group,
  pis,
  isBrief,
  children,
}: {
  group: GroupView;
  pis: { id: number; name: string }[];
  /** Folds away what someone who only looks after its members seldom needs. */
  isBrief: boolean;
  /** Further settings, which follow the details. */
  children: ReactNode;
}): ReactNode {
  const { may } = group;
  const { creatableKinds } = useConsole().viewer;
  const forScripts = (
    <>
      {may.admin && (
        <Setting title="Rename or move" about="Files and scripts find the group by its path.">
          <Place key={group.path} group={group} />
          <FormerPaths group={group} />
        </Setting>
      )}
      {may.attrRead && (
        <Setting
          title="Types and attributes"
          about="Kept for your own use and for scripts. They change nobody’s membership."
        >
          {may.attrUpdate ? (
            <AttributeForm key={JSON.stringify([group.types, group.attributes])} group={group} />
          ) : (
            <AttributeList group={group} />
          )}
        </Setting>
      )}
    </>
  );
  return (
    <>
      {may.admin && (
        <Setting title="Details">
          <Details
            key={[group.displayName, group.description, group.kind, group.externalId, group.starts, group.ends].join()}
            {...{ group, isBrief }}
          />
        </Setting>
      )}
      {children}
      {group.kind === "lab" && may.lead && (
        <Setting title="Hand over the lab" about="To share it instead, make someone a PI in the list of members.">
          <HandOver lab={group} pis={pis} />
        </Setting>
      )}
      {isBrief ? (
        <Fold label="Path, types and attributes" className="border-b py-4">
          <div>{forScripts}</div>
        </Fold>
      ) : (
        forScripts
      )}
      {may.read && creatableKinds.length > 0 && (
        <Setting title="Copy" about="Start a new group from this one.">
          <CopyGroup group={group} />
        </Setting>
      )}
      {may.lead && (
        <Setting title="Delete" about="Its members keep their accounts. You can undo this from History.">
          <ChangeButton
            className="text-bad"
            intents={[{ type: "group.delete", group: { id: group.id }, cutRules: true }]}
            review={{ title: `Delete ${group.displayName}`, confirm: "Delete", danger: true }}
            done={`Deleted ${group.displayName}`}
            goTo={may.createBeside ? folderHref(group.folderId) : "/groups"}
          >
            Delete this {group.kind === "lab" ? "lab" : "group"}…
          </ChangeButton>
        </Setting>
      )}
    </>
  );
}

function Details({ group, isBrief }: { group: GroupView; isBrief: boolean }): ReactNode {
  const kinds = group.may.becomeKinds;
  const { timeZone } = useConsole().viewer;
  const days = {
    starts: group.starts ? dayOf(group.starts, "start", timeZone) : "",
    ends: group.ends ? dayOf(group.ends, "end", timeZone) : "",
  };
  // A day that was left alone keeps the time of day that it may have.
  const edited = ({ text }: Values, key: keyof typeof days) =>
    text(key) === days[key] ? undefined : text(key) || null;
  const seldom = (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        {kinds.length > 1 && (
          <SelectField
            name="kind"
            label="Kind"
            defaultValue={group.kind}
            choices={kinds.map((kind): [string, string] => [kind, KIND_LABELS[kind]])}
          />
        )}
        <TextField
          name="externalId"
          label="External id"
          hint="What another system knows it by."
          defaultValue={group.externalId ?? ""}
        />
      </div>
      <div className="grid gap-4 sm:grid-cols-2">
        <DayField
          name="starts"
          label="First day"
          presets="start"
          placeholder="No start"
          defaultValue={days.starts}
          hint="Before it, the group has no members."
        />
        <DayField
          name="ends"
          label="Last day"
          presets="end"
          placeholder="No end"
          defaultValue={days.ends}
          hint="After it, the group has no members."
          ifPast="That has passed, so the group has no members."
        />
      </div>
    </>
  );
  return (
    <ChangeForm
      submit="Save"
      done="Saved"
      reviewIf={(values) =>
        [edited(values, "starts"), edited(values, "ends")].some((day) => day !== undefined)
          ? `Change the dates of ${group.displayName}`
          : undefined
      }
      request={(values) => [
        {
          type: "group.update",
          group: { id: group.id },
          fields: {
            displayName: values.text("displayName"),
            description: values.text("description"),
            externalId: values.text("externalId"),
            kind: values.has("kind") ? (values.text("kind") as Kind) : undefined,
            starts: edited(values, "starts"),
            ends: edited(values, "ends"),
          },
        },
      ]}
    >
      <TextField name="displayName" label="Name" defaultValue={group.displayName} required />
      <TextAreaField name="description" label="Description" defaultValue={group.description} />
      {isBrief ? <Fold open={!!(group.externalId || group.starts || group.ends)}>{seldom}</Fold> : seldom}
    </ChangeForm>
  );
}

function Place({ group }: { group: GroupView }): ReactNode {
  return (
    <ChangeForm
      submit="Rename or move"
      review={`Rename or move ${group.displayName}`}
      done={`${group.displayName} has a new path`}
      request={({ text, has, on }) => {
        if (group.may.lead && !has("folder")) return choose("folder", "a folder");
        const folder = { id: group.may.lead ? Number(text("folder")) : group.folderId };
        return [
          {
            type: "group.update",
            group: { id: group.id },
            fields: { name: text("name") },
            folder,
            keepOldPath: on("keep"),
          },
        ];
      }}
    >
      <TextField
        name="name"
        label="Name in its path"
        defaultValue={group.name}
        required
        hint={`The path is now ${group.path}`}
      />
      {group.may.lead && (
        <Picker
          name="folder"
          label="Folder"
          scope={{ folders: "create" }}
          initial={folderChoice(group.trail)}
          extra={TOP_LEVEL}
        />
      )}
      <Choice name="keep" label="Keep the old path working" defaultChecked />
    </ChangeForm>
  );
}

function FormerPaths({ group: { id, formerPaths } }: { group: GroupView }): ReactNode {
  if (formerPaths.length === 0) return null;
  return (
    <div className="mt-5">
      <h3 className="text-[13px] font-medium">Old paths that still lead here</h3>
      <ul className="divide-y">
        {formerPaths.map((path) => (
          <li key={path} className="flex items-center justify-between gap-3 py-1.5">
            <span className="min-w-0 text-muted wrap-anywhere">{path}</span>
            <ChangeButton
              small
              aria-label={`Free ${path}`}
              done={`${path} is free again`}
              intents={[
                {
                  type: "group.update",
                  group: { id },
                  fields: { formerPaths: formerPaths.filter((other) => other !== path) },
                },
              ]}
            >
              Free
            </ChangeButton>
          </li>
        ))}
      </ul>
    </div>
  );
}
