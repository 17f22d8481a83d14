import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { saveSettingsAction } from "@/app/(console)/settings/actions";
import { PosixDefaultsForm } from "@/components/posix/defaults-form";
import { SiteForm } from "@/components/settings/forms";
import { Facts } from "@/components/ui/facts";
import { Setting } from "@/components/ui/page";
import { publicUrl } from "@/lib/base/environment";
import { timeZones } from "@/lib/base/time-zones";
import { mailIsOn } from "@/lib/jobs/mail";

export default async function SitePage(): Promise<ReactNode> {
  const { sysadmin, settings } = await signedIn();
  if (!sysadmin) notFound();
  const facts = {
    Address: publicUrl(),
    Mail: mailIsOn() ? "On" : "Off. Set SMTP_URL to send invitations, resets and notices.",
  };
  return (
    <>
      <Setting title="For everyone">
        <SiteForm
          settings={settings}
          timeZones={[...new Set([...timeZones(), settings.timeZone])]}
          save={saveSettingsAction}
        />
      </Setting>
      <Setting
        title="POSIX accounts"
        about="For the accounts that are made from now on. Those that exist stay as they are."
      >
        <PosixDefaultsForm settings={settings} save={saveSettingsAction} />
      </Setting>
      <Setting title="Set where Muster runs" about="These come from its environment, and change when it restarts.">
        <Facts of={facts} />
      </Setting>
    </>
  );
}
