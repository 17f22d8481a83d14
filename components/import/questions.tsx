"use client";

import { type ReactNode, useState } from "react";
import { TypeAhead } from "@/components/shell/suggestions";
import { Button } from "@/components/ui/button";
import { Field, SelectField } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { keyOf } from "@/lib/base/normalize";
import { quoted, showNumber } from "@/lib/base/words";
import { ENCODINGS, type ImportOptions, MODES, type Mode } from "@/lib/files/import/options";
import { GROUP_FIELDS } from "@/lib/files/import/table/fields";
import type { UploadResult } from "@/lib/files/import/uploads/upload";
import { MODE_WORDS } from "./modes";
import { useUpload } from "./upload-context";
import { WordField } from "./word-field";

/** What the file cannot say for itself. Each answer plans it again. */
export function Questions({ result: { about, stop, mode, questions = 0 } }: { result: UploadResult }): ReactNode {
  const { upload, busy, replan } = useUpload();
  const { options } = upload;
  const asksGroup =
    stop?.code === "file.needsGroup" ||
    !!options.group ||
    (!stop && !!about.hasHeader && !about.columns.some(({ field }) => GROUP_FIELDS.includes(field))) ||
    !!options.peopleOnly;
  const words = (about.words ?? [])
    .filter(({ word, meaning }) => !meaning || Object.hasOwn(options.roleWords ?? {}, keyOf(word)))
    .sort((a, b) => a.word.localeCompare(b.word, "en"));
  const doubtful = about.columns.filter(({ doubt }) => doubt);
  const askedKeys = about.keys?.filter(({ doubt }) => doubt) ?? [];
  const example = about.dateExample ?? "03/04/2031";
  return (
    <>
      {stop && (
        <Notice tone={stop.code in ASKED || ASKED_AS_WORDED.test(stop.code) ? "warn" : "bad"}>
          {stop.code === "file.needsColumns" &&
            doubtful.slice(0, 8).map(({ header, doubt }) => (
              <p key={header} className="wrap-anywhere">
                <span className="font-medium">{quoted(header)}</span> {doubt}.
              </p>
            ))}
          {stop.code === "file.needsColumns" && doubtful.length === 0 && <p>{stop.message}</p>}
          <p>{ASKED[stop.code] ?? stop.message}</p>
        </Notice>
      )}
      <div className="flex flex-wrap items-start gap-3 empty:hidden">
        {!upload.sourceId && (
          <SelectField
            name="mode"
            label="What to do"
            disabled={busy}
            value={mode}
            choices={MODES.map((each): [string, string] => [each, `${MODE_WORDS[each].label} members`])}
            onChoose={(value) => replan({ mode: value as Mode })}
          />
        )}
        {(asksGroup || !upload.sourceId) && <PlaceForm key={options.group} name={asksGroup ? "group" : "folder"} />}
        {stop?.code === "file.needsGroup" && (mode === "add" || upload.sourceId) && (
          <Button className="mt-[22.5px]" onClick={() => replan({ peopleOnly: true })}>
            No group, only create the people
          </Button>
        )}
        {stop?.code === "file.needsColumns" && doubtful.length > 1 && doubtful.length < about.columns.length && (
          <Button
            className="mt-[22.5px]"
            onClick={() =>
              replan({
                columns: about.columns.map(({ doubt }, index) =>
                  doubt ? "ignore" : (options.columns?.[index] ?? null),
                ),
              })
            }
          >
            Leave these columns out
          </Button>
        )}
        {stop?.code === "file.needsEncoding" &&
          (["gb18030", "euc-kr"] as const).map((encoding) => (
            <Button key={encoding} className="mt-[22.5px]" onClick={() => replan({ encoding })}>
              {ENCODINGS[encoding]}
            </Button>
          ))}
        {askedKeys.length > 0 && (
          <>
            <Button className="mt-[22.5px]" onClick={() => replan({ shape: "rows" })}>
              Read it as plain rows
            </Button>
            <Button
              className="mt-[22.5px]"
              onClick={() => replan({ meanings: Object.fromEntries(askedKeys.map(({ name }) => [name, "ignore"])) })}
            >
              Leave that out
            </Button>
          </>
        )}
        {stop?.code === "file.partial" && about.columns.length > 0 && (
          <Button className="mt-[22.5px]" onClick={() => replan({ force: true })}>
            The file lists everyone
          </Button>
        )}
        {(about.hiddenRows || options.hidden) && (
          <SelectField
            name="hidden"
            label="Hidden and struck rows"
            disabled={busy}
            value={options.hidden ?? (stop ? "" : "skip")}
            choices={{
              ...(stop && !options.hidden && { "": "Choose…" }),
              skip: "Are not members",
              read: "Are read like the others",
            }}
            onChoose={(value) => replan({ hidden: value as "skip" })}
          />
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
        {words.slice(0, 30).map((word) => (
          <WordField key={`${word.column} ${word.word}`} word={word} />
        ))}
        {about.namesakes?.slice(0, 30).map(({ path, existing }) => (
          <SelectField
            key={path}
            name={`namesake ${path}`}
            label={`${quoted(path.slice(-40))} is`}
            disabled={busy}
            value=""
            choices={[
              ["", "Choose…"],
              ...existing.map((each): [string, string] => [each, each]),
              ["new", "A new group"],
            ]}
            onChoose={(value) => replan({ namesakes: { ...options.namesakes, [path]: value } })}
          />
        ))}
        {(about.namesakes?.length ?? 0) > 1 && !options.namesakes?.all && (
          <Button className="mt-[22.5px]" onClick={() => replan({ namesakes: { ...options.namesakes, all: "same" } })}>
            Use the existing ones
          </Button>
        )}
      </div>
      {questions > 1 && (
        <p className="text-muted">
          {showNumber(questions)} rows ask whether someone is the same person.{" "}
          <Button small disabled={busy} onClick={() => replan({ people: { ...options.people, all: "same" } })}>
            They all are
          </Button>
        </p>
      )}
      {options.namesakes && !stop && (
        <p className="text-muted">
          The plan follows your answers about groups of the same name.{" "}
          <Button
            small
            disabled={busy}
            aria-label="Ask again about the groups"
            onClick={() => replan({ namesakes: undefined })}
          >
            Ask again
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
  "file.needsColumns": "Choose under Columns.",
  "file.namesakes": "The file has the name of a group that is in another folder. Is that the one that is meant?",
  "file.needsSheet": "The workbook has several sheets. Choose one, or all, under Columns.",
  "date.ambiguous": "The file’s dates could be read in two ways. Which comes first, the day or the month?",
};

const ASKED_AS_WORDED = /^file\.(needsHeader|needsKeys|needsEncoding|hiddenRows)$/;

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
