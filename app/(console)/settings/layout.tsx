import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { PageHeader } from "@/components/ui/page";
import { Tabs } from "@/components/ui/tabs";

export const metadata = { title: "Settings" };

export default async function SettingsLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { sysadmin } = await signedIn();
  return (
    <>
      <PageHeader title="Settings" />
      <Tabs
        label="Settings"
        tabs={[
          { href: "/settings", label: "Profile" },
          { href: "/settings/tokens", label: "Tokens" },
          sysadmin && { href: "/settings/site", label: "Site" },
          sysadmin && { href: "/settings/sign-in", label: "Sign-in" },
          sysadmin && { href: "/settings/attributes", label: "Attributes" },
          sysadmin && { href: "/settings/provisioning", label: "Provisioning" },
          sysadmin && { href: "/settings/ldap", label: "LDAP" },
          sysadmin && { href: "/settings/security", label: "Security log" },
          sysadmin && { href: "/settings/status", label: "Status" },
        ]}
      />
      {children}
    </>
  );
}
