import { counted, listed, quoted, showNumber } from "@/lib/base/words";
import { CONNECTION_WORDING } from "./connection-problems";
import { FILE_WORDING } from "./file-problems";
import { HIDDEN_GROUP, MAX_DEPTH } from "./group";
import { INBOX_WORDING } from "./inbox";
import { POSIX_WORDING } from "./posix-problems";
import type { Right } from "./rights";
import { RULE_WORDING } from "./rule-problems";
import { SOURCE_WORDING } from "./source";
import { TARGET_WORDING } from "./target";

const MAY_NOT: Record<Right, string> = {
  view: "see",
  read: "see the members of",
  update: "edit the members of",
  optin: "join",
  optout: "leave",
  request: "ask to join",
  attrRead: "see the attributes of",
  attrUpdate: "edit the attributes of",
  admin: "administer",
  lead: "appoint or remove the leaders of",
  create: "create anything in",
};

const groupOrHidden = (name: string): string => (name === HIDDEN_GROUP ? name : quoted(name));

type None = Record<string, never>;

/** Every reason for a refusal or a warning, worded once. The codes and the facts' names are part of the API. */
export const WORDING = {
  "auth.missing": (_: None) => "Sign in, or send a token as “Authorization: Bearer TOKEN”.",
  "auth.noMatch": (_: None) => "That login and password do not match. Check both, and try again.",
  "auth.wrong": (_: None) =>
    "That token or password is wrong, expired or revoked. Where a second factor is in use, or passwords are off, only a token works.",
  "site.unavailable": (_: None) => "The database cannot be reached. Try again shortly.",
  "site.busy": (_: None) => "Muster is too busy to do that now, and did nothing. Try again shortly.",
  "site.readOnly": (_: None) =>
    "The database is read-only for now, as after a failover, so nothing can be changed. Try again later.",
  "site.failed": (_: None) => "Something went wrong in Muster. Its log has the details.",
  "actor.inactive": (_: None) => "Your account is no longer active.",
  "forbidden.readOnly": (_: None) => "This token is read-only. Use one that may write.",
  "forbidden.sysadmin": (f: { action: string }) => `Only a system administrator may ${f.action}.`,
  "forbidden.group": (f: { group: string; right: Right }) =>
    `You may not ${MAY_NOT[f.right]} ${quoted(f.group)}. Ask someone who administers it.`,
  "forbidden.veiled": (f: { group: string }) =>
    `Some people are in ${quoted(f.group)} through a group that you may not read, and that whoever put it there may no longer read. Ask that group’s admins to keep its use.`,
  "forbidden.lab": (f: { group: string; action: string }) =>
    `Only a PI of ${quoted(f.group)} or an administrator of its folder may ${f.action}.`,
  "forbidden.folder": (f: { folder: string; action: string }) =>
    `You may not ${f.action} ${f.folder ? quoted(f.folder) : "the top level"}. Ask someone who administers it.`,
  "forbidden.newPerson": (f: { login: string }) =>
    `Nobody whom you can see has the login ${quoted(f.login)}, and you may not add new people. Ask an administrator to add them.`,
  "forbidden.attribute": (f: { attribute: string }) => `You may not edit the attribute ${quoted(f.attribute)}.`,
  "forbidden.import": (_: None) => "There is no group that you may import into. Ask an administrator for one.",
  "forbidden.origin": (_: None) => "This request did not come from Muster’s own pages.",
  "forbidden.undo": (_: None) =>
    "This change reaches beyond what you manage, so you may not undo it. Ask someone who administers all that it touched.",

  "input.invalid": (f: { reason: string }) => f.reason,
  "route.notFound": (_: None) => "Muster’s API has no such route. Its reference is at /api/muster/v1/reference.",
  "parameter.refused": (f: { parameter: string; reason: string }) =>
    `Muster cannot honour ${f.parameter}, so nothing was done. ${f.reason}`,
  "route.method": (f: { allowed: string }) => `This route takes only ${f.allowed}.`,
  "filter.invalid": (f: { reason: string }) => f.reason,
  "request.tooManyProblems": (f: { limit: number; example: string }) =>
    `More than ${showNumber(f.limit)} rows have a problem, which is too many to go through. One of them: ${f.example}`,
  "value.missing": (f: { label: string }) => `The ${f.label} is missing.`,
  "value.tooLong": (f: { label: string; limit: number }) =>
    `The ${f.label} is longer than ${showNumber(f.limit)} characters.`,
  "value.unprintable": (f: { label: string }) => `The ${f.label} holds a line break or another control character.`,
  "email.invalid": (f: { value: string }) => `${quoted(f.value)} is not an email address.`,
  "username.reserved": (f: { value: string }) =>
    `The username ${quoted(f.value)} looks like someone else’s address. Only a system administrator may give such a username.`,
  "name.hasColon": (f: { value: string }) => `The name ${quoted(f.value)} holds a colon, which separates folders.`,
  "date.invalid": (f: { value: string }) => `${quoted(f.value)} is not a date. Write it as YYYY-MM-DD.`,
  "date.groupOrder": (f: { group: string }) => `The group ${quoted(f.group)} would end before it starts.`,
  "date.order": (f: { member: string }) => `The membership of ${f.member} would end before it starts.`,
  "uuid.taken": (f: { uuid: string }) => `The uuid ${f.uuid} is already in use.`,

  "person.notFound": (f: { person: string }) => `Nobody matches ${quoted(f.person)}.`,
  "person.namesakes": (f: { name: string }) =>
    `More than one person is called ${quoted(f.name)}. Choose from the list, or give the address.`,
  "person.namesake": (f: { name: string; value: string; existing: string }) =>
    `${f.name} (${f.value}) is new, but someone of that name is here already, as ${f.existing}.`,
  "person.selfLeftOut": (_: None) => "You are among those chosen, and are left out.",
  "person.noLogin": (_: None) => "A person needs an email address or a username.",
  "person.loginTaken": (f: { login: string }) => `Someone else already has the login ${quoted(f.login)}.`,
  "person.ambiguous": (f: { email: string; username: string }) =>
    `The address ${quoted(f.email)} and the username ${quoted(f.username)} belong to different people.`,
  "person.detailsIgnored": (f: { login: string }) =>
    `${quoted(f.login)} is added by address alone: only an administrator may give a username or an external id.`,
  "person.lastSysadmin": (f: { person: string }) =>
    `${f.person} is the last active system administrator. Appoint another first.`,

  "person.sameId": (f: { id: string; person: string; login: string; doubt: string }) =>
    `The id ${quoted(f.id)} is that of ${f.person}, but the login ${quoted(f.login)} is new, and ${f.doubt}. Is this the same person?`,
  "person.sameLogin": (f: { id: string; person: string; login: string }) =>
    `The login ${quoted(f.login)} is that of ${f.person}, whose external id is not ${quoted(f.id)}. It may have passed to someone new. Is this the same person?`,
  "person.idOrLogin": (f: { id: string; person: string; login: string }) =>
    `The id ${quoted(f.id)} is that of ${f.person}, but the login ${quoted(f.login)} is someone else’s. Is this the same person as the id’s?`,
  "person.idShared": (f: { id: string }) =>
    `Several people have the external id ${quoted(f.id)}. Give the login of the one who is meant, or merge them, unless this is another person still.`,
  "person.idTaken": (f: { id: string; person: string }) =>
    `The external id ${quoted(f.id)} is that of ${f.person}. If this is someone else, create them without it and then add it.`,
  "person.addressChanged": (f: { person: string; id: string; before: string; after: string }) =>
    `${f.person} is known by the id ${quoted(f.id)}, and changes address from ${quoted(f.before)} to ${quoted(f.after)}. The former one still finds them.`,
  "person.loginKept": (f: { person: string; id: string; login: string }) =>
    `${quoted(f.login)} is taken for ${f.person}, who has the id ${quoted(f.id)}. Their logins stay as they are.`,
  "person.idChanged": (f: { person: string; id: string }) =>
    `${f.person} gets the external id ${quoted(f.id)} in place of their former one.`,
  "person.idKept": (f: { person: string; id: string }) =>
    `The external id ${quoted(f.id)} is left out, and ${f.person} keeps theirs: only a system administrator may change one.`,
  "person.byOtherLogin": (f: { login: string; person: string }) =>
    `${quoted(f.login)} is a former or other login of ${f.person}, and is taken for them.`,
  "person.loginPassed": (f: { login: string; person: string }) =>
    `${quoted(f.login)} passes to someone else, and no longer finds ${f.person}.`,
  "person.otherLoginTaken": (f: { login: string }) =>
    `${quoted(f.login)} is a former or other login of someone who is here already. A system administrator can give it to a newcomer, or take it off that person.`,
  "person.merged": (f: { record: string; person: string }) =>
    `${quoted(f.record)} names a record that was merged into ${f.person}. To delete, deactivate or reactivate that person, or to change their logins or id, name them by their own.`,
  "merge.samePerson": (_: None) => "Those are one person already. Choose two.",
  "merge.dormant": (f: { from: string }) =>
    `${f.from} is deactivated, so their memberships, rights and site role end with the merge and do not pass on.`,
  "merge.inactive": (f: { person: string }) =>
    `${f.person} is deactivated and stays so, so the merged person has no access until reactivated.`,
  "merge.termsDropped": (f: { group: string; terms: string }) =>
    `Both are in ${quoted(f.group)}, and one membership stays. The one that goes: ${f.terms}.`,
  "merge.credentials": (f: { from: string }) =>
    `The password, second factors, sign-ins and tokens of ${f.from} end. Undo does not bring those back.`,
  "erase.notDeleted": (f: { person: string }) => `${f.person} has not been deleted. Delete them first.`,
  "erase.final": (_: None) => "An erasure cannot be undone. Backups made before it still hold the person.",
  "erase.mentioned": (f: { groups: string[] }) =>
    `The name, description or attributes of ${listed(f.groups.map(quoted))} may mention the person, and stay as they are. Edit them first if they do.`,
  "erase.inAttributes": (f: { people: string[] }) =>
    `The attributes of ${listed(f.people.map(quoted))} may hold the person’s username or external id, and stay as they are. Edit them first if they do.`,
  "erase.otherRecords": (f: { people: string[] }) =>
    `Other deleted records have one of the person’s logins or ids, and stay: ${listed(f.people)}. Erase those too if they are the same person.`,
  "erase.uploads": (f: { files: string[] }) =>
    `Uploaded files that may name the person are deleted: ${listed(f.files.map(quoted))}.`,

  "attribute.notFound": (f: { attribute: string }) => `There is no attribute ${quoted(f.attribute)}.`,
  "attribute.unknown": (f: { attribute: string }) =>
    `There is no attribute ${quoted(f.attribute)}. A system administrator defines attributes in Settings.`,
  "attribute.nameTaken": (f: { attribute: string }) => `There is already an attribute ${quoted(f.attribute)}.`,
  "attribute.badName": (f: { value: string }) =>
    `${quoted(f.value)} cannot name an attribute. Begin with a letter, and use up to 60 plain letters, digits, hyphens and underscores.`,
  "attribute.reserved": (f: { value: string }) =>
    `${quoted(f.value)} is one of Muster’s own fields. Choose another name.`,
  "attribute.badChoices": (_: None) => "Only a text or a list can have choices.",
  "attribute.badValue": (f: { attribute: string; value: string; expected: string }) =>
    `${quoted(f.attribute)} takes ${f.expected}, and not ${quoted(f.value)}.`,
  "attribute.inUse": (f: { attribute: string; action: string }) =>
    `People have values for ${quoted(f.attribute)}. Clear those before you ${f.action}.`,
  "attribute.choiceInUse": (f: { attribute: string; value: string }) =>
    `Someone has ${quoted(f.value)} for ${quoted(f.attribute)}. Keep it among the choices, or change their value first.`,
  "attribute.ignored": (f: { attribute: string }) =>
    `The values for ${quoted(f.attribute)} are left out, since you may not edit that attribute.`,
  "attribute.differs": (f: { attribute: string; person: string; value: string }) =>
    `${f.person} is given two values for ${quoted(f.attribute)}. ${quoted(f.value)} is taken.`,

  "folder.notFound": (f: { folder: string }) => `There is no folder ${quoted(f.folder)}.`,
  "folder.nameTaken": (f: { path: string }) => `There is already a folder ${quoted(f.path)}. Choose another name.`,
  "folder.notEmpty": (f: { folder: string }) => `${quoted(f.folder)} is not empty. Move or delete what is in it first.`,
  "folder.intoItself": (f: { folder: string }) => `${quoted(f.folder)} cannot be moved or copied into itself.`,
  "folder.isRoot": (_: None) => "The top level cannot be renamed, moved, copied or deleted.",

  "group.notFound": (f: { group: string }) => `There is no group ${quoted(f.group)}.`,
  "group.idTaken": (f: { id: string }) => `Another group has the external id ${quoted(f.id)}.`,
  "group.nameTaken": (f: { path: string }) => `The name ${quoted(f.path)} is taken. Choose another.`,
  "group.pathReserved": (f: { path: string; group: string }) =>
    `The name ${quoted(f.path)} is taken: it still leads to ${quoted(f.group)}. Choose another, or free it in that group’s settings.`,
  "group.cycle": (f: { loop: string[] }) =>
    `That would make a loop: ${f.loop[0]} would contain ${f.loop.slice(1).join(", which contains ")}. Take one of those links away first.`,
  "group.tooDeep": (f: { group: string }) =>
    `That would nest groups more than ${MAX_DEPTH} levels deep through ${quoted(f.group)}.`,
  "group.isFactor": (f: { group: string; composites: string[] }) =>
    `${quoted(f.group)} decides who is in ${listed(f.composites)}. Change that rule first, or delete the group in the console, which shows what becomes of the rule.`,
  "use.cut": (f: { group: string; outer: string }) => `${quoted(f.group)} is taken out of ${groupOrHidden(f.outer)}.`,
  "use.ruleEnded": (f: { group: string; outer: string; isEmptied: boolean }) =>
    `The rule of ${groupOrHidden(f.outer)} uses ${groupOrHidden(f.group)}, and ends. That group ${f.isEmptied ? "is left with nobody in it" : "keeps only the people of the rule’s other group"}.`,
  "group.isComposite": (f: { group: string }) =>
    `The members of ${quoted(f.group)} come from a rule, so it has no direct members. Edit the groups that the rule names.`,
  "group.isEntity": (f: { group: string }) => `${quoted(f.group)} is a service identity, which has no members.`,
  "group.hasMembers": (f: { group: string }) => `${quoted(f.group)} has direct members. Remove them first.`,
  "composite.sameGroup": (_: None) => "A rule needs two different groups, neither of them this one.",
  "composite.lab": (f: { group: string }) =>
    `${quoted(f.group)} is a lab, and a lab’s members cannot come from a rule.`,

  "member.notFound": (f: { member: string }) => `No person or group matches ${quoted(f.member)}.`,
  "member.notInGroup": (f: { member: string; group: string }) =>
    `${f.member} is not a direct member of ${quoted(f.group)}.`,
  "member.groupWithRole": (f: { member: string }) =>
    `${quoted(f.member)} is a group, and only a person can be a manager or a PI.`,
  "lab.piLeftOut": (f: { person: string; lab: string }) =>
    `${f.person} is left out, since ${quoted(f.lab)} needs a PI with no end date.`,
  "lab.needsPi": (f: { lab: string }) =>
    `The lab ${quoted(f.lab)} needs an active PI whose membership has started and has no end date. Appoint one first.`,
  "lab.onlyPi": (f: { person: string; lab: string }) =>
    `${f.person} is the only PI of ${quoted(f.lab)}. Appoint another first.`,
  "lab.piNeedsSiteRole": (f: { person: string; lab: string }) =>
    `${f.person} needs the PI site role to lead ${quoted(f.lab)}. Only a system administrator can give it.`,
  "lab.stillLeads": (f: { person: string; lab: string }) =>
    `${f.person} is a PI of ${quoted(f.lab)}. Hand the lab over before taking the site role away.`,
  "grant.invalid": (f: { privilege: string; target: string }) =>
    `${quoted(f.privilege)} cannot be granted on ${f.target}.`,

  "row.repeated": (f: { member: string; group: string; differs: boolean }) =>
    `${f.member} is listed in ${quoted(f.group)} more than once${f.differs ? "; this later entry wins" : ""}.`,
  "replace.rejectedRows": (f: { group: string }) =>
    `Nobody is removed from ${quoted(f.group)}, because one of its rows was rejected.`,
  "replace.unseen": (f: { group: string }) =>
    `Nobody is removed from ${quoted(f.group)}, because you may not see its members.`,
  "replace.leadersKept": (f: { group: string; people: string[] }) =>
    `${listed(f.people)} ${f.people.length === 1 ? "stays" : "stay"} in ${quoted(f.group)}, because a file without roles removes no manager or PI.`,
  "replace.needsForce": (f: { group: string; removed: number; members: number }) =>
    `This removes ${showNumber(f.removed)} of the ${counted(f.members, "member")} of ${quoted(f.group)}. Confirm it (force) if that is intended.`,

  "change.notFound": (f: { id: number | string }) => `There is no change ${f.id}.`,
  "undo.conflict": (f: { subject: string }) => `${f.subject} has been edited since, and is left as it is.`,
  "undo.inUse": (f: { subject: string; reason: string }) => `${f.subject} stays: ${f.reason}.`,
  "undo.erased": (_: None) => "What concerns an erased person is passed over.",
  "undo.whole": (_: None) =>
    "A merge, or a change to a rule, can be undone only as a whole. Open the change to do that.",
  "undo.merge": (f: { reason: string }) => `This merge cannot be undone or redone as things stand: ${f.reason}`,
  "undo.merged": (f: { from: string; subject: string }) =>
    `${f.from} has since been merged into someone else, whose ${f.subject} is left as it is.`,
  "undo.hidden": (_: None) => "A link to a group or folder that you do not manage is left as it is.",

  "password.weak": (f: { least: number; most: number }) =>
    `A password needs between ${f.least} and ${f.most} characters.`,
  "password.wrong": (_: None) => "That is not your current password.",
  "password.throttled": (_: None) => "Too many wrong passwords. Wait a quarter of an hour, or reset the password.",
  "password.off": (_: None) => "Passwords are turned off on this site. Use single sign-on, or for a script a token.",

  "factor.wrong": (_: None) => "That code is wrong, or has been used. Wait for the next, and try that.",
  "factor.throttled": (_: None) => "Too many wrong codes. Wait a quarter of an hour.",
  "factor.required": (_: None) =>
    "Administrators need a second factor on this site. Add another before removing this one.",
  "factor.expired": (_: None) => "That took too long. Start again.",
  "passkey.refused": (_: None) => "That passkey does not work here. Try another, or another way of signing in.",
  "passkey.off": (_: None) => "This site takes no passkeys.",
  "auth.stale": (_: None) => "You signed in a while ago. Reload the page, and confirm that it is you.",
  "link.invalid": (_: None) => "This link has been used or has expired. Ask for a new one.",
  "token.notFound": (_: None) => "There is no such token.",
  "forbidden.token": (_: None) => "This can be done only when signed in to the console, not with a token.",
  "mail.off": (_: None) => "This site sends no mail. A system administrator can copy a sign-in link instead.",
  "job.notFound": (_: None) => "That has been retried or dismissed already.",
  ...FILE_WORDING,
  ...INBOX_WORDING,
  ...POSIX_WORDING,
  ...RULE_WORDING,
  ...CONNECTION_WORDING,
  ...SOURCE_WORDING,
  ...TARGET_WORDING,
} satisfies Record<string, (facts: never) => string>;

/** Each problem takes several times the memory of a good row. */
export const MOST_FAULTS = 300_000;

export type Code = keyof typeof WORDING;
export type Facts<C extends Code> = Parameters<(typeof WORDING)[C]>[0];

/** A code with its facts, so that narrowing on `code` gives the facts their type. */
export type Reason = { [C in Code]: { code: C; facts: Facts<C> } }[Code] & {
  message: string;
  /** The field of the intent that is at fault, where there is one. */
  field?: string;
};

export type Problem = Reason & {
  severity: "error" | "warning";
  /** The position in the request of the item that it came from. */
  item?: number;
  /** The number that a spreadsheet shows for that item's row. */
  row?: number;
  column?: string;
};

export function reason<C extends Code>(code: C, facts: Facts<C>, field?: string): Reason {
  const word = WORDING[code] as (facts: Facts<C>) => string;
  return { code, facts, message: word(facts), field } as Reason;
}

export const asWarning = (given: Reason): Problem => ({ severity: "warning", ...given });

/** An expected "no". Anything else that is thrown is a bug or an outage. */
export class Refusal extends Error {
  constructor(readonly reason: Reason) {
    super(reason.message);
  }
}

export function refuse<C extends Code>(code: C, facts: Facts<C>, field?: string): never {
  throw new Refusal(reason(code, facts, field));
}

/** By shape, because the command and each of Next's bundles have a class of their own. */
export function reasonOf(error: unknown): Reason | undefined {
  return error instanceof Error && "reason" in error && (error as Refusal).reason?.code in WORDING
    ? (error as Refusal).reason
    : undefined;
}

export const isForbidden = (code: Code): boolean => code.startsWith("forbidden.");
export const isNotFound = (code: Code): boolean => code.endsWith(".notFound");
