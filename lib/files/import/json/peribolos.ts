// GitHub's teams, as peribolos keeps them.
import { keyOf } from "@/lib/base/normalize";
import { isDue } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import type { GroupEntry, Roster } from "@/lib/files/import/roster";
import { loginFields } from "@/lib/model/addresses";
import { joinPath } from "@/lib/model/folder";
import { asOneName } from "@/lib/model/group-cell";
import type { Role } from "@/lib/model/membership";
import { reason } from "@/lib/model/problems";
import { isObject, type JsonObject, type JsonShape, scalar } from "./shape";

const isHandles = (list: unknown): boolean =>
  [list ?? []].flat().every((handle) => typeof handle !== "object" || !handle);

const isTeams = (teams: unknown): boolean =>
  isObject(teams) &&
  Object.values(teams).every(
    (team) => !team || (isObject(team) && isHandles(team.members) && isHandles(team.maintainers)),
  );

const organisationsIn = (body: JsonObject): [name: string, unknown][] =>
  isObject(body.orgs) ? Object.entries(body.orgs) : [["", body]];

export const peribolosTeams: JsonShape = {
  name: "GitHub teams",
  matches: (body) =>
    !("users" in body) &&
    organisationsIn(body).some(([, organisation]) => isObject(organisation) && isTeams(organisation.teams)),
  keys: {
    used: { "": "orgs teams", orgs: "teams", teams: "description maintainers members teams" },
    named: "orgs teams",
    unneeded:
      "privacy repos previously admins members name description billing_email company email location default_repository_permission has_organization_projects has_repository_projects members_can_create_repositories",
  },
  async read(roster, bodies, nextRow) {
    const organisations = bodies.flatMap(organisationsIn);
    // A team's name is its own only within its organisation.
    const areSeveral = new Set(organisations.map(([name]) => name)).size > 1;
    for (const [name, organisation] of organisations)
      if (isObject(organisation))
        await readTeams({ roster, nextRow, folder: areSeveral ? name : "" }, organisation.teams);
    return { people: true, groups: true, roles: true };
  },
};

type Context = { roster: Roster; nextRow: () => number; folder: string };

async function readTeams(context: Context, teams: unknown, parent?: GroupEntry): Promise<void> {
  const { roster, nextRow, folder } = context;
  if (teams && !isObject(teams)) {
    const text = "“teams” must give each team by its name, and not as a list.";
    roster.reject({ row: nextRow() }, parent ? [parent] : [], reason("row.invalid", { reason: text }));
    return;
  }
  for (const [name, given] of Object.entries(teams ?? {})) {
    if (isDue()) await roster.pause();
    const [place, group] = [{ row: nextRow() }, roster.group(joinPath(folder, asOneName(name)))];
    const team: unknown = given || {};
    if (!isObject(team) || !isHandles(team.members) || !isHandles(team.maintainers)) {
      roster.reject(
        place,
        [group],
        reason("row.invalid", {
          reason: `The team ${quoted(name)} does not list handles under “members” and “maintainers”.`,
        }),
      );
      continue;
    }
    roster.other(place, [roster.describe(group, { description: scalar(team.description).trim() || undefined }, true)]);
    roster.list(group);
    if (parent && roster.mode !== "remove") roster.membership(place, parent, group, {});
    const listed = new Set<string>();
    const add = (handles: unknown, role: Role): Promise<void> =>
      roster.each([handles ?? []].flat().map(scalar), (handle) => {
        if (handle === "" || listed.has(keyOf(handle))) return;
        listed.add(keyOf(handle));
        roster.membership(place, group, roster.person(loginFields(handle)), { role });
      });
    await add(team.maintainers, "manager");
    await add(team.members, "member");
    await readTeams(context, team.teams, group);
  }
}
