import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signedIn } from "@/app/_support/session";
import { ClientSettings, NewServiceButton } from "@/components/settings/ldap-clients";
import { Badge } from "@/components/ui/badge";
import { Captioned } from "@/components/ui/copy";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Setting } from "@/components/ui/page";
import { listLdapServices } from "@/lib/auth/ldap-services";
import { showMoment } from "@/lib/base/dates";
import { ldapSettings, ldapUrls } from "@/lib/base/ldap-settings";
import { listed } from "@/lib/base/words";
import { createLdapServiceAction } from "./actions";

export default async function LdapPage(): Promise<ReactNode> {
  const access = await signedIn();
  if (!access.sysadmin) notFound();
  const settings = ldapSettings();
  const about =
    "Hosts and applications read the people and the groups from here, and can check passwords. Nothing can be changed through it.";
  if (!settings)
    return (
      <Setting title="LDAP" about={about}>
        <Notice>It is off. To turn it on, set MUSTER_LDAP_PORT and start Muster again.</Notice>
      </Setting>
    );

  const urls = ldapUrls(settings);
  const address = { url: urls.at(-1) ?? "", base: settings.base, hasTls: !!settings.tls };
  const services = await listLdapServices(access);
  return (
    <>
      <Setting title="LDAP" about={about}>
        <div className="grid grid-cols-1 gap-3">
          {urls.map((url) => (
            <Captioned
              key={url}
              caption={url.startsWith("ldaps:") ? "Address, with TLS" : "Address"}
              text={url}
              label={url}
            />
          ))}
          <Captioned caption="Base DN" text={address.base} label="the base DN" />
          {!address.hasTls && (
            <Notice tone="warn">
              Without MUSTER_LDAP_CERT and MUSTER_LDAP_KEY, tokens and passwords cross the network in the clear, and
              SSSD checks no password.
            </Notice>
          )}
          {access.settings.openRoot && (
            <Notice tone="warn">
              <p>
                Anyone may create a group at the top level, and so choose its name and its members. An application must
                not trust a top-level name. Use groups in a folder, or close the top level under{" "}
                <Link href="/settings/site" className="link">
                  Site
                </Link>
                .
              </p>
            </Notice>
          )}
        </div>
      </Setting>
      <Setting
        title="Service accounts"
        about="Make one for each host or application. Its own page has its tokens, and deactivates it."
      >
        <div className="grid grid-cols-1 gap-3">
          <ItemList>
            {services.map(({ id, name, active, folders, usedAt }) => (
              <Item
                key={id}
                title={
                  <>
                    <Link href={`/people/${id}/settings`} className="name-link underline decoration-edge">
                      {name}
                    </Link>
                    {!active && <Badge tone="warn">Deactivated</Badge>}
                  </>
                }
                facts={[
                  `Reads ${listed(folders.map((path) => path || "everything")) || "no folder"}`,
                  usedAt ? `last used ${showMoment(usedAt, access.settings.timeZone)}` : "never used",
                ]}
              />
            ))}
          </ItemList>
          <NewServiceButton address={address} create={createLdapServiceAction} />
        </div>
      </Setting>
      <Setting title="Settings to paste" about="Put a service account’s name and token for SERVICE and TOKEN.">
        <ClientSettings address={address} />
      </Setting>
    </>
  );
}
