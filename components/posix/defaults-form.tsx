"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { toast } from "sonner";
import { TextField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { faultsOf, type Result } from "@/lib/model/result";
import { SETTING_LABELS } from "@/lib/model/setting-labels";
import type { Settings } from "@/lib/model/settings";
import { NumberField } from "./number-field";

type DefaultsProps = { settings: Settings; save: (settings: Partial<Settings>) => Promise<Result<void>> };

export function PosixDefaultsForm({ settings, save }: DefaultsProps): ReactNode {
  const router = useRouter();
  return (
    <Form
      onSubmit={async ({ text }) => {
        const result = await save({
          firstPosixNumber: Number(text("firstPosixNumber")),
          homesFolder: text("homesFolder").trim(),
          defaultShell: text("defaultShell").trim(),
        });
        if (result.ok) toast("Settings saved");
        router.refresh();
        return faultsOf(result);
      }}
    >
      <NumberField
        name="firstPosixNumber"
        label={SETTING_LABELS.firstPosixNumber}
        defaultValue={settings.firstPosixNumber}
        required
        hint="People and groups are numbered from here, passing over any number that someone has had."
      />
      <div className="grid items-start gap-4 sm:grid-cols-2">
        {(["homesFolder", "defaultShell"] as const).map((name) => (
          <TextField key={name} name={name} label={SETTING_LABELS[name]} defaultValue={settings[name]} required />
        ))}
      </div>
      <FormActions>
        <Submit variant="plain">Save defaults</Submit>
      </FormActions>
    </Form>
  );
}
