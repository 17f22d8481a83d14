"use client";

import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { type Choices, SelectField } from "@/components/ui/field";
import { keyOf } from "@/lib/base/normalize";
import { counted, listed, quoted } from "@/lib/base/words";
import { DELIMITERS, ENCODINGS, type ImportOptions, SHAPES } from "@/lib/files/import/options";
import type { About, Part } from "@/lib/files/import/parsed";
import { labelOf } from "@/lib/files/import/table/fields";
import { FirstRows } from "./first-rows";
import { useUpload } from "./upload-context";
import { WordField } from "./word-field";

/** Another reading has other columns and cells, so what was said about these is dropped. */
const AFRESH: ImportOptions = { columns: undefined, fixes: undefined, skipRows: undefined, people: undefined };

/** How the file was read, with the means to correct it. Folded away when there is no doubt. */
export function ReadingPanel({ about, open }: { about: About; open: boolean }): ReactNode {
  const { columns, encoding, sheetParts = [], keys = [], words = [] } = about;
  const { roleWords = {} } = useUpload().upload.options;
  const facts = [
    about.layout,
    about.format,
    encoding && ENCODINGS[encoding],
    about.sheet && `sheet ${about.sheet}`,
    about.rows !== undefined && counted(about.rows, "row"),
  ];
  const known = words.filter(({ word, meaning }) => meaning && !Object.hasOwn(roleWords, keyOf(word)));

  return (
    <details open={open} className="group rounded-lg border">
      <summary className="flex min-h-11 list-none flex-wrap items-center gap-x-2 px-3 py-2">
        <ChevronRight className="size-4 text-muted group-open:rotate-90" />
        <h2 className="font-semibold">Columns</h2>
        <span className="min-w-0 text-muted wrap-anywhere">{facts.filter(Boolean).join(" · ")}</span>
        <span className="flex w-full flex-wrap gap-1 pt-1.5 pl-6 empty:hidden group-open:hidden">
          {columns.slice(0, 14).map(({ header, field }, column) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: headers may repeat, and a column is its position.
            <Badge key={column} tone={field === "ignore" || field === "secret" ? "plain" : "accent"}>
              {header.slice(0, 18)} → {labelOf(field)}
            </Badge>
          ))}
        </span>
      </summary>
      <div className="grid grid-cols-1 gap-3 border-t p-3">
        {columns.length > 0 && <FirstRows about={about} />}
        <HowToRead about={about} />
        {known.length > 0 && !columns.some(({ field }) => field === "mark") && (
          <div className="flex flex-wrap gap-3">
            {known.slice(0, 20).map((word) => (
              <WordField key={`${word.column} ${word.word}`} word={word} />
            ))}
          </div>
        )}
        {sheetParts.length > 1 && <Parts label="Sheets" parts={sheetParts} />}
        <Parts label="Keys" parts={keys} />
      </div>
    </details>
  );
}

function HowToRead({ about }: { about: About }): ReactNode {
  const { upload, busy, replan } = useUpload();
  const { encoding, delimiter, headerRow, shape, sheets = [], firstRows = [], columns } = about;
  const control = (
    name: string,
    label: string,
    choices: Choices,
    value: string,
    read: (chosen: string) => ImportOptions,
  ): ReactNode => (
    <SelectField {...{ name, label, choices, value }} disabled={busy} onChoose={(chosen) => replan(read(chosen))} />
  );
  const sheetChoices: [string, string][] = [
    ...(about.sheet || shape === "sheets" ? [] : [["", "Choose…"] as [string, string]]),
    ...sheets.map((name): [string, string] => [name, name]),
    [ALL_SHEETS, "All, with a sheet for each group"],
  ];
  const { sheets: _, ...shapes } = SHAPES;
  const isAsked = upload.result?.stop?.code === "file.needsHeader";
  const headerChoices: [string, string][] = [
    ...(isAsked ? [["", "Choose…"] as [string, string]] : []),
    ...firstRows.map(({ number }): [string, string] => [String(number), `Row ${number}`]),
    ["none", "None"],
  ];
  return (
    <div className="flex flex-wrap gap-3 empty:hidden">
      {sheets.length > 1 &&
        control("sheet", "Sheet", sheetChoices, shape === "sheets" ? ALL_SHEETS : (about.sheet ?? ""), (sheet) => ({
          ...AFRESH,
          header: undefined,
          ...(sheet === ALL_SHEETS ? { sheet: undefined, shape: "sheets" } : { sheet, shape: undefined }),
        }))}
      {headerRow !== undefined &&
        control("header", "Header", headerChoices, isAsked ? "" : String(headerRow ?? "none"), (row) => ({
          ...AFRESH,
          header: row === "none" ? row : Number(row),
        }))}
      {!!headerRow &&
        columns.length > 0 &&
        control("shape", "Shape", shapes, shape ?? "rows", (chosen) => ({ ...AFRESH, shape: chosen as "rows" }))}
      {encoding && control("encoding", "Encoding", ENCODINGS, encoding, (chosen) => ({ encoding: chosen as "utf-8" }))}
      {delimiter &&
        control("delimiter", "Separator", DELIMITERS, delimiter, (chosen) => ({ ...AFRESH, delimiter: chosen as "," }))}
    </div>
  );
}

/** No sheet's name can hold it. */
const ALL_SHEETS = "*";

function Parts({ label, parts }: { label: string; parts: Part[] }): ReactNode {
  const line = (words: string, some: Part[]): ReactNode =>
    some.length > 0 && (
      <p className="text-muted wrap-anywhere">
        {label} {words}: {listed(some.map(({ name }) => quoted(name)))}.
      </p>
    );
  return (
    <>
      {line(
        "that are read",
        parts.filter(({ why, doubt }) => !why && !doubt),
      )}
      {line(
        "that are not imported",
        parts.filter(({ why }) => why),
      )}
    </>
  );
}
