// The files that other products write, as data. Headers are in the form that `headerKey` gives.
import type { Field } from "./fields";
import type { Meaning } from "./words";

/** Rows whose cell under `header` matches are not members. */
type Skip = { header: string; when: RegExp; because: string };

export type Layout = {
  name: string;
  /** Each of these must match a header. */
  marks: RegExp[];
  /** Where the headers are common ones, what the cells under one of them must be as well. */
  proof?: { header: string; cells: RegExp };
  /** The first match decides. A header that none matches is read by its usual meaning. */
  columns: [RegExp, Field][];
  /** These come first when the caller has chosen a group. */
  besideChosenGroup?: [RegExp, Field][];
  /** Its own words for roles and statuses, as `wordKey` gives them. */
  words?: Record<string, Meaning>;
  skips?: Skip[];
  /** A file of it usually lists what has changed, and not everyone. */
  holdsChanges?: boolean;
  /** A member that is a group is known by its name, even if it has an address. */
  groupsGoByName?: boolean;
  /** Finds the group's name in a line above the header. */
  titleGroup?: RegExp;
  /** It lists the members of one group and does not say which. */
  needsGroup?: boolean;
  /** A row without a group is a person in none. */
  groupIsOptional?: boolean;
  /** A numbered group column lies in the folder, and is skipped for the flag, that has the same number. */
  numbered?: { group: RegExp; folder: string; unless: string };
  /** What a comma is written as. */
  comma?: RegExp;
};

const INDIRECT = "is a member only through another group";

const COURSE_ROLES: Layout["words"] = {
  student: "member",
  learner: "member",
  ta: "member",
  teachingassistant: "member",
  designer: "member",
  observer: "member",
  teacher: "manager",
  instructor: "manager",
};

export const LAYOUTS: Layout[] = [
  {
    name: "Muster member list",
    marks: [/^membergroup$/, /^via$/, /^since$/, /^addedby$/],
    columns: [[/^(via|since|addedby|reason)$/, "ignore"]],
  },
  {
    name: "Microsoft Graph members",
    marks: [/^odatatype$/, /^id$/],
    columns: [
      [/^odatatype$/, "memberKind"],
      [/^(user)?id$/, "otherId"],
      [/^description$/, "ignore"],
    ],
    groupsGoByName: true,
    needsGroup: true,
  },
  {
    name: "Teams members",
    marks: [/^userid$/, /^user$/, /^name$/, /^role$/],
    columns: [[/^userid$/, "otherId"]],
    words: { guest: "member" },
    needsGroup: true,
  },
  {
    name: "Slack members",
    marks: [/^username$/, /^email$/, /^status$/, /^(billingactive|has2fa|hassso)$/],
    columns: [[/^(userid|displayname|billingactive|expirationtimestamp)$/, "ignore"]],
    words: {
      primaryowner: "member",
      multichannelguest: "member",
      singlechannelguest: "member",
      restricted: "member",
      ultrarestricted: "member",
      bot: "skip",
    },
    needsGroup: true,
  },
  {
    name: "Canvas enrollments",
    marks: [/^(course|section)id$/, /^userid$/, /^role$/, /^status$/],
    columns: [
      [/^sectionid$/, "group"],
      [/^courseid$/, "groupCode"],
      [/^userid$/, "externalId"],
    ],
    words: COURSE_ROLES,
  },
  {
    name: "Canvas gradebook",
    marks: [/^(student|lastname)$/, /^id$/, /^sisloginid$/],
    columns: [
      [/^student$/, "fullName"],
      [/^firstname$/, "firstName"],
      [/^lastname$/, "lastName"],
      [/^sisuserid$/, "externalId"],
      [/^sisloginid$/, "login"],
      [/^/, "ignore"],
    ],
    skips: [
      { header: "id", when: /^$/, because: "is about the assignments" },
      { header: "student", when: /^(Student, Test|Test Student)$/, because: "is Canvas’s test student" },
    ],
    needsGroup: true,
  },
  {
    name: "Brightspace enrollments",
    marks: [/^childcode$/, /^parentcode$/],
    columns: [
      [/^childcode$/, "externalId"],
      [/^parentcode$/, "group"],
      [/^rolename$/, "role"],
    ],
    words: COURSE_ROLES,
    holdsChanges: true,
  },
  {
    name: "Google Workspace members",
    marks: [/^groupemail$/, /^memberemail$/],
    columns: [],
    skips: [{ header: "memberrelationtype", when: /^indirect$/i, because: INDIRECT }],
  },
  {
    name: "Google Groups export",
    marks: [/^emailaddress$/, /^groupstatus$/],
    columns: [
      [/^nickname$/, "fullName"],
      [/^groupstatus$/, "role"],
      [/^emailstatus$/, "ignore"],
    ],
    titleGroup: /^Members for group (.+)$/i,
    needsGroup: true,
  },
  {
    name: "GAM group members",
    marks: [/^type$/, /^role$/, /^email$/, /^(id|status|level)$/],
    proof: { header: "type", cells: /^(user|group|customer|other|unknown|external|service_account|type)?$/i },
    columns: [
      [/^type$/, "memberKind"],
      [/^(subgroup|status)$/, "ignore"],
    ],
    skips: [{ header: "level", when: /^[1-9]/, because: INDIRECT }],
    needsGroup: true,
  },
  {
    name: "Entra member template",
    marks: [/^memberobjectidorupn$/],
    columns: [[/^memberobjectidorupn$/, "login"]],
    needsGroup: true,
  },
  {
    name: "Entra member download",
    marks: [/^(id|objectid)$/, /^userprincipalname$/, /^(objecttype|membertype|isuser|usertype)$/],
    columns: [
      [/^(id|objectid)$/, "otherId"],
      [/^objecttype$/, "memberKind"],
    ],
    needsGroup: true,
  },
  {
    name: "Active Directory members",
    marks: [/^(samaccountname|userprincipalname)$/, /^(distinguishedname|objectclass|objectguid|sid)$/],
    columns: [
      [/^objectclass$/, "memberKind"],
      [/^description$/, "ignore"],
    ],
    besideChosenGroup: [[/^memberof$/, "ignore"]],
    needsGroup: true,
  },
  {
    name: "Okta users",
    marks: [/^login$/, /^firstname$/, /^lastname$/, /^email$/],
    columns: [
      [/^login$/, "username"],
      [/^manager/, "ignore"],
    ],
    words: { passwordexpired: "member", lockedout: "member", recovery: "member" },
  },
  {
    name: "Canvas groups",
    marks: [/^(canvasuserid|canvasgroupid|loginid)$/, /^(groupname|groupid|canvasgroupid)$/],
    columns: [
      [/^userid$/, "externalId"],
      [/^canvasuserid$/, "otherId"],
      [/^(canvas)?groupid$/, "groupCode"],
    ],
    groupIsOptional: true,
  },
  {
    name: "Moodle users",
    marks: [/^username$/, /^(cohort\d+|course\d+|oldusername|suspended|deleted)$/],
    columns: [
      [/^idnumber$/, "externalId"],
      [/^description$/, "ignore"],
    ],
    skips: [
      { header: "deleted", when: /^1$/, because: "is marked as deleted" },
      { header: "suspended", when: /^1$/, because: "is marked as suspended" },
    ],
    groupIsOptional: true,
    numbered: { group: /^group(\d+)$/, folder: "course", unless: "enrolstatus" },
  },
  {
    name: "Moodle cohorts",
    marks: [/^name$/, /^idnumber$/, /^(description|category|contextid|visible)$/],
    columns: [
      [/^name$/, "groupTitle"],
      [/^idnumber$/, "group"],
    ],
  },
  {
    name: "Moodle groups",
    marks: [/^groupname$/, /^(coursename|idnumber|enrolmentkey)$/],
    columns: [[/^coursename$/, "folder"]],
    comma: /&#44;?/g,
  },
  // A group set becomes a parent group and not a folder, so that the members' file finds each group by its code alone.
  {
    name: "Blackboard groups",
    marks: [/^groupcode$/, /^title$/],
    columns: [
      [/^groupcode$/, "group"],
      [/^title$/, "groupTitle"],
      [/^groupset$/, "parentGroup"],
    ],
  },
  { name: "Blackboard members", marks: [/^groupcode$/, /^username$/], columns: [[/^groupcode$/, "group"]] },
  {
    name: "Grouper members",
    marks: [/^(subject|entity)(id|identifier|idoridentifier)$/],
    columns: [
      [/^(subject|entity)(id|identifier|idoridentifier)$/, "login"],
      [/^sourceid$/, "memberKind"],
      [/^description$/, "ignore"],
    ],
    skips: [{ header: "success", when: /^f(alse)?$/i, because: "could not be looked up by Grouper" }],
    needsGroup: true,
  },
  {
    name: "Yoda groups",
    marks: [/^category$/, /^subcategory$/, /^groupname$/],
    columns: [
      [/^(sub)?category$/, "folder"],
      [/^manager/, "managers"],
      [/^(member|viewer)/, "members"],
    ],
  },
  {
    name: "Oracle EPM user group report",
    marks: [/^userlogin$/, /^direct$/, /^group$/],
    columns: [],
    skips: [{ header: "direct", when: /^no$/i, because: INDIRECT }],
  },
  { name: "Oracle EPM assignments", marks: [/^userlogin$/], columns: [], needsGroup: true },
  {
    name: "Sympa dump",
    marks: [/^email$/, /^gecos$/, /^included$/],
    columns: [[/^gecos$/, "fullName"]],
    skips: [{ header: "included", when: /^1$/, because: "is drawn from another source" }],
    needsGroup: true,
  },
];

/** One part of a file that has several, each begun by a marker line. */
export type Section = {
  marker: RegExp;
  /** The fields of its rows, by how many cells they have; the last of an open-ended list repeats. */
  positions?: Field[][];
  openEnded?: boolean;
  /** Or else the fields by header, when the line after the marker is one. */
  columns?: [RegExp, Field][];
};

export type SectionedLayout = {
  name: string;
  sections: Section[];
  /** Rows before any marker belong to the first section if one of them has a cell like this. */
  unmarked?: RegExp;
  /** Its lines are split at every comma, with no quoting. */
  plainCommas?: boolean;
};

export const SECTIONED_LAYOUTS: SectionedLayout[] = [
  {
    name: "RSpace batch registration",
    unmarked: /^(?:[^,\r\n]*,){2}[^,@\r\n]+@[^,\r\n]+,(?:[^,\r\n]*,)?\s*ROLE_(?:USER|PI|ADMIN|SYSADMIN)\s*,/m,
    plainCommas: true,
    sections: [
      {
        marker: /^#Users$/i,
        positions: [
          ["firstName", "lastName", "email", "siteRole", "username"],
          ["firstName", "lastName", "email", "siteRole", "username", "secret"],
          ["firstName", "lastName", "email", "ignore", "siteRole", "username", "secret"],
        ],
      },
      { marker: /^#Groups$/i, positions: [["group", "pis", "members"]], openEnded: true },
      { marker: /^#Communities$/i, positions: [["folder", "folderGroups"]], openEnded: true },
      { marker: /^#Community Admins$/i, positions: [["folder", "folderAdmins"]], openEnded: true },
    ],
  },
  {
    name: "Oracle EPM Groups.csv",
    sections: [
      {
        marker: /^#group_children\b/i,
        columns: [
          [/^id$/, "group"],
          [/^groupid$/, "memberGroup"],
          [/^userid$/, "login"],
        ],
      },
      {
        marker: /^#group(?![\w])(?!s)/i,
        columns: [
          [/^id$/, "group"],
          [/^name$/, "groupTitle"],
          [/^description$/, "description"],
        ],
      },
      {
        marker: /^#user(?![\w])(?!s)/i,
        columns: [
          [/^id$/, "username"],
          [/^firstname$/, "firstName"],
          [/^lastname$/, "lastName"],
          [/^email$/, "email"],
        ],
      },
    ],
  },
];

/** Kinds of member that have no counterpart here. */
export const OTHER_KINDS =
  /^(#microsoft\.graph\.)?(customer|computer|device|serviceprincipal|application|orgcontact|foreignsecurityprincipal|bot|msds-.*)$/i;
export const GROUP_KINDS = /^((#microsoft\.graph\.|security ?|distribution ?|nested ?|sub)?group|team|g:gsa)$/i;
