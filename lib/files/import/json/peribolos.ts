// GitHub's teams, as peribolos keeps them.
import { isObject } from "@/lib/base/json";
import { keyOf } from "@/lib/base/normalize";
import { isDue } from "@/lib/base/pacing";
import type { GroupEntry, Roster } from "@/lib/files/import/roster";
import { fieldOf, headerKey } from "@/lib/files/import/table/fields";
import { loginFields } from "@/lib/model/addresses";
import { joinPath } from "@/lib/model/folder";
import { asOneName } from "@/lib/model/group-cell";
import type { Role } from "@/lib/model/membership";
import { CHILDREN } from "./flatten";
import { type JsonObject, type JsonShape, scalar } from "./shape";

const MOST_KEYS = 12;

const isHandles = (list: unknown): boolean =>
  [list ?? []].flat().every((handle) => typeof handle !== "object" || !handle);

/** With another key for its leaders or its nesting, a team is left to be read as plain JSON. */
const isForeign = (key: string): boolean =>
  !["members", "maintainers", "teams", "description", "privacy", "repos"].includes(key) &&
  (CHILDREN.test(headerKey(key)) ||
    /^(parent|lead|leader|owner|manager)$/.test(key) ||
    ["members", "managers", "pis"].includes(fieldOf(key) ?? ""));

const isTeam = (team: unknown): boolean =>
  !team ||
  (isObject(team) &&
    isHandles(team.members) &&
    isHandles(team.maintainers) &&
    Object.keys(team).length <= MOST_KEYS &&
    !Object.keys(team).some(isForeign) &&
    (!team.teams || isTeams(team.teams)));

const isTeams = (teams: unknown): boolean => isObject(teams) && Object.values(teams).every(isTeam);

const organisationsIn = (body: JsonObject): [name: string, unknown][] =>
  isObject(body.orgs) ? Object.entries(body.orgs) : [["", body]];

const isTeamsOf = (lists: unknown[]): boolean =>
  lists.some(Boolean) && lists.every((teams) => !teams || isTeams(teams));

export const peribolosTeams: JsonShape = {
  name: "GitHub teams",
  matches: (body) =>
    !("users" in body) &&
    isTeamsOf(
      organisationsIn(body).map(([, organisation]) => (isObject(organisation) ? organisation.teams : undefined)),
    ),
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
  for (const [name, given] of Object.entries(teams ?? {})) {
    if (isDue()) await roster.pause();
    const [place, group] = [{ row: nextRow() }, roster.group(joinPath(folder, asOneName(name)))];
    const team = isObject(given) ? given : {};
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
