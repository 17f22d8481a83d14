// Groups' entries in a target's directory: finding, making and renaming them.

import { quoted } from "@/lib/base/words";
import { keyOfDn } from "@/lib/files/import/records/ldif-entries";
import { type Entry, readEntry } from "@/lib/sync/outbound/ldap-search";
import { isOfClass, valuesOf } from "@/lib/sync/sources/kinds/ldap-entries";
import { type Found, Rejected, type SomeGroup } from "@/lib/sync/targets/kind";
import { twoOf } from "./ldap-people";
import type { Session } from "./ldap-session";

/** The member of a groupOfNames that has none, since it may not be empty. */
export const NOBODY = "";
/** The flags for "global" and "security", as a signed number. */
const SECURITY_GROUP = "-2147483646";
const LONGEST_AD_NAME = 64;

const descriptionOf = ({ uuid }: SomeGroup): string =>
  `Managed by Muster. Change its members there. Muster group id: ${uuid}`;

const markOf = (entry: Entry): string | undefined =>
  /Muster group id: ([\da-f-]{36})/.exec(valuesOf(entry, "description").join("\n"))?.[1];

/** Escaped in hex, since the client cuts a new name at any comma. Other letters are good as they are, in UTF-8. */
const rdnOf = (name: string): string =>
  `cn=${name.replace(/["#+,;<=>\\]|^ | $/g, (special) => `\\${Buffer.from(special).toString("hex")}`)}`;

function nameOf({ settings: { groupType } }: Session, { name, posixName, gidNumber }: SomeGroup): string {
  if (groupType === "ad" && name.length > LONGEST_AD_NAME)
    throw new Rejected(
      `${quoted(name)} is longer than the ${LONGEST_AD_NAME} characters that Active Directory allows.`,
    );
  if (groupType !== "posixGroup") return name;
  if (posixName === null || gidNumber === null)
    throw new Rejected("A posixGroup needs a group number. Make it a POSIX group in Muster.");
  return posixName;
}

export async function groupById(session: Session, id: string, attributes: string[]): Promise<Entry | undefined> {
  return (await session.byIds(session.settings.base, [id], attributes)).get(id);
}

export const groupIsGone = (): Rejected => new Rejected("The group is no longer in the directory.");

function foundAs(session: Session, entry: Entry): Found {
  const id = session.idOf(entry);
  if (!id) throw session.withoutId(entry);
  return { id, mark: markOf(entry) };
}

/** The entry in the place where it would be made, or else the one group of its name further down. */
export async function findGroup(session: Session, group: SomeGroup): Promise<Found | undefined> {
  const { settings, names } = session;
  const name = nameOf(session, group);
  const entries = await session.having(settings.base, "cn", [name], ["objectClass", "description"]);
  const groups = entries.filter((entry) => isOfClass(entry, new RegExp(`^${names.objectClass}$`, "i")));
  const inPlace = entries.find(({ dn }) => keyOfDn(dn) === keyOfDn(`${rdnOf(name)},${settings.base}`));
  if (inPlace && !groups.includes(inPlace))
    throw new Rejected(`${quoted(inPlace.dn)} is there already, and is not a ${names.objectClass}.`);
  const [entry, rival] = inPlace ? [inPlace] : groups;
  if (entry && rival) throw new Rejected(`More than one group there has its name: ${twoOf(entry, rival)}.`);
  return entry && foundAs(session, entry);
}

/** Its name without what Windows forbids, and with a part of its uuid where that is another's. */
async function accountNameOf(session: Session, { name, uuid }: SomeGroup, ownId?: string): Promise<string> {
  const fit = name.replace(/["*+,/:;<=>?@[\\\]|]|[. ]$/g, "-");
  const holders = await session.having(await session.around(session.settings.base), "sAMAccountName", [fit]);
  if (holders.every((entry) => ownId && session.idOf(entry) === ownId)) return fit;
  return `${fit.slice(0, LONGEST_AD_NAME - 9).toWellFormed()}-${uuid.slice(-8)}`;
}

/** Hosts know a group by its number, so one that shared another's would open that group's files. */
async function freeNumberOf(session: Session, group: SomeGroup): Promise<string> {
  const number = String(group.gidNumber);
  const root = await session.around(session.settings.base);
  const holders = await session.having(root, "gidNumber", [number], ["objectClass", "description"]);
  const other = holders.find((entry) => isOfClass(entry, /^posixGroup$/i) && markOf(entry) !== group.uuid);
  if (other) throw new Rejected(`Its group number, ${number}, is that of ${quoted(other.dn)}.`);
  return number;
}

export async function createGroup(session: Session, group: SomeGroup): Promise<string> {
  const { directory, settings, names } = session;
  const cn = nameOf(session, group);
  const dn = `${rdnOf(cn)},${settings.base}`;
  const attributes = {
    objectClass: ["top", names.objectClass],
    cn,
    description: descriptionOf(group),
    ...(settings.groupType === "groupOfNames" && { member: NOBODY }),
    ...(settings.groupType === "posixGroup" && { gidNumber: await freeNumberOf(session, group) }),
    ...(settings.groupType === "ad" && {
      groupType: SECURITY_GROUP,
      sAMAccountName: await accountNameOf(session, group),
    }),
  };
  await session.write(`${quoted(dn)} could not be made`, (client) => client.add(dn, attributes));
  const made = await readEntry(directory, dn, [names.id]);
  if (!made) throw new Rejected(`${quoted(dn)} was made, but this account may not read it.`);
  return foundAs(session, made).id;
}

/** It stays wherever it has been moved to. An adopted group keeps its number, which files there may carry. */
export async function renameGroup(session: Session, id: string, group: SomeGroup): Promise<void> {
  const { Attribute, Change } = await import("ldapts");
  const name = nameOf(session, group);
  const entry = await groupById(session, id, ["cn", "description", "gidNumber"]);
  if (!entry) throw groupIsGone();
  const what = `${quoted(entry.dn)} could not be renamed`;
  const replace = (type: string, value: string): Promise<void> =>
    session.write(what, (client) =>
      client.modify(
        entry.dn,
        new Change({ operation: "replace", modification: new Attribute({ type, values: [value] }) }),
      ),
    );

  const { groupType } = session.settings;
  if (groupType === "ad") await replace("sAMAccountName", await accountNameOf(session, group, id));
  const isRenumbered = groupType === "posixGroup" && valuesOf(entry, "gidNumber")[0] !== String(group.gidNumber);
  if (isRenumbered && markOf(entry) === group.uuid) await replace("gidNumber", await freeNumberOf(session, group));
  if (!valuesOf(entry, "cn").includes(name))
    await session.write(what, (client) => client.modifyDN(entry.dn, rdnOf(name)));
}
