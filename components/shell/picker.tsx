"use client";

import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Field, type Labelled } from "@/components/ui/field";
import type { Suggestion, SuggestScope } from "@/lib/read/search/suggest";
import { TypeAhead } from "./suggestions";

type PickerProps = Labelled & {
  scope: SuggestScope;
  initial?: Suggestion;
  extra?: Suggestion;
  except?: number;
  placeholder?: string;
  /** An address may be typed in place of a choice. The form gets it under this name. */
  addressAs?: string;
  /** Hears of that address as it is typed. It is empty while there is none. */
  onAddress?: (address: string) => void;
  onChange?: (picked: Suggestion | undefined) => void;
};

/** Chooses one person, group or folder. The form gets its id under `name`, or nothing until one is chosen. */
export function Picker({
  scope,
  initial,
  extra,
  except,
  placeholder = "Type to search",
  addressAs,
  onAddress,
  onChange,
  ...field
}: PickerProps): ReactNode {
  const [{ picked, text }, setState] = useState({ picked: initial, text: initial?.name ?? "" });
  const set = (next: Suggestion | undefined, typed: string): void => {
    setState({ picked: next, text: typed });
    if (next !== picked) onChange?.(next);
    onAddress?.(!next && typed.includes("@") ? typed : "");
  };
  const isAddress = !!addressAs && !picked && text.includes("@");
  return (
    <Field
      {...field}
      hint={field.hint ?? (picked && picked.hint !== picked.name && !field.hideLabel ? picked.hint : undefined)}
    >
      {(control) => (
        <>
          <TypeAhead
            {...{ control, scope, extra, except, placeholder, text }}
            freeText={isAddress}
            onText={(typed) => set(undefined, typed)}
            onPick={(next) => set(next, next.name)}
          />
          {picked && <input type="hidden" name={field.name} value={picked.id} />}
          {isAddress && <input type="hidden" name={addressAs} value={text} />}
        </>
      )}
    </Field>
  );
}

/** Chooses several. The form gets each id under `name`. */
export function MultiPicker({
  scope,
  except,
  initial = [],
  ...field
}: Labelled & Pick<PickerProps, "scope" | "except"> & { initial?: Suggestion[] }): ReactNode {
  const [picked, setPicked] = useState(initial);
  const [text, setText] = useState("");
  const without = (id: number): Suggestion[] => picked.filter((each) => each.id !== id);
  const add = (next: Suggestion): void => {
    setPicked([...without(next.id), next]);
    setText("");
  };
  return (
    <Field {...field}>
      {(control) => (
        <>
          <TypeAhead {...{ control, scope, except, text }} placeholder="Type to search" onText={setText} onPick={add} />
          <div className="flex flex-wrap gap-1 empty:hidden">
            {picked.map(({ id, name, hint }) => (
              <span key={id} title={hint} className="flex max-w-full items-center rounded-md bg-hover pl-2">
                <input type="hidden" name={field.name} value={id} />
                <span className="truncate">{name}</span>
                <Button
                  variant="quiet"
                  small
                  iconOnly
                  aria-label={`Leave out ${name}`}
                  onClick={() => setPicked(without(id))}
                >
                  <X />
                </Button>
              </span>
            ))}
          </div>
        </>
      )}
    </Field>
  );
}
