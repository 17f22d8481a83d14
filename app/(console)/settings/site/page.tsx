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
        about="What clusters and other hosts know people by, once they are in a POSIX group. Accounts that exist stay as they are."
      >
        <PosixDefaultsForm settings={settings} save={saveSettingsAction} />
      </Setting>
      <Setting title="Address and mail" about="These come from Muster’s environment, and change when it restarts.">
        <Facts of={facts} />
      </Setting>
    </>
  );
}
