// A SCIM user as a person's fields. `user-mapping.ts` is the way back.

import { isDeepStrictEqual } from "node:util";
import { objectsIn } from "@/lib/base/json";
import { tidy } from "@/lib/base/normalize";
import { primaryEmail } from "@/lib/files/bodies/scim";
import type { PersonFields } from "@/lib/model/intents/people";
import { isEmail } from "@/lib/model/person";
import { ENTERPRISE_URN as ENT } from "@/lib/model/scim-attributes";
import { listedEmails, PLAIN_EMAIL } from "@/lib/model/scim-link";
import type { PersonRecord } from "@/lib/read/query/people";
import { extrasOf } from "./user-mapping";
import { compact, type Entries, objectIn, textIn } from "./values";

/** Which of the user's emails would be their address in Muster. */
function addressIn(user: Entries, person: PersonRecord | undefined): string | undefined {
  if (person?.email && isDeepStrictEqual(objectsIn(user.emails), listedEmails(person.email, person.extras.scim)))
    return person.email;
  const emails = objectsIn(user.emails).map(({ value, primary }) => ({ value: textIn(value), primary: !!primary }));
  const address = primaryEmail({ emails });
  return address && isEmail(tidy(address)) ? address : undefined;
}

function emailExtras(emails: Entries[], address: string | undefined): Entries {
  const own =
    emails.find(({ value, primary }) => value === address && primary) ?? emails.find(({ value }) => value === address);
  // An address that is added in the console later must not become a second primary one.
  if (!own || !address) return { emails, ownEmail: emails.length > 0 ? { type: PLAIN_EMAIL.type } : undefined };
  const { value: _value, ...labels } = own;
  const position = emails.indexOf(own);
  const isPlain = position === 0 && isDeepStrictEqual(labels, PLAIN_EMAIL);
  return { emails: emails.toSpliced(position, 1), ownEmail: isPlain ? undefined : { ...labels, position } };
}

/** A manager's `$ref` does not outlive the id that it was sent with. */
function enterpriseExtras(sent: unknown, person: PersonRecord | undefined): Entries | undefined {
  const { manager, ...rest } = objectIn(sent);
  const before = objectIn(objectIn(extrasOf(person)[ENT]).manager);
  const { value, $ref } = objectIn(manager);
  return compact({
    ...rest,
    manager: compact({ value, $ref: value !== before.value && $ref === before.$ref ? null : $ref }),
  });
}

/** The fields that make the person this user, whose attributes have been through `readResource`. */
export function fieldsOf(user: Entries, person?: PersonRecord): PersonFields {
  const address = addressIn(user, person);
  const { userName, externalId, displayName, active, name, emails, ...rest } = user;
  const { givenName, familyName, formatted, ...otherNames } = objectIn(name);
  const [firstName, lastName] = [textIn(givenName) ?? "", textIn(familyName) ?? ""];
  const fullName = `${firstName} ${lastName}`.trim();
  const isActive = typeof active === "boolean" ? active : (person?.active ?? true);
  const extras = compact({
    ...rest,
    ...emailExtras(objectsIn(emails), address),
    name: compact({ ...otherNames, formatted: formatted === fullName ? null : formatted }),
    [ENT]: enterpriseExtras(user[ENT], person),
    formattedFollows: formatted === fullName || null,
    noDisplayName: (!displayName && !!fullName) || null,
    activeClearedAt: active === undefined ? isActive : null,
  });
  return {
    email: address ?? null,
    username: userName === address && userName !== person?.username ? null : textIn(userName),
    firstName,
    lastName,
    displayName: displayName === fullName && displayName !== person?.displayName ? "" : (textIn(displayName) ?? ""),
    externalId: textIn(externalId) ?? null,
    active: isActive,
    extras: { scim: extras ?? null },
  };
}

/** Of those, only what the user gives a value for. In the extras, null takes away what such a value outdates. */
export function statedFields(user: Entries): PersonFields {
  const { email, username, firstName, lastName, displayName, externalId, active, extras } = fieldsOf(user);
  const { noDisplayName: _, ...kept } = objectIn(extras?.scim);
  const { formatted } = objectIn(user.name);
  const outdated = {
    ...(!!user.emails && { emails: null, ownEmail: null }),
    ...(!!user.displayName && { noDisplayName: null }),
    ...(!!formatted && { formattedFollows: null }),
    activeClearedAt: null,
  };
  // A display name follows the two names only if both are the ones that were sent.
  const shownName = firstName && lastName ? displayName : textIn(user.displayName);
  return {
    username,
    active,
    email: email ?? undefined,
    externalId: externalId ?? undefined,
    firstName: firstName || undefined,
    lastName: lastName || undefined,
    displayName: user.displayName ? shownName : undefined,
    extras: { scim: { ...outdated, ...kept } },
  };
}
