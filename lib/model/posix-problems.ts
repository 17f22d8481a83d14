import { quoted } from "@/lib/base/words";

type None = Record<string, never>;

const offering = (offer: string | null): string => (offer ? `${quoted(offer)} is free.` : "Choose another.");

export const POSIX_WORDING = {
  "posix.badName": (f: { value: string }) =>
    `${quoted(f.value)} cannot be a POSIX name. Begin with a small letter or an underscore, and use up to 32 small letters, digits, dots, hyphens and underscores.`,
  "posix.reservedName": (f: { name: string; offer: string | null }) =>
    `Hosts keep the name ${quoted(f.name)} for themselves. ${offering(f.offer)}`,
  "posix.nameTaken": (f: { name: string; group: string; offer: string | null }) =>
    `Hosts already know ${quoted(f.group)} as ${quoted(f.name)}. ${offering(f.offer)}`,
  "posix.pathTaken": (f: { name: string }) =>
    `${quoted(f.name)} is the POSIX name of another group, so no group at the top level can have it. Choose another name, or a folder.`,
  "posix.otherName": (f: { group: string; name: string; given: string }) =>
    `The POSIX name ${quoted(f.name)} is taken, so ${quoted(f.group)} gets ${quoted(f.given)}.`,
  "posix.badNumber": (f: { number: number }) =>
    `${f.number} is a number that hosts keep for themselves. Muster takes those from 1000 to 2147483647, but for 65534 and 65535.`,
  "posix.badPath": (f: { label: string; value: string }) =>
    `The ${f.label} ${quoted(f.value)} must begin with a slash, hold no colon, and be at most 255 characters long.`,
  "posix.numberTaken": (f: { number: number; holder: string }) =>
    `The number ${f.number} is or was that of ${f.holder}, whose files may still bear it. A number is never used twice.`,
  "posix.twoNumbers": (f: { holder: string; number: number; other: number }) =>
    `${f.holder} is given two numbers, ${f.other} and ${f.number}.`,
  "posix.numberStays": (f: { holder: string; number: number }) =>
    `${f.holder} has the number ${f.number}, which can be changed but not taken away.`,
  "posix.renumbered": (f: { holder: string; before: number; after: number }) =>
    `${f.holder} changes number from ${f.before} to ${f.after}. Files that bear ${f.before} keep it until you change their owner.`,
  "posix.primaryGroup": (f: { number: number; group: string }) =>
    `${f.number} is the number of ${quoted(f.group)}, and some people’s primary group. Hosts count them in it even when they are not its members.`,
  "posix.privateGroup": (f: { name: string; number: number }) =>
    `${quoted(f.name)} (${f.number}) is the private group of the person with that username, who has the number already.`,
  "posix.noAccount": (f: { person: string }) =>
    `${f.person} keeps the number, but has no account on hosts until they have a username that hosts accept.`,
  "posix.leftOut": (f: { of: string; reason: string }) => `Left out for ${f.of}: ${f.reason}`,
  "posix.ignored": (_: None) =>
    "The file’s POSIX numbers, names, homes, shells and SSH keys are left out, since only a system administrator may import them.",
  "posix.dnChanges": (f: { before: string; after: string }) =>
    `In LDAP, ${quoted(f.before)} becomes ${quoted(f.after)}, and its DN changes. Numbers and homes stay. Update whatever names the old one.`,
  "merge.numberDropped": (f: { from: string; number: number; kept: number }) =>
    `The merged person keeps the number ${f.kept}. Files of ${f.from} bear ${f.number}, which nobody will have: change their owner.`,
  "merge.sshKeys": (f: { from: string }) => `The SSH keys of ${f.from} do not pass on. Add again those still in use.`,
  "sshKey.invalid": (f: { reason: string }) => f.reason,
};
