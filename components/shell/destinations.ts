import { History, House, type LucideIcon, Settings, Upload, User, Users } from "lucide-react";

export type Reach = { people: boolean; import: boolean; newGroup: boolean; newPerson: boolean };

export type Destination = { href: string; label: string; icon: LucideIcon };

/** The sidebar, with only what this person can use. */
export function sectionsFor(reach: Reach): Destination[] {
  return [
    { href: "/", label: "Home", icon: House },
    { href: "/groups", label: "Groups", icon: Users },
    ...(reach.people ? [{ href: "/people", label: "People", icon: User }] : []),
    ...(reach.import ? [{ href: "/import", label: "Import", icon: Upload }] : []),
    { href: "/history", label: "History", icon: History },
    { href: "/settings", label: "Settings", icon: Settings },
  ];
}
