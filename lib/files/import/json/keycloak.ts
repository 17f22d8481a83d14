import { z } from "zod";
import { objectsIn } from "@/lib/base/json";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import { isDue } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { badRow } from "@/lib/files/import/parsed";
import type { GroupEntry } from "@/lib/files/import/roster";
import { joinPath } from "@/lib/model/folder";
import { nameFromDisplayName } from "@/lib/model/group";
import type { JsonObject } from "./shape";
import { type JsonShape, parsed, refusePartial } from "./shape";

const Group = z.looseObject({
  name: z.string(),
  description: Text,
  attributes: z.record(z.string(), listOf(Text)).nullish(),
  get subGroups() {
    return z.array(Group).nullish();
  },
});

const Realm = z.looseObject({
  groups: listOf(Group),
  users: listOf(
    z.looseObject({
      username: Text,
      email: Text,
      firstName: Text,
      lastName: Text,
      enabled: Flag,
      serviceAccountClientId: Text,
      groups: listOf(z.string()),
    }),
  ),
});

const GROUP_KEYS = "name description attributes subGroups";

/** Keycloak's groups never do, so such a file is plain JSON that happens to use its word. */
const listsMembers = (group: JsonObject): boolean =>
  "members" in group || objectsIn(group.subGroups).some(listsMembers);

/** A subgroup goes in a folder named for its parent, and is nested in that parent, whose members it also is in Keycloak. */
export const keycloakRealm: JsonShape = {
  name: "Keycloak realm",
  matches: (body) =>
    "realm" in body || objectsIn(body.groups).some((group) => "subGroups" in group && !listsMembers(group)),
  keys: {
    used: {
      "": "realm groups users",
      groups: GROUP_KEYS,
      subGroups: GROUP_KEYS,
      users: "username email firstName lastName enabled serviceAccountClientId groups",
    },
    unneeded:
      "id path parentId subGroupCount createdTimestamp totp emailVerified notBefore requiredActions disableableCredentialTypes",
  },
  async read(roster, bodies, nextRow) {
    for (const body of bodies) {
      const { groups, users } = await parsed(Realm, body);
      if (!users) refusePartial(roster, "This realm export has no users.");
      if (!groups) refusePartial(roster, "This is one of a realm’s files of users.");

      // A name may hold a slash, so paths are looked up in the tree instead of being split.
      const byPath = new Map<string, GroupEntry>();
      const addGroups = async (
        level: z.infer<typeof Group>[],
        theirs: string,
        ours: string,
        parent?: GroupEntry,
      ): Promise<void> => {
        for (const { name, description, attributes, subGroups } of level) {
          const path = joinPath(ours, nameFromDisplayName(name));
          const entry = roster.group(path);
          const place = { row: nextRow() };
          const flat = Object.entries(attributes ?? {}).map(([key, values]) => [key, (values ?? []).join(", ")]);
          roster.other(place, [
            roster.describe(entry, {
              displayName: name,
              description,
              attributes: flat.length > 0 ? Object.fromEntries(flat) : undefined,
            }),
          ]);
          roster.list(entry);
          if (parent && roster.mode !== "remove") roster.membership(place, parent, entry, {});
          byPath.set(`${theirs}/${name}`, entry).set(`${theirs}/${name.replaceAll("/", "~/")}`, entry);
          if (isDue()) await roster.pause();
          await addGroups(subGroups ?? [], `${theirs}/${name}`, path, entry);
        }
      };
      await addGroups(groups ?? [], "", "");

      for (const {
        username,
        email,
        firstName,
        lastName,
        enabled,
        serviceAccountClientId,
        groups: paths = [],
      } of users ?? []) {
        if (isDue()) await roster.pause();
        const place = { row: nextRow() };
        if (serviceAccountClientId) {
          roster.skip(place.row, `Skipped: ${quoted(username ?? "")} is a client’s service account.`);
          continue;
        }
        const person = roster.person({ username, email, firstName, lastName, active: enabled });
        if (paths.length === 0) roster.other(place, [person.ensure]);
        for (const path of paths) {
          if (isDue()) await roster.pause();
          const group = groups
            ? (byPath.get(path) ?? byPath.get(`/${path}`))
            : roster.group(
                path
                  .split(/(?<!~)\//)
                  .filter(Boolean)
                  .map((name) => nameFromDisplayName(name.replaceAll("~/", "/")))
                  .join(":"),
              );
          if (group) roster.membership(place, group, person, {});
          else roster.reject(place, [], badRow(`The realm has no group ${quoted(path)}.`));
        }
      }
    }
    return { people: true, groups: true, roles: false };
  },
};
