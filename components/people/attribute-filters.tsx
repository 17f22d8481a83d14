"use client";

import { Columns3, ListFilter, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { SelectField, TextField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { Menu, MenuItem, MenuTick } from "@/components/ui/menu";
import { useQuery } from "@/components/ui/use-query";
import type { Attribute } from "@/lib/model/attribute";
import { INPUT_TYPES } from "./show-value";

/** The People list's columns and filters, which live in the address. */
export function AttributeFilters({
  attributes,
  columns,
}: {
  attributes: Attribute[];
  columns: Attribute[];
}): ReactNode {
  const query = useQuery();
  const [asking, setAsking] = useState<Attribute>();
  const filters = query.all("with");
  const shown = columns.map(({ name }) => name);
  const without = (name: string): string[] => filters.filter((typed) => !typed.startsWith(`${name}:`));
  const toggle = (name: string, on: boolean): void =>
    query.set({
      columns: (on ? [...shown, name] : shown.filter((other) => other !== name)).join(),
      with: on ? filters : without(name),
    });
  return (
    <>
      <Menu
        trigger={
          <Button>
            <ListFilter /> Filter
          </Button>
        }
      >
        {attributes.map((attribute) => (
          <MenuItem key={attribute.name} onSelect={() => setAsking(attribute)}>
            {attribute.displayName}…
          </MenuItem>
        ))}
      </Menu>
      <Menu
        trigger={
          <Button>
            <Columns3 /> Columns
          </Button>
        }
      >
        {attributes.map(({ name, displayName }) => (
          <MenuTick key={name} checked={shown.includes(name)} onChange={(on) => toggle(name, on)}>
            {displayName}
          </MenuTick>
        ))}
      </Menu>
      {filters.map((typed) => {
        const [, name = "", value] = /^([^:]*):?(.*)$/s.exec(typed) ?? [];
        const words = `${attributes.find((each) => each.name === name)?.displayName ?? name}: ${value || "any value"}`;
        return (
          <span
            key={typed}
            className="flex max-w-full items-center rounded-md bg-accent-soft pl-2 text-[13px] font-medium text-accent"
          >
            <span className="truncate">{words}</span>
            <Button
              variant="quiet"
              small
              iconOnly
              aria-label={`Remove the filter ${words}`}
              onClick={() => query.set({ with: filters.filter((other) => other !== typed) })}
            >
              <X />
            </Button>
          </span>
        );
      })}
      {asking && (
        <Dialog casual title={`Filter by ${asking.displayName}`} onClose={() => setAsking(undefined)}>
          <Form
            onSubmit={async ({ text }) => {
              query.set({ with: [...without(asking.name), `${asking.name}:${text("value").trim()}`] });
              setAsking(undefined);
              return undefined;
            }}
          >
            {asking.choices.length > 0 ? (
              <SelectField
                name="value"
                label="Is"
                choices={[["", "Any value"], ...asking.choices.map((choice): [string, string] => [choice, choice])]}
              />
            ) : (
              <TextField
                name="value"
                type={INPUT_TYPES[asking.type]}
                step="any"
                maxLength={200}
                label={INPUT_TYPES[asking.type] === "text" ? "Contains" : "Is"}
                hint="Leave it empty for everyone who has a value."
              />
            )}
            <FormActions end>
              <Submit>Filter</Submit>
            </FormActions>
          </Form>
        </Dialog>
      )}
    </>
  );
}
