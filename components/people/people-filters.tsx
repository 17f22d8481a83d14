"use client";

import { Columns3 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { DayField } from "@/components/dates/day-field";
import { Chip, FilterChips, FilterDialog } from "@/components/list/filter-chips";
import { Button } from "@/components/ui/button";
import { SelectField, TextField } from "@/components/ui/field";
import { Menu, MenuHeading, MenuItem, MenuTick } from "@/components/ui/menu";
import { useQuery } from "@/components/ui/use-query";
import type { Attribute } from "@/lib/model/attribute";
import type { Filter } from "@/lib/model/list-filters";

/** The People list's filters and columns, among them the site's own attributes. */
export function PeopleFilters({
  filter,
  attributes,
  columns,
}: {
  filter: Filter;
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
      <FilterChips filters={[filter]}>
        {attributes.length > 0 && <MenuHeading>Attribute</MenuHeading>}
        {attributes.map((attribute) => (
          <MenuItem key={attribute.name} onSelect={() => setAsking(attribute)}>
            {attribute.displayName}…
          </MenuItem>
        ))}
      </FilterChips>
      {filters.map((typed) => {
        const [, name = "", value] = /^([^:]*):?(.*)$/s.exec(typed) ?? [];
        const words = `${attributes.find((each) => each.name === name)?.displayName ?? name}: ${value || "any value"}`;
        return (
          <Chip
            key={typed}
            words={words}
            onRemove={() => query.set({ with: filters.filter((other) => other !== typed) })}
          />
        );
      })}
      {attributes.length > 0 && (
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
      )}
      {asking && (
        <FilterDialog
          title={`Filter by ${asking.displayName}`}
          onValue={(value) => query.set({ with: [...without(asking.name), `${asking.name}:${value}`] })}
          onClose={() => setAsking(undefined)}
        >
          <ValueField attribute={asking} />
        </FilterDialog>
      )}
    </>
  );
}

function ValueField({ attribute: { type, choices } }: { attribute: Attribute }): ReactNode {
  const field = { name: "value", label: "Is", hint: "Leave it empty for everyone who has a value." };
  if (choices.length > 0)
    return (
      <SelectField
        name="value"
        label="Is"
        choices={[["", "Any value"], ...choices.map((choice): [string, string] => [choice, choice])]}
      />
    );
  if (type === "date") return <DayField {...field} />;
  return type === "number" ? (
    <TextField {...field} type="number" step="any" />
  ) : (
    <TextField {...field} label="Contains" maxLength={200} />
  );
}
