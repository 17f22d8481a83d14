"use client";

import type { ReactNode } from "react";
import { toast } from "sonner";
import { NewPasswordField } from "@/components/auth/account-form";
import { Choice, SelectField, TextField } from "@/components/ui/field";
import { Form, FormActions, Submit } from "@/components/ui/form";
import { SavingForm } from "@/components/ui/saving-form";
import { faultsOf, type Result } from "@/lib/model/result";
import { SETTING_LABELS } from "@/lib/model/setting-labels";
import type { Settings } from "@/lib/model/settings";

export function PasswordForm({
  change,
}: {
  change: (input: { current: string; password: string }) => Promise<Result<void>>;
}): ReactNode {
  return (
    <Form
      onSubmit={async ({ text }, form) => {
        const result = await change({ current: text("current"), password: text("password") });
        if (result.ok) {
          form.reset();
          toast("Password changed. Your other browsers are signed out.");
        }
        return faultsOf(result);
      }}
    >
      <TextField name="current" label="Current password" type="password" autoComplete="current-password" required />
      <NewPasswordField label="New password" />
      <FormActions>
        <Submit variant="plain">Change password</Submit>
      </FormActions>
    </Form>
  );
}

export function ThemeChoice({ theme }: { theme: string }): ReactNode {
  function choose(next: string): void {
    document.documentElement.dataset.theme = next;
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS, which a site may not have.
    document.cookie = `theme=${next}; path=/; max-age=31536000; samesite=lax`;
  }
  return (
    <SelectField
      name="theme"
      label="Theme"
      className="max-w-56"
      defaultValue={theme}
      choices={{ system: "Same as this device", light: "Light", dark: "Dark" }}
      onChange={({ target }) => choose(target.value)}
    />
  );
}

type Save = (settings: Partial<Settings>) => Promise<Result<void>>;

export function SecondFactorForm({ isRequired, save }: { isRequired: boolean; save: Save }): ReactNode {
  return (
    <SavingForm done="Settings saved" save={({ on }) => save({ adminsNeedSecondFactor: on("adminsNeedSecondFactor") })}>
      <Choice
        name="adminsNeedSecondFactor"
        defaultChecked={isRequired}
        label={SETTING_LABELS.adminsNeedSecondFactor}
        hint="Administrators of folders too. Whoever has none, you included, must add one before going on, and their scripts need a token."
      />
    </SavingForm>
  );
}

type SiteFormProps = { settings: Settings; timeZones: string[]; save: Save };

export function SiteForm({ settings, timeZones, save }: SiteFormProps): ReactNode {
  return (
    <SavingForm
      done="Settings saved"
      save={({ text, on }) =>
        save({
          timeZone: text("timeZone"),
          openRoot: on("openRoot"),
          leadersAddPeople: on("leadersAddPeople"),
          oidcCreatesPeople: on("oidcCreatesPeople"),
          rspaceKeepsRecent: on("rspaceKeepsRecent"),
        })
      }
    >
      <SelectField
        name="timeZone"
        label={SETTING_LABELS.timeZone}
        defaultValue={settings.timeZone}
        choices={timeZones.map((zone): [string, string] => [zone, zone.replaceAll("_", " ")])}
        hint="Dates typed from now on begin and end at midnight here."
      />
      <Choice
        name="openRoot"
        defaultChecked={settings.openRoot}
        label={SETTING_LABELS.openRoot}
        hint="A PI may also create a lab there. Otherwise creating takes a right on a folder."
      />
      <Choice
        name="leadersAddPeople"
        defaultChecked={settings.leadersAddPeople}
        label={SETTING_LABELS.leadersAddPeople}
        hint="So may lab managers and folder administrators."
      />
      <Choice
        name="oidcCreatesPeople"
        defaultChecked={settings.oidcCreatesPeople}
        label={SETTING_LABELS.oidcCreatesPeople}
        hint="Anyone whom your provider vouches for becomes a plain user when they first sign in."
      />
      <Choice
        name="rspaceKeepsRecent"
        defaultChecked={settings.rspaceKeepsRecent}
        label={SETTING_LABELS.rspaceKeepsRecent}
        hint="It then keeps accounts under a year old, and groups and their members if one of them has signed in within a year."
      />
    </SavingForm>
  );
}
