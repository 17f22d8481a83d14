"use client";

import type { ReactNode } from "react";
import { SelectField } from "@/components/ui/field";
import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import type { Word } from "@/lib/files/import/table/words";
import { ROLE_LABELS } from "@/lib/model/membership";
import { useUpload } from "./upload-context";

/** What a role or a status of the file means, wherever it stands. */
export function WordField({ word: { word, column, meaning } }: { word: Word }): ReactNode {
  const { upload, busy, replan } = useUpload();
  return (
    <SelectField
      name={`word ${column} ${word}`}
      label={`${quoted(word.slice(0, 30))} under ${column.slice(0, 30)} means`}
      disabled={busy}
      value={meaning ?? ""}
      choices={{ ...(!meaning && { "": "Choose…" }), ...ROLE_LABELS, skip: "Not a member" }}
      onChoose={(value) => replan({ roleWords: { ...upload.options.roleWords, [keyOf(word)]: value as "skip" } })}
    />
  );
}
