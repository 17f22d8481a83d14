import type { z } from "zod";
import { objectsIn } from "@/lib/base/json";
import { isDue, mapItems } from "@/lib/base/pacing";
import { counted, quoted } from "@/lib/base/words";
import { ListResponse, type Member, primaryEmail, Resource } from "@/lib/files/bodies/scim";
import type { MemberEntry, Roster } from "@/lib/files/import/roster";
import { loginFields, splitName } from "@/lib/model/addresses";
import { asOneName } from "@/lib/model/group-cell";
import { isEmail } from "@/lib/model/person";
import { reason } from "@/lib/model/problems";
import { type JsonShape, parsed, refusePartial } from "./shape";

const RESOURCE = "id externalId userName name displayName emails active members";

export const scimResources: JsonShape = {
  name: "SCIM users and groups",
  matches: (body) =>
    "Resources" in body ||
    [body.schemas].flat().some((urn) => typeof urn === "string" && /urn:.*scim/i.test(urn.slice(0, 200))) ||
    ("displayName" in body && objectsIn(body.members).some((member) => "value" in member)),
  keys: {
    used: { "": `Resources totalResults ${RESOURCE}`, Resources: RESOURCE, members: "value display type $ref" },
    unneeded: "schemas meta startIndex itemsPerPage groups",
  },
  async read(roster, bodies, nextRow) {
    const resources: Resource[] = [];
    let total = 0;
    for (const body of bodies) {
      const { totalResults = 0, Resources = [] } =
        "Resources" in body || "totalResults" in body
          ? await parsed(ListResponse, body)
          : { totalResults: 1, Resources: [await parsed(Resource, body)] };
      for (const resource of Resources) resources.push(resource);
      total = Math.max(total, totalResults);
    }
    const page = `The file is one page of a longer list: ${resources.length} of ${counted(total, "entry", "entries")}.`;
    if (total > resources.length) {
      refusePartial(roster, page);
      roster.remarks.add(page);
    }

    const byId = new Map<string | undefined, MemberEntry>();
    const isUser = (resource: Resource): boolean => resource.userName !== undefined || resource.emails !== undefined;
    const joined = resources.every(isUser) ? roster.chosenGroup : undefined;
    for (const user of resources.filter(isUser)) {
      if (isDue()) await roster.pause();
      const email = primaryEmail(user) ?? (isEmail(user.userName ?? "") ? user.userName : undefined);
      const names = user.name
        ? { firstName: user.name.givenName, lastName: user.name.familyName }
        : splitName(user.displayName ?? "");
      // The source's id is kept, so that a later file of groups alone still finds its members.
      const fields = {
        email,
        username: user.userName === email ? undefined : user.userName,
        ...names,
        externalId: user.id ?? user.externalId,
        active: user.active,
      };
      const person = roster.person(fields, { overwrite: true });
      const place = { row: nextRow() };
      roster.other(place, [person.ensure]);
      byId.set(user.id, { ref: person.ref });
      if (joined) roster.membership(place, joined, { ref: person.ref }, {});
    }

    const groups = await mapItems(
      resources.filter((resource) => !isUser(resource)),
      (resource) => ({ resource, entry: roster.group(asOneName(resource.displayName ?? "")) }),
    );
    for (const { resource, entry } of groups) byId.set(resource.id, entry);
    byId.delete(undefined);
    for (const { resource, entry } of groups) {
      if (isDue()) await roster.pause();
      const place = { row: nextRow() };
      roster.other(place, [roster.describe(entry, { externalId: resource.externalId })]);
      if (resource.members) roster.list(entry);
      for (const member of resource.members ?? []) {
        if (isDue()) await roster.pause();
        const found = byId.get(member.value) ?? absentMember(roster, member);
        if (found) roster.membership(place, entry, found, {});
        else
          roster.reject(
            place,
            [entry],
            reason("row.invalid", {
              reason: `The member ${quoted(member.value ?? "")} is not in the file, and has no name to go by.`,
            }),
          );
      }
    }
    return { people: true, groups: groups.length > 0, roles: false };
  },
};

/** A member that the file refers to but does not hold. An id alone must be known already: it makes no usable person. */
function absentMember(roster: Roster, { value, display, type, $ref }: z.infer<typeof Member>): MemberEntry | undefined {
  if (type?.toLowerCase() === "group" || $ref?.includes("/Groups/"))
    return display ? roster.group(asOneName(display)) : undefined;
  const address = [value, display].find((text) => isEmail(text ?? ""));
  if (address) return roster.person(loginFields(address));
  return value ? { ref: { username: value, opaque: true } } : undefined;
}
