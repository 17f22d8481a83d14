// The problems of rules on attributes. `problems.ts` has the rest of the catalogue.
import { listed, quoted } from "@/lib/base/words";

type None = Record<string, never>;

export const RULE_WORDING = {
  "forbidden.rule": (_: None) =>
    "Only an administrator may set, change or remove a rule on attributes, and not with a token for one folder.",
  "group.hasFilter": (f: { group: string }) =>
    `The members of ${quoted(f.group)} come from a rule on people’s attributes, so none is added, changed or removed by hand. Edit the person or the rule. For exceptions, combine it with another group.`,
  "rule.unfitGroup": (f: { group: string; what: string }) =>
    `${quoted(f.group)} cannot both follow a rule on attributes and ${f.what}.`,
  "rule.selfEdited": (f: { attribute: string }) =>
    `A rule cannot use ${quoted(f.attribute)}, since people edit that themselves, and could let themselves in.`,
  "rule.looseAddress": (f: { attribute: string }) =>
    `Whoever adds a newcomer chooses their address, so a rule can ask only what ${f.attribute} is, or which domain it ends with, as in ew "@example.org".`,
  "rule.namesOnePerson": (f: { attribute: string }) =>
    `A rule cannot pick someone out by ${f.attribute}. Put them in a group that is kept by hand, and combine the two.`,
  "rule.usesAttribute": (f: { attribute: string; groups: string[]; action: string }) =>
    `${quoted(f.attribute)} decides who is in ${listed(f.groups.map(quoted))}. Change those rules before you ${f.action}.`,
  "rule.membersStay": (f: { group: string }) =>
    `${quoted(f.group)} no longer follows a rule. Its members stay, and are kept by hand from now on.`,
  "rule.notCopied": (f: { group: string }) =>
    `The copy of ${quoted(f.group)} is kept by hand, since only an administrator may give it the rule.`,
  "undo.byRule": (_: None) =>
    "A rule did that, so it cannot be undone on its own. Undo the whole change, or edit the person or the rule.",
};
