"use client";

import type { ReactNode } from "react";
import { TextField } from "@/components/ui/field";
import { SavingForm } from "@/components/ui/saving-form";
import type { Result } from "@/lib/model/result";
import { SETTING_LABELS } from "@/lib/model/setting-labels";
import type { Settings } from "@/lib/model/settings";
import { NumberField } from "./number-field";

type DefaultsProps = { settings: Settings; save: (settings: Partial<Settings>) => Promise<Result<void>> };

export function PosixDefaultsForm({ settings, save }: DefaultsProps): ReactNode {
  return (
    <SavingForm
      submit="Save defaults"
      done="Settings saved"
      save={({ text }) =>
        save({
          firstPosixNumber: Number(text("firstPosixNumber")),
          homesFolder: text("homesFolder").trim(),
          defaultShell: text("defaultShell").trim(),
        })
      }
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
    </SavingForm>
  );
}
