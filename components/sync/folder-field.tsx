"use client";

import { type ReactNode, useState } from "react";
import { TypeAhead } from "@/components/shell/suggestions";
import { Field } from "@/components/ui/field";

type Props = { label: string; hint: string; placeholder: string; defaultValue?: string };

/** The form gets a path under `folder`, of a folder that exists or of one that was typed. */
export function FolderField({ label, hint, placeholder, defaultValue = "" }: Props): ReactNode {
  const [text, setText] = useState(defaultValue);
  return (
    <Field name="folder" {...{ label, hint }}>
      {(control) => (
        <>
          <TypeAhead
            {...{ control, text, placeholder }}
            freeText
            scope={{ folders: "view" }}
            onText={setText}
            onPick={({ hint: path }) => setText(path)}
          />
          <input type="hidden" name="folder" value={text} />
        </>
      )}
    </Field>
  );
}
