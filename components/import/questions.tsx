"use client";

import { type ReactNode, useState } from "react";
import { TypeAhead } from "@/components/shell/suggestions";
import { Button } from "@/components/ui/button";
import { Field, SelectField } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { quoted, showNumber } from "@/lib/base/words";
import { type ImportOptions, MODES, type Mode } from "@/lib/files/import/options";
import { GROUP_FIELDS } from "@/lib/files/import/table/fields";
import type { UploadResult } from "@/lib/files/import/uploads/upload";
import { ROLE_LABELS } from "@/lib/model/membership";
import { MODE_WORDS } from "./modes";
import { useUpload } from "./upload-context";

/** What the file cannot say for itself. Each answer plans it again. */
export function Questions({ result: { about, stop, mode, questions = 0 } }: { result: UploadResult }): ReactNode {
  const { upload, busy, replan } = useUpload();
  const { options } = upload;
  const asksGroup =
    stop?.code === "file.needsGroup" ||
    !!options.group ||
    (!stop && !!about.hasHeader && !about.columns.some(({ field }) => GROUP_FIELDS.includes(field))) ||
    !!options.peopleOnly;
  const roleWords = [...new Set([...(about.unknownRoles ?? []), ...Object.keys(options.roleWords ?? {})])].sort();
  const example = about.dateExample ?? "03/04/2031";
  return (
    <>
      {stop && <Notice tone={stop.code in ASKED ? "warn" : "bad"}>{ASKED[stop.code] ?? stop.message}</Notice>}
      <div className="flex flex-wrap items-start gap-3">
        <SelectField
          name="mode"
          label="What to do"
          disabled={busy}
          value={mode}
          choices={MODES.map((each): [string, string] => [each, `${MODE_WORDS[each].label} members`])}
          onChoose={(value) => replan({ mode: value as Mode })}
        />
        <PlaceForm key={options.group} name={asksGroup ? "group" : "folder"} />
        {stop?.code === "file.needsGroup" && mode === "add" && (
          <Button className="mt-[22.5px]" onClick={() => replan({ peopleOnly: true })}>
            No group, only create the people
          </Button>
        )}
        {stop?.code === "file.needsColumns" &&
          about.columns.some(({ field }) => field !== "ignore") &&
          !options.columns && (
            <Button
              className="mt-[22.5px]"
              onClick={() => replan({ columns: about.columns.map(({ field }) => field) })}
            >
              The columns are right as shown
            </Button>
          )}
        {(about.dateExample || options.dateOrder) && (
          <SelectField
            name="dateOrder"
            label={`In a date such as ${example}`}
            disabled={busy}
            value={options.dateOrder ?? ""}
            choices={{
              ...(!options.dateOrder && { "": "Choose…" }),
              dmy: "The day comes first",
              mdy: "The month comes first",
            }}
            onChoose={(value) => replan({ dateOrder: value as ImportOptions["dateOrder"] })}
          />
        )}
        {roleWords.map((word) => (
          <SelectField
            key={word}
            name={`role ${word}`}
            label={`The role ${quoted(word.slice(0, 30))} means`}
            disabled={busy}
            value={options.roleWords?.[word] ?? ""}
            choices={{ ...(!options.roleWords?.[word] && { "": "Choose…" }), ...ROLE_LABELS, skip: "Not a member" }}
            onChoose={(value) => replan({ roleWords: { ...options.roleWords, [word]: value as "skip" } })}
          />
        ))}
      </div>
      {questions > 1 && (
        <p className="text-muted">
          {showNumber(questions)} rows ask whether someone is the same person.{" "}
          <Button small disabled={busy} onClick={() => replan({ people: { ...options.people, all: "same" } })}>
            They all are
          </Button>
        </p>
      )}
      {options.people && (
        <p className="text-muted">
          The plan follows your answers about who is who.{" "}
          <Button small disabled={busy} onClick={() => replan({ people: undefined })}>
            Ask again
          </Button>
        </p>
      )}
      {options.slips?.map(({ value, existing }) => (
        <p key={value} className="text-muted wrap-anywhere">
          {quoted(value)} is read as {quoted(existing)}.{" "}
          <Button
            small
            disabled={busy}
            aria-label={`Keep ${value} as written`}
            onClick={() => replan({ slips: options.slips?.filter((slip) => slip.value !== value) })}
          >
            Keep as written
          </Button>
        </p>
      ))}
    </>
  );
}

/** The form asks these in its own words, since it has a control for each. */
const ASKED: Record<string, string> = {
  "file.needsGroup": "The file names no group. Which group are its people for?",
  "file.needsColumns": "Muster cannot tell what every column holds. Match them under Columns.",
  "file.needsSheet": "The workbook has several sheets. Choose one under Columns.",
  "date.ambiguous": "The file’s dates could be read in two ways. Which comes first, the day or the month?",
};

/** An existing group or folder from the list, or the path of a new one. */
function PlaceForm({ name }: { name: "group" | "folder" }): ReactNode {
  const { upload, replan } = useUpload();
  const current = upload.options[name] ?? "";
  const [text, setText] = useState(current);
  const choose = (path: string): undefined => {
    setText(path);
    replan({ [name]: path.trim() || undefined, peopleOnly: undefined });
  };
  return (
    <Form className="flex flex-[1_1_14rem] items-end gap-2 sm:max-w-sm" onSubmit={async () => choose(text)}>
      <Field name={name} label={name === "group" ? "Into the group" : "Inside the folder"} className="flex-1">
        {(control) => (
          <TypeAhead
            {...{ control, text }}
            freeText
            scope={name === "group" ? { groups: "update" } : { folders: "view" }}
            placeholder={name === "group" ? "Choose one, or name a new one" : "Top level"}
            onText={setText}
            onPick={({ hint }) => choose(hint)}
          />
        )}
      </Field>
      {text !== current && <Submit variant="plain">Use</Submit>}
    </Form>
  );
}
