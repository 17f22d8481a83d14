"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ChangeButton, ChangeDialog } from "@/components/changes/change-form";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { SelectField, TextAreaField, TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { fold } from "@/lib/base/normalize";
import { capitalised } from "@/lib/base/words";
import type { Attribute, AttributeType, EditedBy, SeenBy } from "@/lib/model/attribute";
import { ATTRIBUTE_TYPES, EDITED_BY, SEEN_BY } from "@/lib/model/attribute";
import type { Intent } from "@/lib/model/intents/intent";
import type { Report, RunOptions } from "@/lib/write/report";

type Props = { attributes: Attribute[]; remove: (name: string, options: RunOptions) => Promise<Report> };

export function Attributes({ attributes, remove }: Props): ReactNode {
  const [editing, setEditing] = useState<Attribute | "new">();
  return (
    <div className="grid grid-cols-1 justify-items-start gap-3">
      <ul className="w-full divide-y border-y empty:hidden">
        {attributes.map((attribute) => {
          const { name, displayName, type, seenBy, editedBy } = attribute;
          return (
            <li key={name} className="flex items-center gap-1 py-2">
              <div className="min-w-0 flex-1 wrap-anywhere">
                <p className="flex flex-wrap items-center gap-x-2">
                  <span className="font-medium">{displayName}</span> <code className="text-xs text-muted">{name}</code>{" "}
                  <Badge>{ATTRIBUTE_TYPES[type]}</Badge>
                </p>
                <p className="text-xs text-muted">Seen by: {SEEN_BY[seenBy]}</p>
                <p className="text-xs text-muted">Edited by: {EDITED_BY[editedBy]}</p>
              </div>
              <Button small aria-label={`Edit ${displayName}`} onClick={() => setEditing(attribute)}>
                Edit
              </Button>
              <ChangeButton
                small
                variant="quiet"
                aria-label={`Delete ${displayName}`}
                intents={(options) => remove(name, options)}
                done={`Deleted ${displayName}`}
                review={{ title: `Delete ${displayName}`, confirm: "Delete", danger: true }}
              >
                Delete…
              </ChangeButton>
            </li>
          );
        })}
      </ul>
      <Button onClick={() => setEditing("new")}>
        <Plus /> New attribute
      </Button>
      {editing && (
        <AttributeDialog attribute={editing === "new" ? undefined : editing} onClose={() => setEditing(undefined)} />
      )}
    </div>
  );
}

/** "Cost centre" is `costCentre`, and "ORCID" is `orcid`. */
const nameFrom = (label: string): string =>
  (fold(label).match(/[a-z0-9]+/g) ?? []).map((word, index) => (index > 0 ? capitalised(word) : word)).join("");

function AttributeDialog({ attribute, onClose }: { attribute?: Attribute; onClose: () => void }): ReactNode {
  const [label, setLabel] = useState("");
  const [type, setType] = useState(attribute?.type ?? "text");

  function request({ text }: Values): Intent[] {
    const fields = {
      displayName: text("displayName"),
      type,
      choices: text("choices")
        .split("\n")
        .filter((choice) => choice.trim() !== ""),
      seenBy: text("seenBy") as SeenBy,
      editedBy: text("editedBy") as EditedBy,
    };
    return [
      attribute
        ? { type: "attribute.update", name: attribute.name, fields }
        : { type: "attribute.define", name: text("name") || nameFrom(label), fields },
    ];
  }

  return (
    <ChangeDialog
      title={attribute ? `Edit ${attribute.displayName}` : "New attribute"}
      submit={attribute ? "Save" : "Create"}
      done={({ text }) => `Saved ${text("displayName") || text("name")}`}
      request={request}
      onClose={onClose}
    >
      <TextField
        name="displayName"
        label="Label"
        defaultValue={attribute?.displayName}
        onChange={({ target }) => setLabel(target.value)}
      />
      {!attribute && (
        <TextField
          name="name"
          label="Name"
          placeholder={nameFrom(label)}
          hint="What filters and scripts know it by. It cannot be changed later."
        />
      )}
      <SelectField
        name="type"
        label="Type"
        value={type}
        choices={{ ...ATTRIBUTE_TYPES, list: "List of several texts" }}
        onChange={({ target }) => setType(target.value as AttributeType)}
      />
      {(type === "text" || type === "list") && (
        <TextAreaField
          name="choices"
          label="Choices"
          rows={3}
          defaultValue={attribute?.choices.join("\n")}
          hint="One on each line. Leave it empty to take any text."
        />
      )}
      <SelectField
        name="seenBy"
        label="Seen by"
        choices={SEEN_BY}
        defaultValue={attribute?.seenBy}
        hint="People always see their own."
      />
      <SelectField name="editedBy" label="Edited by" choices={EDITED_BY} defaultValue={attribute?.editedBy} />
    </ChangeDialog>
  );
}
