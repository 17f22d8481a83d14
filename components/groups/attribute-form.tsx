"use client";

import { Plus, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ChangeForm } from "@/components/changes/change-form";
import { Button } from "@/components/ui/button";
import { Input, TextField } from "@/components/ui/field";
import type { Fault, Values } from "@/components/ui/form";
import { quoted } from "@/lib/base/words";
import type { Intent } from "@/lib/model/intents/intent";
import type { GroupView } from "@/lib/read/groups/read";

export function AttributeForm({ group }: { group: GroupView }): ReactNode {
  const [rows, setRows] = useState(() =>
    Object.entries(group.attributes).map(([name, value], key) => ({ key, name, value })),
  );

  function request({ text, all }: Values): Intent[] | Fault {
    const pairs = all("attributeName")
      .map((name, index) => [name.trim(), all("attributeValue")[index] ?? ""] as const)
      .filter(([name, value]) => name || value);
    const [twice] = pairs.find(([name], index) => pairs.findIndex(([other]) => other === name) !== index) ?? [];
    if (twice !== undefined)
      return { message: `There are two attributes called ${quoted(twice)}. Rename or remove one.` };
    const types = text("types")
      .split(",")
      .filter((type) => type.trim() !== "");
    return [
      { type: "group.update", group: { id: group.id }, fields: { types, attributes: Object.fromEntries(pairs) } },
    ];
  }

  return (
    <ChangeForm submit="Save" done="Types and attributes saved" request={request}>
      <TextField
        name="types"
        label="Types"
        defaultValue={group.types.join(", ")}
        hint="Labels of your own, separated by commas."
      />
      <fieldset className="grid min-w-0 gap-2">
        <legend className="mb-1 text-[13px] font-medium">Attributes</legend>
        {rows.map(({ key, name, value }, index) => (
          <div key={key} className="grid grid-cols-[2fr_3fr_auto] gap-2">
            <Input
              name="attributeName"
              aria-label={`Name of attribute ${index + 1}`}
              placeholder="Name"
              defaultValue={name}
              autoFocus={name === ""}
            />
            <Input
              name="attributeValue"
              aria-label={`Value of attribute ${index + 1}`}
              placeholder="Value"
              defaultValue={value}
            />
            <Button
              variant="quiet"
              iconOnly
              aria-label={`Remove attribute ${index + 1}`}
              onClick={() => setRows(rows.filter((row) => row.key !== key))}
            >
              <X />
            </Button>
          </div>
        ))}
        <Button
          variant="quiet"
          small
          className="justify-self-start"
          onClick={() => setRows([...rows, { key: Date.now(), name: "", value: "" }])}
        >
          <Plus /> Add an attribute
        </Button>
      </fieldset>
    </ChangeForm>
  );
}

export function AttributeList({ group: { types, attributes } }: { group: GroupView }): ReactNode {
  const entries = [...(types.length > 0 ? [["Types", types.join(", ")]] : []), ...Object.entries(attributes)];
  if (entries.length === 0) return <p className="text-muted">None.</p>;
  return (
    <dl className="grid grid-cols-[2fr_3fr] gap-2 wrap-anywhere">
      {entries.map(([name, value]) => (
        <div key={name} className="contents">
          <dt className="text-muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
