"use client";

import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Copyable } from "@/components/ui/copy";
import { Choice, SelectField, TextAreaField, TextField } from "@/components/ui/field";
import { Fold } from "@/components/ui/fold";
import type { Values } from "@/components/ui/form";
import type { GivenConnection, SecretState, Settings } from "@/lib/sync/connection";
import type { KindForm, SettingField } from "@/lib/sync/forms";

export function KindChoice({
  forms,
  kind,
  onChoose,
}: {
  forms: KindForm[];
  kind: string;
  onChoose: (kind: string) => void;
}): ReactNode {
  return (
    <fieldset className="grid gap-2">
      <legend className="sr-only">Kind</legend>
      {forms.map((form) => (
        <Choice
          key={form.kind}
          type="radio"
          name="kind"
          label={form.label}
          hint={form.about}
          checked={form.kind === kind}
          onChange={() => onChoose(form.kind)}
        />
      ))}
    </fieldset>
  );
}

const SECRET_HINTS: Record<SecretState, string | undefined> = {
  none: undefined,
  set: "One is stored, and is never shown. Leave this empty to keep it.",
  lost: "The stored one can no longer be read. Give it again.",
};

type Props = { form: KindForm; settings?: Settings; secret?: SecretState };

/** What must be given, the secret and the user's name come first. The rest is folded away, unless some of it is set. */
export function ConnectionFields({ form, settings = {}, secret = "none" }: Props): ReactNode {
  const isFirst = ({ isRequired, isProminent }: SettingField): boolean => isRequired || isProminent;
  const rest = form.fields.filter((field) => !isFirst(field));
  const control = (field: SettingField): ReactNode => (
    <SettingControl key={field.name} field={field} value={settings[field.name] ?? field.usual} />
  );
  return (
    <>
      {form.fields.filter(isFirst).map(control)}
      {form.secret && <SecretField {...form.secret} hint={SECRET_HINTS[secret] ?? form.secret.hint} />}
      {secret !== "none" && !form.secret?.prefix && <Choice name="noSecret" label="Forget the stored one" />}
      {rest.length > 0 && (
        <Fold open={rest.some(({ name, usual }) => (settings[name] ?? usual) !== usual && settings[name] !== false)}>
          {rest.map(control)}
        </Fold>
      )}
    </>
  );
}

function SecretField({ label, hint, prefix }: NonNullable<KindForm["secret"]>): ReactNode {
  const [{ value, isMade }, set] = useState({ value: "", isMade: false });
  const makeOne = (): void =>
    set({ value: prefix + btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(24)))), isMade: true });
  return (
    <div className="grid gap-2">
      <TextField
        {...{ label, hint, value }}
        name="secret"
        type="password"
        autoComplete="new-password"
        onChange={({ target }) => set({ value: target.value, isMade: false })}
      />
      {isMade && <Copyable text={value} label="the secret" />}
      {prefix && !isMade && (
        <Button small className="justify-self-start" onClick={makeOne}>
          Make one up
        </Button>
      )}
    </div>
  );
}

function SettingControl({ field, value }: { field: SettingField; value: unknown }): ReactNode {
  const { name, label, hint, example, control } = field;
  const shared = { name, label, hint };
  if (control === "flag") return <Choice {...shared} defaultChecked={!!value} />;
  const defaultValue = String(value ?? "");
  if (typeof control === "object") return <SelectField {...shared} choices={control} defaultValue={defaultValue} />;
  const typed = { ...shared, defaultValue, placeholder: example, required: field.isRequired, spellCheck: false };
  return control === "lines" ? <TextAreaField {...typed} rows={4} /> : <TextField {...typed} />;
}

export const connectionIn = ({ text, on }: Values, { fields }: KindForm): GivenConnection => ({
  settings: Object.fromEntries(
    fields.map(({ name, control }) => [name, control === "flag" ? on(name) : text(name).trim()]),
  ),
  secret: text("secret") || (on("noSecret") ? null : undefined),
});
