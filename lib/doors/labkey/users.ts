import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { invitingNewAccounts, whyUnreached } from "@/lib/auth/invitations";
import { Flag, Text, Whole } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { requireApplied } from "@/lib/files/http/exchange";
import { refuseTooLarge } from "@/lib/files/import/limits";
import { mailIsOn } from "@/lib/jobs/mail";
import type { Item } from "@/lib/model/intents/intent";
import { loginOf, nameOf } from "@/lib/model/person";
import { BY_NAME, type Condition, equals } from "@/lib/read/query/condition";
import { requireRight } from "@/lib/read/query/groups";
import { peopleInGroups } from "@/lib/read/query/memberships";
import { ownRecord, type PersonRecord, peopleById, searchPeople } from "@/lib/read/query/people";
import { administers } from "@/lib/write/grant-sheets";
import { submit } from "@/lib/write/submit";
import { bind, type Call, containerPath, projectPathOf } from "./call";
import { readEmail } from "./emails";
import { badArgument, denied, Failure } from "./failures";
import { ADMINISTRATORS, groupById, groupByName, groupsUsableIn, type LabkeyGroup, shownName, USERS } from "./groups";

const identity = (person: PersonRecord): object => ({
  id: person.id,
  displayName: nameOf(person),
  email: loginOf(person),
});

export async function whoami(access: Access | null, csrfToken: string): Promise<object> {
  const who = access ? identity(await ownRecord(access)) : { id: 0, displayName: "guest", email: "guest" };
  return { ...who, CSRF: csrfToken, impersonated: false, success: true };
}

export async function ensureLogin({ access, container }: Call): Promise<object> {
  const flags = ["canInsert", "canUpdate", "canUpdateOwn", "canDelete", "canDeleteOwn", "isAdmin"];
  const value = String(administers(access, container));
  return {
    currentUser: { ...identity(await ownRecord(access)), ...Object.fromEntries(flags.map((flag) => [flag, value])) },
  };
}

const MOST_NEW = 20_000;

export async function createNewUser({ access, params }: Call): Promise<object> {
  const { email = "", sendEmail = true } = bind(z.object({ email: Text, sendEmail: Flag }), params);
  const sent = email
    .split(";", MOST_NEW + 1)
    .flatMap((part, index) =>
      index < MOST_NEW ? part.trim() || [] : refuseTooLarge("The list", MOST_NEW, "addresses"),
    );
  const bad = sent.filter((each) => readEmail(each).fault);
  if (bad.length > 0) throw badArgument(`Invalid email address${bad.length > 1 ? "es" : ""}: [${bad.join(", ")}]`);
  if (sent.length === 0) throw badArgument("You must specify a valid email address in the 'email' parameter!");

  const emails = [...new Set(sent.map((each) => readEmail(each).email))];
  const mayNot = denied("You do not have permissions to create new users.");
  const items = emails.map((each): Item => ({ intents: [{ type: "person.ensure", fields: { email: each } }] }));
  const { beforeCommit, send } = invitingNewAccounts(access.actor, () => sendEmail);
  const { subjects, plan, changeId } = requireApplied(
    await submit(access.actor, { items, beforeCommit }),
    ({ code }) => (code === "forbidden.newPerson" ? mayNot : undefined),
  );
  // Someone who may not search people gets one answer, whether or not the address is known.
  if (!changeId && (await peopleById(access, [...subjects])).size === 0) throw mayNot;
  const { sentTo, unreached } = await send();
  const mailed = (userId: number): string => {
    if (sentTo.includes(userId)) return " and emailed successfully";
    const failure = unreached.find(({ personId }) => personId === userId);
    if (failure) return `, but no email was sent. ${escapeHtml(whyUnreached(failure))}`;
    return sendEmail && mailIsOn() ? ", and an email is waiting to be sent" : ", but no email was sent";
  };
  const users = emails.map((address, item) => {
    const userId = subjects[item] ?? 0;
    const isNew = (plan?.subjects[item] ?? 0) < 0;
    const added = `added as a new user to the system${mailed(userId)}`;
    return {
      userId,
      email: address,
      message: `${address} ${isNew ? added : "was already a registered system user"}.`,
      isNew,
    };
  });
  const only = users.length === 1 ? users[0] : undefined;
  return { success: true, users, userId: only?.userId, email: only?.email, message: only?.message };
}

/** LabKey's messages are HTML. */
const escapeHtml = (text: string): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const UsersQuery = z.object({ groupId: Whole, group: Text, name: Text, allMembers: Flag, active: Flag });
const Extras = z.object({ labkey: z.object({ phone: z.string() }) });

export async function getUsers(call: Call): Promise<object> {
  const query = bind(UsersQuery, call.params);
  const group = await groupAskedFor(call, query);
  const prefix = keyOf(query.name ?? "");
  const users = (await peopleIn(call, group, query.allMembers ?? false))
    .filter((person) => person.active || !query.active)
    .filter((person) => [loginOf(person), nameOf(person)].some((text) => keyOf(text).startsWith(prefix)))
    .map((person) => ({
      userId: person.id,
      ...identity(person),
      phone: Extras.safeParse(person.extras).data?.labkey.phone ?? null,
      avatar: null,
    }));
  return {
    container: containerPath(call.container.path),
    ...(group && { groupId: group.id, groupName: group.name, groupCaption: shownName(group) }),
    name: query.name?.toLowerCase(),
    users,
  };
}

async function groupAskedFor(
  { access, container }: Call,
  { groupId, group: name }: z.infer<typeof UsersQuery>,
): Promise<LabkeyGroup | undefined> {
  if (groupId !== undefined) {
    const group = await groupById(access, groupId);
    if (!group) throw new Failure(404, `Cannot find group with id ${groupId}`);
    return group;
  }
  if (!name) return undefined;
  const group = await groupByName(access, container, name);
  if (!group)
    throw badArgument(`The group '${name}' does not exist in the project '${containerPath(projectPathOf(container))}'`);
  return group;
}

async function peopleIn(
  { access, container }: Call,
  group: LabkeyGroup | undefined,
  all: boolean,
): Promise<PersonRecord[]> {
  const listed = async (where?: Condition): Promise<PersonRecord[]> =>
    (await searchPeople(access, { where, order: BY_NAME })).rows;
  if (group ? group.id === USERS.id : !container.path) return listed();
  if (group?.id === ADMINISTRATORS.id) return listed(equals({ column: "siteRole" }, "sysadmin"));
  if (group?.stored) requireRight(group.stored, "read");
  const asked = group ? [group] : (await groupsUsableIn(access, container)).filter(({ projectId }) => projectId || all);
  const groups = asked.flatMap(({ stored }) => stored ?? []);
  const membersOf = await peopleInGroups(access, groups, { indirect: all });
  return [...new Set(groups.flatMap(({ id }) => membersOf(id).map(({ person }) => person)))];
}
