import { z } from "zod";
import { keyOf } from "@/lib/base/normalize";
import { BODY_LIMITS } from "@/lib/files/http/exchange";
import { decode } from "@/lib/files/import/bytes/decode";
import { refuseTooLarge } from "@/lib/files/import/limits";
import { readDelimited } from "@/lib/files/import/table/delimited";
import type { Item } from "@/lib/model/intents/intent";
import { bodyOf, type Call, detailsOf, Login, NonBlank, submitBatch } from "./call";
import { Failure, type FaultName, fault, noGroup, noUser } from "./codes";
import { type Names, resolveNames } from "./names";
import { readOnly } from "./predefined";

type Pair = { userlogin: string; groupname: string };
type Operation = "member.add" | "member.remove";

const GroupUsers = z.object({ groupname: NonBlank, users: z.array(Login).min(1) });

export const addUsersToGroup = (call: Call): Promise<object> =>
  editGroup(call, "member.add", "noGroupToAddTo", "add users to");

export const removeUsersFromGroup = (call: Call): Promise<object> =>
  editGroup(call, "member.remove", "noGroupToRemoveFrom", "remove users from");

async function editGroup(call: Call, type: Operation, missing: FaultName, task: string): Promise<object> {
  const { groupname, users } = await bodyOf(call, GroupUsers);
  const names = await resolveNames(call, [groupname]);
  const role = names.roleCalled(groupname);
  if (role) throw new Failure(fault(missing, `Failed to ${task} group. ${readOnly(role).message}`));
  if (!names.existing.has(groupname))
    throw new Failure(
      fault(missing, `Failed to ${task} group. Group ${groupname} does not exist. Provide a valid groupname.`),
    );
  return apply(
    call,
    type,
    names,
    users.map(({ userlogin }) => ({ userlogin, groupname })),
  );
}

/** Reads only the login and the group, so the User Group Report's own export is a valid file. */
export async function importAssignments(call: Call): Promise<object> {
  const lines: string[][] = [];
  for await (const rows of readDelimited((await decode(call.bytes)).text, ",").grid()) {
    for (const { cells } of rows) if (cells.some((cell) => cell.trim())) lines.push(cells.map((cell) => cell.trim()));
    if (lines.length > BODY_LIMITS.entries) refuseTooLarge("The file", BODY_LIMITS.entries, "rows");
  }
  const header = lines.shift()?.map(keyOf) ?? [];
  const [login, group] = [header.indexOf("user login"), header.indexOf("group")];
  if (login < 0 || group < 0) throw call.malformed;
  const pairs = lines.map((cells) => ({ userlogin: cells[login] ?? "", groupname: cells[group] ?? "" }));
  return apply(
    call,
    "member.add",
    await resolveNames(
      call,
      pairs.map(({ groupname }) => groupname),
    ),
    pairs,
  );
}

async function apply(call: Call, type: Operation, { refTo, roleCalled }: Names, pairs: Pair[]): Promise<object> {
  const items = pairs.map(({ userlogin, groupname }): Item => {
    const role = roleCalled(groupname);
    const pair = { group: refTo(groupname), member: { username: userlogin } };
    return {
      fault: role && readOnly(role),
      intents: [type === "member.add" ? { type, ...pair, atOnce: true } : { type, ...pair }],
    };
  });
  return detailsOf(pairs, await submitBatch(call, items), ({ userlogin, groupname }, { code, message }) => {
    if (code === "group.notFound") return { userlogin, ...noGroup(groupname) };
    return { userlogin, ...(code === "person.notFound" ? noUser(userlogin) : fault("badMembers", message)) };
  });
}
