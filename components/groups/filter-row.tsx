"use client";

import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Input, Select } from "@/components/ui/field";
import type { FilterField, FilterRow, RowComparison } from "@/lib/model/filter-rows";
import { comparisonsOf, fieldNamed, takesValue } from "@/lib/model/filter-rows";

export function blankRow(field: FilterField | undefined): FilterRow {
  const [comparison = "eq"] = field ? (Object.keys(comparisonsOf(field)) as RowComparison[]) : [];
  return { field: field?.name ?? "", comparison, value: "" };
}

const PLACEHOLDERS: Partial<Record<FilterField["type"], string>> = { address: "@example.org", date: "YYYY-MM-DD" };

type Props = {
  row: FilterRow;
  number: number;
  fields: FilterField[];
  onChange: (row: FilterRow) => void;
  /** The only row cannot be removed. */
  onRemove?: () => void;
};

/** One condition of a rule on attributes. */
export function ConditionRow({ row, number, fields, onChange, onRemove }: Props): ReactNode {
  const field = fieldNamed(fields, row.field);
  if (!field) return null;
  const value = {
    "aria-label": "Value",
    className: "w-full min-w-0 max-sm:col-span-2",
    required: true,
    value: row.value,
    onChange: ({ target }: { target: { value: string } }) => onChange({ ...row, value: target.value }),
  };
  return (
    <fieldset aria-label={`Condition ${number}`} className="flex min-w-0 gap-1">
      <div className="grid min-w-0 flex-1 grid-cols-2 gap-1.5 sm:grid-cols-3">
        <Select
          aria-label="Field"
          className="w-full min-w-0"
          choices={fields.map(({ name, label }): [string, string] => [name, label])}
          value={row.field}
          onChange={({ target }) => onChange(blankRow(fieldNamed(fields, target.value)))}
        />
        <Select
          aria-label="Comparison"
          className="w-full min-w-0"
          choices={Object.entries(comparisonsOf(field))}
          value={row.comparison}
          onChange={({ target }) => onChange({ ...row, comparison: target.value as RowComparison })}
        />
        {takesValue(row.comparison) &&
          (field.choices.length > 0 ? (
            <Select {...value} choices={[["", "Choose…"], ...field.choices]} />
          ) : (
            <Input {...value} autoComplete="off" placeholder={PLACEHOLDERS[field.type]} />
          ))}
      </div>
      {onRemove && (
        <Button variant="quiet" iconOnly aria-label={`Remove condition ${number}`} onClick={onRemove}>
          <X />
        </Button>
      )}
    </fieldset>
  );
}
