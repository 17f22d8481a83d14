import { z } from "zod";
import { listOf, Text, Whole } from "@/lib/base/lenient";
import { validate } from "@/lib/base/validate";
import type { Reason } from "@/lib/model/problems";
import { lookUpFolders } from "@/lib/read/query/folders";
import { type GrantSheet, holdGrantSheet, requireAdministers } from "@/lib/write/grant-sheets";
import { requireApplied, submit } from "@/lib/write/submit";
import { bind, type Call, containerPath, isSubfolder, Switch } from "./call";
import { badArgument, denied, Failure, invalid, lastAdminFailure } from "./failures";
import { HOME, hasUuid, isUnmade, making, sheetsOver, UNMADE_SHEET } from "./home";
import { type Assignment, assignmentKey, assignmentsIn, intentFor, policyOf } from "./policy";
import { canHold, principalsById, requirePrincipal } from "./principals";
import { type Role, roleNamed, rolesFor } from "./roles";

const Resource = z.object({ resourceId: Text });

const noResource = (id: string): Failure => badArgument(`No resource with the id '${id}' was found in this container!`);

export async function getPolicy({ access, container, params }: Call): Promise<object> {
  requireAdministers(access, container);
  const { resourceId } = bind(Resource, params);
  if (!resourceId) throw badArgument("You must supply a resourceId parameter!");
  const policy = policyOf(container, await sheetsOver(access, container));
  if (!policy || !hasUuid(container, resourceId))
    throw badArgument("The requested resource does not exist within this container!");
  const { uuid, changedAt } = policy.sheet;
  return {
    policy: {
      resourceId: uuid,
      modified: changedAt.replace("T", " ").replace("Z", ""),
      modifiedMillis: Date.parse(changedAt),
      assignments: policy.assignments.map(({ userId, role }) => ({ userId, role: role.uniqueName })),
    },
    relevantRoles: rolesFor(container).map(({ uniqueName }) => uniqueName),
  };
}

export async function addAssignment(call: Call): Promise<object> {
  requireAdministers(call.access, call.container);
  const principal = await requirePrincipal(call);
  const role = requireRole(call);
  if (!canHold(principal, role))
    throw badArgument(`The principal ${principal.name} may not be assigned the role ${role.name}!`);
  if (!rolesFor(call.container).includes(role))
    throw badArgument(
      `The role ${role.name} is not applicable to this resource '${containerPath(call.container.path)}'!`,
    );
  return editOwnPolicy(call, (current) => [...current, { userId: principal.id, role }]);
}

export async function removeAssignment(call: Call): Promise<object> {
  requireAdministers(call.access, call.container);
  const { id } = await requirePrincipal(call);
  const role = requireRole(call);
  const key = rolesFor(call.container).includes(role) && assignmentKey({ userId: id, role });
  return editOwnPolicy(call, (current) => current.filter((each) => assignmentKey(each) !== key));
}

export async function clearAssignedRoles(call: Call): Promise<object> {
  requireAdministers(call.access, call.container);
  const { id } = await requirePrincipal(call);
  return editOwnPolicy(call, (current) => current.filter(({ userId }) => userId !== id));
}

const SentPolicy = z.object({
  modifiedMillis: Whole,
  assignments: listOf(z.object({ userId: Whole.pipe(z.int()), role: z.string() })),
});

export async function savePolicy(call: Call): Promise<object> {
  requireOwnResource(call);
  const unreadable = badArgument("Unable to load policy from map.");
  const { modifiedMillis, assignments } = (await validate(SentPolicy, call.params)).data ?? {};
  if (!assignments) throw unreadable;
  const principals = await principalsById(
    call.access,
    assignments.map(({ userId }) => userId),
  );
  return replacePolicy(call, (current, sheet) => {
    const inherits = isSubfolder(call.container) && current.length === 0;
    if (!inherits && modifiedMillis !== undefined && modifiedMillis !== Date.parse(sheet.changedAt))
      throw invalid(
        "The security policy you are attempting to save has been altered by someone else since you selected it.",
      );
    const held = new Set(current.map(assignmentKey));
    return assignments.flatMap(({ userId, role: name }) => {
      const [principal, role] = [principals.get(userId), roleNamed(name)];
      if (!role || !rolesFor(call.container).includes(role)) throw unreadable;
      // A policy can always be saved as it was read, whichever door made it.
      if (held.has(assignmentKey({ userId, role }))) return [{ userId, role }];
      if (principal && !canHold(principal, role)) throw unreadable;
      return principal ? [{ userId, role }] : [];
    });
  });
}

export async function deletePolicy(call: Call): Promise<object> {
  requireOwnResource(call);
  await replacePolicy(call, () => []);
  return { success: true };
}

function requireRole({ params }: Call): Role {
  const { roleClassName } = bind(z.object({ roleClassName: Text }), params);
  if (!roleClassName) throw invalid("Must specify a role to assign");
  const role = roleNamed(roleClassName);
  if (!role) throw invalid(`No such role: ${roleClassName}`);
  return role;
}

function requireOwnResource({ access, container, params }: Call): void {
  requireAdministers(access, container);
  const { resourceId } = bind(Resource, params);
  if (!resourceId) throw badArgument("You must include a resourceId as a top-level property!");
  if (!hasUuid(container, resourceId)) throw noResource(resourceId);
}

type Revision = (current: Assignment[], sheet: GrantSheet) => Assignment[];

/** A folder that inherits has no policy to edit. */
function editOwnPolicy(call: Call, revise: Revision): Promise<object> {
  return replacePolicy(call, (current, sheet) => {
    if (isSubfolder(call.container) && current.length === 0) throw noResource(call.container.uuid);
    return revise(current, sheet);
  });
}

async function replacePolicy(call: Call, revise: Revision): Promise<object> {
  const without = (these: Assignment[], those: Assignment[]): Assignment[] => {
    const keys = new Set(those.map(assignmentKey));
    return these.filter((each) => !keys.has(assignmentKey(each)));
  };
  const outcome = await submit(call.access.actor, {
    async items(tx, access) {
      // Another request may have made `/home` meanwhile.
      const made =
        isUnmade(call.container) && (await lookUpFolders({ ...access, reader: tx }, { paths: [HOME] })).all[0];
      const container = made || call.container;
      const sheet = isUnmade(container) ? UNMADE_SHEET : await holdGrantSheet(access, container, tx);
      const current = assignmentsIn(container, sheet);
      const next = revise(current, sheet);
      const taken = without(current, next);
      requireConfirmation(call, taken);
      return [
        ...(next.length > 0 ? making(container) : []),
        ...without(next, current).map((each) => intentFor(container, each, true)),
        ...taken.map((each) => intentFor(container, each, false)),
      ].map((intent) => ({ intents: [intent] }));
    },
  });
  return { success: true, hasChanges: requireApplied(outcome, siteRoleFailure).changeId !== null };
}

function requireConfirmation({ access, container, params }: Call, taken: Assignment[]): void {
  const losesOwn = taken.some(({ userId, role }) => userId === access.actor.personId && role.means === "admin");
  if (container.path || access.sysadmin || !losesOwn || bind(z.object({ confirm: Switch }), params).confirm) return;
  const message = "This takes away your own Application Admin role. Send it again with confirm to go ahead.";
  throw new Failure(200, message, { exception: undefined, needsConfirmation: true, message });
}

function siteRoleFailure(why: Reason): Failure | undefined {
  return why.code === "forbidden.sysadmin"
    ? denied("You do not have permission to modify the Site Administrator role.")
    : lastAdminFailure(why);
}
