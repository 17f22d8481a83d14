"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { useAnswer } from "@/components/shell/use-answer";
import { Button } from "@/components/ui/button";
import { SelectField, TextAreaField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { ProgressBar } from "@/components/ui/progress";
import { type FilterField, type FilterRows, filterOf, rowsOf, takesValue } from "@/lib/model/filter-rows";
import { blankRow, ConditionRow } from "./filter-row";
import { LiveCount } from "./live-count";

/** A rule on attributes, as conditions or as text, with the number of people that it passes. It gives the form `filter`. */
export function FilterFields({ filter }: { filter?: string | null }): ReactNode {
  const { value: fields, fault } = useAnswer(useConsole().actions.filterFields, {});
  if (fault) return <Notice tone="bad">{fault}</Notice>;
  return fields ? <Editor fields={fields} initial={filter ?? ""} /> : <ProgressBar label="Looking…" />;
}

const JOINS = { and: "All of these conditions", or: "Any of these conditions" };

function Editor({ fields, initial }: { fields: FilterField[]; initial: string }): ReactNode {
  const asRows = (text: string): FilterRows | undefined =>
    text.trim() ? rowsOf(text, fields) : { joinedBy: "and", rows: [blankRow(fields[0])] };
  const [rule, setRule] = useState(asRows(initial) ?? initial);
  const isTyped = typeof rule === "string";
  const filled = isTyped ? [] : rule.rows.filter(({ comparison, value }) => value.trim() || !takesValue(comparison));
  const text = isTyped ? rule : filterOf({ ...rule, rows: filled });
  const isWhole = isTyped ? text.trim() !== "" : filled.length === rule.rows.length;
  const count = useAnswer(useConsole().actions.countFilter, isWhole ? text : null, 300);
  const other = isTyped ? asRows(rule) : text;
  return (
    <>
      {isTyped ? (
        <TextAreaField
          name="filter"
          label="Filter"
          rows={3}
          required
          spellCheck={false}
          hint={`In SCIM’s syntax, as in: department eq "Biology" and not (affiliation eq "student"). You can use ${fields.map(({ name }) => name).join(", ")}.`}
          value={rule}
          onChange={({ target }) => setRule(target.value)}
        />
      ) : (
        <>
          <Conditions fields={fields} rule={rule} onChange={setRule} />
          <input type="hidden" name="filter" value={isWhole ? text : ""} />
        </>
      )}
      <div className="flex flex-wrap gap-2 empty:hidden">
        {!isTyped && (
          <Button small onClick={() => setRule({ ...rule, rows: [...rule.rows, blankRow(fields[0])] })}>
            <Plus /> Add a condition
          </Button>
        )}
        {other !== undefined && (
          <Button small variant={isTyped ? "plain" : "quiet"} onClick={() => setRule(other)}>
            {isTyped ? "Show as conditions" : "Type it as a filter"}
          </Button>
        )}
      </div>
      <LiveCount count={count} until="Fill in the rule" />
    </>
  );
}

type ConditionsProps = { fields: FilterField[]; rule: FilterRows; onChange: (rule: FilterRows) => void };

function Conditions({ fields, rule, onChange }: ConditionsProps): ReactNode {
  const { joinedBy, rows } = rule;
  return (
    <div className="grid gap-3 sm:gap-2">
      <SelectField
        name="joinedBy"
        label="Everyone who meets"
        choices={JOINS}
        value={joinedBy}
        onChange={({ target }) => onChange({ rows, joinedBy: target.value as FilterRows["joinedBy"] })}
      />
      {rows.map((row, index) => (
        <ConditionRow
          // biome-ignore lint/suspicious/noArrayIndexKey: a row holds no state of its own.
          key={index}
          {...{ row, fields }}
          number={index + 1}
          onChange={(next) => onChange({ joinedBy, rows: rows.with(index, next) })}
          onRemove={rows.length > 1 ? () => onChange({ joinedBy, rows: rows.toSpliced(index, 1) }) : undefined}
        />
      ))}
    </div>
  );
}
