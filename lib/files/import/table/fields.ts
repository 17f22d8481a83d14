import { fold } from "@/lib/base/normalize";

/** What a column can hold, as the form calls it. */
export const FIELD_LABELS = {
  ignore: "Not imported",
  group: "Group",
  groups: "Several groups",
  email: "Email",
  username: "Username",
  login: "Email or username",
  members: "Several members",
  managers: "Managers",
  pis: "PIs",
  firstName: "First name",
  lastName: "Last name",
  fullName: "Full name",
  role: "Role in the group",
  status: "Status (skips those who are not members)",
  leaver: "Has left (yes skips the row)",
  piFlag: "Is a PI (yes or no)",
  managerFlag: "Is a manager (yes or no)",
  mark: "Marks for the group that heads it",
  listed: "Members of the group that heads it",
  starts: "Start date",
  ends: "End date",
  memberGroup: "Member group",
  memberKind: "Kind of member",
  folder: "Folder",
  groupTitle: "Group’s display name",
  groupCode: "Group, if no other is given",
  description: "Group’s description",
  parentGroup: "Group that it is in",
  externalId: "Person’s external id",
  uuid: "Person’s uuid in Muster",
  otherId: "Person’s id, if no other is given",
  siteRole: "Site role",
  uidNumber: "User number (POSIX)",
  gidNumber: "Group number (POSIX)",
  homeDirectory: "Home on hosts",
  loginShell: "Shell on hosts",
  folderGroups: "Groups that belong in the folder",
  folderAdmins: "Administrators of the folder",
  secret: "Password (dropped)",
} as const;

type OwnField = keyof typeof FIELD_LABELS;
export type Field = OwnField | `attribute:${string}`;

export const labelOf = (field: Field): string =>
  FIELD_LABELS[field as OwnField] ?? `Attribute ${field.slice("attribute:".length)}`;
export const FIELDS = Object.keys(FIELD_LABELS) as [OwnField, ...OwnField[]];

export const PERSON_FIELDS: Field[] = [
  "email",
  "username",
  "login",
  "members",
  "managers",
  "pis",
  "listed",
  "externalId",
  "uuid",
  "otherId",
];
export const POSIX_FIELDS: Field[] = ["uidNumber", "gidNumber", "homeDirectory", "loginShell"];
export const GROUP_FIELDS: Field[] = ["group", "groups", "groupCode", "mark", "listed"];

/** As the API and the command line write it, which for the columns of Muster's own CSV is their header. */
export const meaningName = (field: Field): string =>
  field.startsWith("attribute:") ? field : field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

const OWN_KEYS = ["group", "email", "username", "firstname", "lastname", "membergroup", "role", "starts", "ends"];

export const isOwnFormat = (headers: string[]): boolean =>
  OWN_KEYS.every((key, column) => headers[column]?.replace("_", "") === key);

export const hasOnlyOwnHeaders = (headers: string[]): boolean =>
  new Set(headers.map(headerKey).filter((key) => OWN_KEYS.includes(key))).size === headers.length;

/** Headers as `headerKey` gives them. */
const SPELLINGS: Partial<Record<OwnField, string>> = {
  group: "group groupname grouppath groupemail team teamname lab labname labgroup cohort gruppe groupe grupo",
  groups: "groups groupnames teams labs cohorts memberof gruppen groupes",
  email:
    "email emailaddress emailaddr emailid mail mailaddress useremail memberemail primaryemail workemail emailadresse adresseemail courriel correo",
  username: "username loginname uid netid samaccountname accountname benutzername",
  login: "login loginid userlogin userid user member person upn userprincipalname account",
  members: "members users people emails emailaddresses memberemails usernames logins",
  managers: "managers owners labmanager labmanagers maintainers admins administrators leads leaders chairs",
  pis: "pi pis piemail principalinvestigator",
  firstName: "firstname first givenname forename fname vorname prenom",
  lastName: "lastname last surname familyname lname sn nachname",
  fullName: "name fullname displayname membername personname",
  role: "role memberrole grouprole roleingroup membershiprole rolle",
  starts: "starts start startdate startsat startson begins begindate validfrom from",
  ends: "ends end enddate endsat endson expires expireson expiresat expiry expirydate expiration expirationdate expiretime validuntil validto until",
  memberGroup: "membergroup subgroupname childgroup nestedgroup subgroup",
  memberKind: "membertype memberkind",
  status: "status memberstatus membershipstatus active enabled accountenabled isactive action",
  folder: "folder folderpath stem",
  groupTitle: "groupdisplayname",
  description: "description groupdescription",
  parentGroup: "parentgroup parentteam parentgroupname",
  externalId: "externalid employeeid employeenumber studentid studentnumber",
  uuid: "uuid musteruuid musterid personuuid useruuid",
  siteRole: "siterole",
  uidNumber: "uidnumber",
  gidNumber: "gidnumber",
};

const BY_SPELLING = new Map(
  Object.entries(SPELLINGS).flatMap(([field, keys]) => keys.split(" ").map((key) => [key, field as Field])),
);

const SECRET =
  /passw(?:or)?[dt]|^pwd?$|^pass$|passphrase|credential|secret(?!ar)|enroll?mentkey|apikey|kennwort|motdepasse/;

/** Case, spacing, accents and marks such as `[Required]` say nothing. Another word in brackets is Entra's own key. */
export function headerKey(header: string): string {
  if (/^[a-z]{0,200}$/.test(header)) return header;
  const plain = fold(header.slice(0, 200)).replace(/[[(](?:required|optional|upload only)[\])]/g, "");
  return (/\[(\w+)\]/.exec(plain)?.[1] ?? plain.replace(/(?<=.{3})\s*\((?!s\)).*\)$/, "")).replace(
    /[^\p{L}\p{N}]/gu,
    "",
  );
}

export const isSecret = (header: string): boolean =>
  !header.includes("@") &&
  header.length < 60 &&
  SECRET.test(headerKey(header)) &&
  !/^block|status$/.test(headerKey(header));

export function fieldOf(header: string): Field | undefined {
  if (isSecret(header)) return "secret";
  const key = header.includes("@") || /^s[/.]\s?n/i.test(header) ? "" : headerKey(header);
  // "Group 1", "Group 2" and "Member 1", "Member 2" are many of one thing.
  const many = /^(group|cohort|team|lab)\d+$/.test(key)
    ? "group"
    : /^(member|user)\d+$/.test(key)
      ? "members"
      : undefined;
  return BY_SPELLING.get(key) ?? many;
}

export function knownHeaders(cells: string[]): number {
  return cells.filter((cell) => cell !== "" && fieldOf(cell)).length;
}
