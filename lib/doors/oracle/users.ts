import { z } from "zod";
import { requireSysadmin } from "@/lib/access/policy";
import { type FirstCredentials, firstCredentials, storingCredentials } from "@/lib/auth/first-credentials";
import { invitingNewAccounts, whyUnreached } from "@/lib/auth/invitations";
import { Flag, Text } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { mailIsOn } from "@/lib/jobs/mail";
import type { Item } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import { resultOf } from "@/lib/model/result";
import { ownRecord } from "@/lib/read/query/people";
import { bodyOf, type Call, detailsOf, Login, submitBatch } from "./call";
import { fault, noUser, userFault } from "./codes";

const User = Login.extend({ firstname: Text, lastname: Text, email: Text });
const NewUser = User.extend({ password: Text, userpassword: Text, resetpassword: Flag });

export async function addUsers(call: Call): Promise<object> {
  const { users } = await bodyOf(call, z.object({ users: z.array(NewUser).min(1) }));
  if (users.some(({ resetpassword }) => resetpassword) && !mailIsOn())
    refuse("parameter.refused", {
      parameter: "users.resetpassword",
      reason: "This site sends no mail. Send false, with a password or without one.",
    });
  const items: Item[] = [];
  const credentials: (FirstCredentials | undefined)[] = [];
  for (const user of users) {
    const password = user.password || user.userpassword;
    const given = password ? await resultOf(() => firstCredentials(call.access, password)) : undefined;
    const fields = { username: user.userlogin, email: user.email, firstName: user.firstname, lastName: user.lastname };
    const lacking = user.email?.trim() ? undefined : reason("value.missing", { label: "email address" });
    items.push({
      intents: [{ type: "person.create", fields, byProvider: true, needsUsername: true }],
      fault: given?.ok === false ? given.reason : lacking,
    });
    credentials.push(given?.ok ? given.value : undefined);
  }
  const storing = storingCredentials(credentials);
  const inviting = invitingNewAccounts(call.access.actor, (item) => users[item]?.resetpassword);
  const batch = await submitBatch(call, items, async (tx, written) => {
    await storing?.(tx, written);
    await inviting.beforeCommit(tx, written);
  });
  // Oracle has no way to say "added, but not told" other than as a failed item.
  const unmailed = new Map(
    (await inviting.send()).unreached.map((each) => [batch.outcome.subjects.indexOf(each.personId), each]),
  );
  for (const [item, failure] of unmailed)
    batch.refusals.set(item, reason("input.invalid", { reason: whyUnreached(failure) }));
  return detailsOf(users, batch, ({ userlogin }, { message }, item) => ({
    userlogin,
    ...fault(
      "userNotAdded",
      unmailed.has(item)
        ? `The user was added, but their email was not sent. ${message}.`
        : `Failed to add user. ${message}`,
    ),
  }));
}

export async function updateUsers(call: Call): Promise<object> {
  requireSysadmin(call.access, "update users");
  const { users } = await bodyOf(call, z.object({ users: z.array(User).min(1) }));
  const items = users.map(
    ({ userlogin, firstname: firstName, lastname: lastName, email }): Item => ({
      intents: [{ type: "person.update", person: { username: userlogin }, fields: { firstName, lastName, email } }],
      fault: email?.trim() === "" ? reason("value.missing", { label: "email address" }) : undefined,
    }),
  );
  return detailsOf(users, await submitBatch(call, items), userFault("update user"));
}

export async function removeUsers(call: Call): Promise<object> {
  const { users } = await bodyOf(call, z.object({ users: z.array(Login).min(1) }));
  const { email, username, otherAddresses, otherUsernames } = await ownRecord(call.access);
  const own = [email, username, ...otherAddresses, ...otherUsernames].map((login) => login && keyOf(login));
  const items = users.map(
    ({ userlogin }): Item => ({
      intents: [{ type: "person.delete", person: { username: userlogin } }],
      fault: own.includes(keyOf(userlogin))
        ? reason("input.invalid", { reason: "You cannot remove yourself." })
        : undefined,
    }),
  );
  return detailsOf(users, await submitBatch(call, items), ({ userlogin }, { code, message }) => ({
    userlogin,
    ...(code === "person.notFound" ? noUser(userlogin) : fault("noUser", `Failed to remove user. ${message}`)),
  }));
}
