import type { z } from "zod";
import type { Access } from "@/lib/access/access";
import { keyOf } from "@/lib/base/normalize";
import { NewGroup, roleOf } from "@/lib/files/bodies/rspace";
import type { Intent } from "@/lib/model/intents/intent";
import type { Reason } from "@/lib/model/problems";
import { FIRST_CREATED } from "@/lib/model/refs";
import { homeFolder } from "@/lib/read/query/folders";
import { peopleCalled } from "@/lib/read/query/people";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import type { Call } from "./call";
import { bodyOf, brokenRule, checkFields, type Failure, type FieldCheck, unreadable } from "./failures";
import { COLLABORATION, getGroup } from "./groups";

export async function createGroup(call: Call): Promise<object> {
  const { access } = call;
  const body = await bodyOf(call, NewGroup);
  const { displayName, type } = body;
  if (!["LAB_GROUP", "PROJECT_GROUP", COLLABORATION].includes(type)) throw unreadable();
  checkFields("groupApiPost", fieldChecks(body));
  const members = (body.members ?? []).map(({ username = "", roleInGroup = "" }) => ({
    username,
    role: roleOf(roleInGroup, type),
  }));

  const absent = await absentees(
    access,
    members.map(({ username }) => username),
  );
  if (type === "PROJECT_GROUP" && !members.some(({ role }) => role === "manager"))
    throw absent ?? brokenRule("Project group should have at least 1 GROUP_OWNER.");

  const intents: Intent[] = [
    {
      type: "group.create",
      folder: { id: (await homeFolder(access)).id },
      fields: {
        displayName,
        kind: type === "PROJECT_GROUP" ? "group" : "lab",
        extras: type === COLLABORATION ? { rspace: { type } } : undefined,
      },
      numberOnClash: true,
    },
    ...members.map(
      ({ username, role }): Intent => ({
        type: "member.add",
        group: { id: FIRST_CREATED },
        member: { username },
        role,
      }),
    ),
  ];
  const { storedId } = requireApplied(await submitIntents(access.actor, intents), (why) => failureFor(why, absent));
  return getGroup({ access, id: storedId?.(FIRST_CREATED) ?? 0 });
}

function fieldChecks({ displayName, type, members = [] }: z.infer<typeof NewGroup>): FieldCheck[] {
  const lastAt = new Map(members.map(({ username = "" }, index) => [keyOf(username), index]));
  return [
    [!!displayName?.trim(), "displayName", "Please provide a name for the group", displayName],
    [members.length > 0, "users", "Group must contain between 1 and 20 members"],
    ...members.flatMap(({ username, roleInGroup }, index): FieldCheck[] => [
      [!!username?.trim(), `users[${index}].username`, "Username must be provided", username],
      [
        !username || lastAt.get(keyOf(username)) === index,
        `users[${index}].username`,
        "is listed more than once",
        username,
      ],
      [
        !!roleOf(roleInGroup ?? "", type),
        `users[${index}].roleInGroup`,
        'must match "DEFAULT|RS_LAB_ADMIN|PI|GROUP_OWNER"',
        roleInGroup,
      ],
    ]),
  ];
}

/** Only words a refusal: a token with a folder may add people whom it cannot search for. */
async function absentees(access: Access, usernames: string[]): Promise<Failure | undefined> {
  const known = await peopleCalled(access, usernames);
  const missing = usernames.filter((username) => !known.has(username));
  if (missing.length === 0) return undefined;
  return brokenRule(
    `Please create these users before creating a group: ${new Intl.ListFormat("en-US").format(missing)}`,
  );
}

function failureFor({ code }: Reason, absent: Failure | undefined): Failure | undefined {
  if (code === "lab.needsPi") return brokenRule("Exactly one user must be the group's PI.");
  if (code === "lab.piNeedsSiteRole") return absent ?? brokenRule("PI does not have a PI role");
  return code === "person.notFound" ? absent : undefined;
}
