"use client";

import { ListFilter, X } from "lucide-react";
import { Fragment, type ReactNode, useState } from "react";
import { DayField } from "@/components/dates/day-field";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { PageOnItsWay } from "@/components/ui/link";
import { Menu, MenuHeading, MenuItem } from "@/components/ui/menu";
import { useQuery } from "@/components/ui/use-query";
import { type Filter, filterWords } from "@/lib/model/list-filters";

/** A list's filters, which live in the address. `defaults` are those in force when it names none. `children` are further menu items. */
export function FilterChips({
  filters,
  defaults = {},
  children,
}: {
  filters: Filter[];
  defaults?: Record<string, string>;
  children?: ReactNode;
}): ReactNode {
  const query = useQuery();
  const [asking, setAsking] = useState<Filter>();
  return (
    <>
      <Menu
        align="start"
        trigger={
          <Button>
            <ListFilter /> Filter
          </Button>
        }
      >
        {filters.map((filter) => (
          <Fragment key={filter.name}>
            <MenuHeading>{filter.label}</MenuHeading>
            {choicesOf(filter).map(([value, words]) => (
              <MenuItem key={value} onSelect={() => query.set({ [filter.name]: value })}>
                {words}
              </MenuItem>
            ))}
            {filter.orDay && <MenuItem onSelect={() => setAsking(filter)}>{filter.orDay} a date…</MenuItem>}
          </Fragment>
        ))}
        {children}
      </Menu>
      {filters.map((filter) => {
        const [chosen, fallback] = [query.get(filter.name), defaults[filter.name]].map((value) =>
          filterWords(filter, value),
        );
        const words = chosen ?? fallback;
        return (
          words && (
            <Chip
              key={filter.name}
              words={words}
              onRemove={words === fallback ? undefined : () => query.set({ [filter.name]: undefined })}
            />
          )
        );
      })}
      {query.pending && <PageOnItsWay />}
      {asking && (
        <FilterDialog
          title={`${asking.label} ${asking.orDay?.toLowerCase()} a date`}
          onValue={(day) => query.set({ [asking.name]: day })}
          onClose={() => setAsking(undefined)}
        >
          <DayField name="value" label="Day" presets="end" required />
        </FilterDialog>
      )}
    </>
  );
}

/** An object puts its numbers first, but "this month" comes before so many days. */
const choicesOf = ({ choices }: Filter): [string, string][] =>
  Object.entries(choices).sort(([a], [b]) => Number(b === "month") - Number(a === "month"));

export function Chip({
  words,
  onRemove,
  removeLabel = `Remove the filter ${words}`,
}: {
  words: string;
  onRemove?: () => void;
  removeLabel?: string;
}): ReactNode {
  return (
    <span className="flex h-8 max-w-full items-center rounded-md bg-accent-soft pl-2 text-[13px] font-medium text-accent">
      <span className={onRemove ? "truncate" : "truncate pr-2"}>{words}</span>
      {onRemove && (
        <Button variant="quiet" small iconOnly aria-label={removeLabel} onClick={onRemove}>
          <X />
        </Button>
      )}
    </span>
  );
}

/** `children` is a field called `value`. */
export function FilterDialog({
  title,
  onValue,
  onClose,
  children,
}: {
  title: string;
  onValue: (value: string) => void;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  return (
    <Dialog casual title={title} onClose={onClose}>
      <Form
        onSubmit={async ({ text }) => {
          onValue(text("value").trim());
          onClose();
          return undefined;
        }}
      >
        {children}
        <FormActions end>
          <Submit>Filter</Submit>
        </FormActions>
      </Form>
    </Dialog>
  );
}
