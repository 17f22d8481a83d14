import { z } from "zod";
import { Text, Whole } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { isForbidden } from "@/lib/model/problems";
import { renamedTo } from "@/lib/read/query/group-names";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import { bind, type Call, projectPathOf } from "./call";
import { badArgument, Failure } from "./failures";
import { groupById, groupByName, isOwnedBy, nameFault, refuseFolderLevel } from "./groups";
import { folderRef, making } from "./home";

const NO_ID = "You must specify an id parameter!";

export const notHere = (id: number): string => `Group id ${id} does not exist within this container!`;

export async function createGroup({ access, container, params }: Call): Promise<object> {
  const name = bind(z.object({ name: Text }), params).name?.trim();
  refuseFolderLevel(container);
  if (!name) throw badArgument("You must specify a name parameter!");
  const fault = nameFault(name);
  if (fault) throw badArgument(fault);
  const taken = badArgument(`Group '${name}' already exists`);
  if (await groupByName(access, container, name)) throw taken;
  const { subjects } = requireApplied(
    await submitIntents(access.actor, [
      ...making(container),
      { type: "group.create", folder: folderRef(container), fields: { displayName: name } },
    ]),
    ({ code }) => (code === "group.nameTaken" ? taken : undefined),
  );
  return { id: subjects[0], name };
}

export async function deleteGroup({ access, container, params }: Call): Promise<object> {
  const { id } = bind(z.object({ id: Whole }), params);
  if (id === undefined || id < 0) throw badArgument(NO_ID);
  const group = await groupById(access, id);
  if (!group || !isOwnedBy(group, container))
    throw badArgument(
      container.path ? `Group id ${id} does not exist within the ${container.name} project!` : notHere(id),
    );
  requireApplied(await submitIntents(access.actor, [{ type: "group.delete", group: { id } }]));
  return { deleted: id };
}

/** LabKey answers this action's own errors with status 200. */
export async function renameGroup({ access, container, params }: Call): Promise<object> {
  const { id, newName: sent } = bind(z.object({ id: Whole, newName: Text }), params);
  if (id === undefined || id < 0) throw badArgument(NO_ID, 200);
  const group = await groupById(access, id);
  if (!group?.stored || !isOwnedBy(group, container)) throw badArgument(notHere(id), 200);

  const badName = (message: string): Failure =>
    new Failure(200, message, { errors: { _form: message, newName: message } });
  const newName = sent?.trim() ?? "";
  const fault = newName ? nameFault(newName) : "Name is required (may not be blank)";
  if (fault) throw badName(fault);
  const taken = badName(
    `Cannot rename group '${group.name}' to '${newName}' because that name is already used by another group!`,
  );
  const holder = await groupByName(access, container, newName);
  if (holder && keyOf(holder.name) === keyOf(newName)) throw taken;

  const fields = renamedTo(projectPathOf(container), group.stored, newName);
  requireApplied(
    await submitIntents(access.actor, [{ type: "group.update", group: { id }, fields, keepOldPath: false }]),
    ({ code, message }) => (isForbidden(code) ? undefined : code === "group.nameTaken" ? taken : badName(message)),
  );
  return { success: true, renamed: id, oldName: group.name, newName };
}
