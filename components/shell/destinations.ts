import {
  CalendarClock,
  History,
  House,
  Inbox,
  KeyRound,
  type LucideIcon,
  Plus,
  RefreshCw,
  Send,
  Settings,
  Upload,
  User,
  Users,
  UserX,
} from "lucide-react";
import type { Viewer } from "./console-context";

export type Reach = {
  /** For all but administrators, only while there is something in it. */
  inbox: boolean;
  people: boolean;
  import: boolean;
  connections: boolean;
  newFolder: boolean;
  newPerson: boolean;
};

export type Destination = { href: string; label: string; icon: LucideIcon };

/** The sidebar, with only what this person can use. */
export function sectionsFor(reach: Reach): Destination[] {
  return [
    { href: "/", label: "Home", icon: House },
    ...(reach.inbox ? [{ href: "/inbox", label: "Inbox", icon: Inbox }] : []),
    { href: "/groups", label: "Groups", icon: Users },
    ...(reach.people ? [{ href: "/people", label: "People", icon: User }] : []),
    ...(reach.import ? [{ href: "/import", label: "Import", icon: Upload }] : []),
    ...(reach.connections ? [{ href: "/sources", label: "Sources", icon: RefreshCw }] : []),
    ...(reach.connections ? [{ href: "/targets", label: "Targets", icon: Send }] : []),
    { href: "/history", label: "History", icon: History },
    { href: "/settings", label: "Settings", icon: Settings },
  ];
}

/** Everything that Ctrl-K offers by name. `also` holds other words that it may be looked for by. */
export function shortcutsFor(reach: Reach, { sysadmin, creatableKinds }: Viewer): (Destination & { also?: string })[] {
  return [
    creatableKinds.length > 0 && { href: "/groups?new=group", label: "New group", icon: Plus, also: "create add" },
    creatableKinds.includes("lab") && { href: "/groups?new=lab", label: "New lab", icon: Plus, also: "create add" },
    reach.newFolder && { href: "/groups?new=folder", label: "New folder", icon: Plus, also: "create add" },
    reach.newPerson && { href: "/people?new=person", label: "New person", icon: Plus, also: "create add user" },
    ...sectionsFor({ ...reach, inbox: true }).map((section) => ({
      ...section,
      also: {
        "/settings": "profile password passkey browsers theme dark light",
        "/inbox": "requests reviews approve",
        "/targets": "scim webhook active directory provision push mirror",
        "/sources": "registry feed sync loader schedule",
      }[section.href],
    })),
    { href: "/groups?show=open", label: "Groups to join", icon: Users, also: "ask request browse" },
    { href: "/ending", label: "Ending soon", icon: CalendarClock, also: "renew extend expiring memberships" },
    sysadmin && { href: "/people?offboard=list", label: "Offboard people", icon: UserX, also: "leavers deactivate" },
    reach.people && { href: "/report", label: "Access report", icon: History, also: "audit" },
    reach.people && { href: "/groups?show=empty", label: "Empty groups", icon: Users },
    reach.people && { href: "/groups?show=unled", label: "Groups with no PI or manager", icon: Users, also: "unowned" },
    reach.newPerson && { href: "/people?show=groupless", label: "People in no group", icon: User },
    { href: "/settings/tokens", label: "Tokens", icon: KeyRound, also: "api key" },
    sysadmin && { href: "/settings/site", label: "Site settings", icon: Settings, also: "time zone" },
    sysadmin && {
      href: "/settings/sign-in",
      label: "Sign-in settings",
      icon: KeyRound,
      also: "sso oidc saml provider",
    },
    sysadmin && { href: "/settings/security", label: "Security log", icon: History, also: "sign-ins refusals audit" },
    sysadmin && { href: "/settings/attributes", label: "Attributes", icon: Settings, also: "fields department" },
    sysadmin && { href: "/people/duplicates", label: "Possible duplicates", icon: User, also: "merge" },
    sysadmin && { href: "/settings/provisioning", label: "Provisioning", icon: Settings, also: "scim" },
    sysadmin && { href: "/settings/ldap", label: "LDAP", icon: Settings, also: "sssd cluster service account" },
    sysadmin && { href: "/settings/status", label: "Status", icon: Settings, also: "queue jobs mail health metrics" },
  ].filter((shortcut) => shortcut !== false);
}
