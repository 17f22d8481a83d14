import type { z } from "zod";
import { firstCredentials, storingCredentials } from "@/lib/auth/first-credentials";
import { NewUser, SITE_ROLE_OF } from "@/lib/files/bodies/rspace";
import { isEmail } from "@/lib/model/person";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import type { Call } from "./call";
import { bodyOf, brokenRule, checkFields, type FieldCheck } from "./failures";
import { requireUser, userOf } from "./users";

type Body = z.infer<typeof NewUser>;

const COMMON_PASSWORD = /^(?:password\d{0,3}|(?:0?12345678(?:90?)?)|qwertyui(?:op)?|iloveyou|(.)\1+)$/i;

export async function createUser(call: Call): Promise<object> {
  const { access } = call;
  const body = await bodyOf(call, NewUser);
  checkFields("userApiPost", fieldChecks(body));
  const fault = ruleFault(body);
  if (fault) throw brokenRule(fault);

  const { username, email, firstName, lastName, role = "", password = "", affiliation, apiKey } = body;
  const extras = affiliation ? { rspace: { affiliation } } : undefined;
  const fields = { username, email, firstName, lastName, siteRole: SITE_ROLE_OF.get(role), extras };
  const beforeCommit = storingCredentials([await firstCredentials(access, password, apiKey)]);
  const { subjects } = requireApplied(
    await submitIntents(access.actor, [{ type: "person.create", fields, byProvider: true }], { beforeCommit }),
    ({ code }) =>
      code === "person.loginTaken" || code === "person.otherLoginTaken"
        ? brokenRule(
            `This username (${username}) or e-mail address (${email}) already exists. Please try a different username and/or email.`,
          )
        : undefined,
  );
  return userOf(await requireUser(access, subjects[0] ?? 0));
}

/** A password or a key is never sent back as the rejected value. */
function fieldChecks({
  username,
  password,
  email,
  firstName,
  lastName,
  role,
  affiliation,
  apiKey,
}: Body): FieldCheck[] {
  return [
    [!!username?.trim(), "username", "must not be blank", username],
    [(password ?? "").length >= 8, "password", "size must be at least 8"],
    [isEmail(email?.trim() ?? ""), "email", "must be a well-formed email address", email],
    [!!firstName, "firstName", "must not be empty", firstName],
    [!!lastName, "lastName", "must not be empty", lastName],
    [SITE_ROLE_OF.has(role ?? ""), "role", `must match "${[...SITE_ROLE_OF.keys()].join("|")}"`, role],
    [affiliation !== "", "affiliation", "must not be empty", affiliation],
    [apiKey === undefined || /^\w{16,32}$/.test(apiKey), "apiKey", 'must match "[A-Za-z_0-9]{16,32}"'],
  ];
}

function ruleFault({ username = "", password = "", role, createGroupForPi }: Body): string | undefined {
  if (!/^[A-Za-z0-9@#.-]{6,}$/.test(username)) return "Username must be at least 6 alphanumeric characters.";
  if (username.length > 50) return "Username cannot be greater than 50 characters.";
  if (!/^[ -~]+$/.test(password)) return "A password may hold only printable ASCII characters.";
  if (password.length > 50) return "Password cannot be greater than 50 characters.";
  if (COMMON_PASSWORD.test(password)) return "Please choose a more secure password.";
  if (password.toLowerCase() === username.toLowerCase()) return "Please use a password other than your username.";
  return createGroupForPi && role === "ROLE_PI"
    ? "Please type an initial group name and choose a community."
    : undefined;
}
