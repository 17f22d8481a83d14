// Every operation and every read, as each kind of caller. `docs/permissions.md` is this table in words.

import { readdirSync, readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { sql } from "drizzle-orm";
import { beforeAll, expect, test, vi } from "vitest";
import { db } from "@/db/connection";
import { firstRow, rows } from "@/db/sql";
import { callerOf } from "@/lib/auth/api-caller";
import { endBrowsers, listBrowsers } from "@/lib/auth/browsers";
import { listFactors } from "@/lib/auth/factors/held";
import { resetFactors } from "@/lib/auth/factors/manage";
import { invite, inviteAddedBy } from "@/lib/auth/invitations";
import { createLdapService, listLdapServices } from "@/lib/auth/ldap-services";
import { signInLink } from "@/lib/auth/links";
import { countTies, listTies, untie } from "@/lib/auth/providers/ties";
import { readTrial, startTrial } from "@/lib/auth/providers/trial";
import { listEvents, SecurityQuery } from "@/lib/auth/security-log";
import { createToken, listTokens, revokeToken } from "@/lib/auth/tokens";
import { serveApi } from "@/lib/doors/api/serve";
import { serveGrouper } from "@/lib/doors/grouper/serve";
import { answerLabkey } from "@/lib/doors/labkey/answer";
import { answerOracle } from "@/lib/doors/oracle/answer";
import { answerRspace } from "@/lib/doors/rspace/answer";
import { serveOdm } from "@/lib/doors/scim/odm";
import { serveScim } from "@/lib/doors/scim/standard";
import { reportSheet } from "@/lib/files/export/history-sheets";
import { personalData } from "@/lib/files/export/personal";
import { printed } from "@/lib/files/export/sheet";
import { sheetOf } from "@/lib/files/export/sheets";
import { addPasted, createWithMembers, readPasted } from "@/lib/files/import/paste";
import { rejectedRows } from "@/lib/files/import/uploads/rejected";
import { applyUpload, planUpload, uploadFile } from "@/lib/files/import/uploads/run";
import { discardUpload, listUploads, readUpload } from "@/lib/files/import/uploads/store";
import { joinsAndLeaves, siteIsEmpty } from "@/lib/history/home";
import { listMovements } from "@/lib/history/indirect";
import { HistoryQuery, listChanges } from "@/lib/history/list";
import { RowsQuery, readChange } from "@/lib/history/read";
import { mayUndoOwn, undoChange } from "@/lib/history/undo/undo";
import { dismissJob, listQueued, listTroubled, retryJobs } from "@/lib/jobs/status";
import { reasonOf } from "@/lib/model/problems";
import { emptySummary } from "@/lib/model/summary";
import { needsAttention } from "@/lib/read/attention";
import { readDatabaseFacts } from "@/lib/read/database";
import { listSubfolders, readFolder } from "@/lib/read/folders/read";
import { contactsOf } from "@/lib/read/groups/contacts";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { hasPosixGroups, lackingUsernames, posixOffer } from "@/lib/read/groups/posix";
import { findGroup, readGroup } from "@/lib/read/groups/read";
import { sizesOf } from "@/lib/read/groups/sizes";
import { countRule, readStructure, StructureQuery } from "@/lib/read/groups/structure";
import { listUses } from "@/lib/read/groups/uses";
import { EndingQuery, listEnding } from "@/lib/read/members/ending";
import { addressesOf, listMembers, MemberQuery, matchingMembers } from "@/lib/read/members/list";
import { why } from "@/lib/read/members/why";
import { listAttributes } from "@/lib/read/people/attributes";
import { sideOf } from "@/lib/read/people/compare";
import { listDismissed, listDuplicates, withPeople } from "@/lib/read/people/duplicates";
import { listGroupsOf, PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { listPeople, PeopleQuery } from "@/lib/read/people/list";
import { attributesOf, mayRename, readPerson } from "@/lib/read/people/read";
import { lookUpGroups } from "@/lib/read/query/groups";
import { listHoldings } from "@/lib/read/rights/holders";
import { wordsOfFilter } from "@/lib/read/rules/clauses";
import { countFilter, listFilterFields } from "@/lib/read/rules/trial";
import { suggest } from "@/lib/read/search/suggest";
import { holdsOn, mirrorsOf } from "@/lib/read/targets";
import { loadSampleWithConnections } from "@/lib/sync/sample";
import { deleteSource, draftSource, saveSource, updateSource } from "@/lib/sync/sources/edit";
import { answerPlan, approvePlan, connectSource, previewSource, waitingPlan } from "@/lib/sync/sources/plan";
import { countKept, listRuns, listSources, listTroubledSources, showSource } from "@/lib/sync/sources/read";
import { runNow, runSoon } from "@/lib/sync/sources/run";
import { listDeliveries, replayDelivery, sendTestEvent } from "@/lib/sync/targets/deliveries";
import {
  adoptGroups,
  BLANK_TARGET,
  connectTarget,
  deleteTarget,
  saveTarget,
  updateTarget,
} from "@/lib/sync/targets/edit";
import {
  listMirrored,
  listTargets,
  listTroubledPeople,
  listTroubledTargets,
  previewTarget,
  showTarget,
} from "@/lib/sync/targets/read";
import { removeStrangers, runTarget, runTargetSoon } from "@/lib/sync/targets/run";
import { readVitals } from "@/lib/sync/vitals";
import { asks } from "@/lib/testing/inbox";
import {
  accessOf,
  actor,
  add,
  define,
  editGroup,
  editPerson,
  everything,
  exported,
  folderId,
  given,
  grant,
  idOf,
  keepCopy,
  must,
  newPerson,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { KEYS } from "@/lib/testing/ssh-keys";
import { erase } from "@/lib/workflows/erase/erase";
import { countInbox } from "@/lib/workflows/inbox/counts";
import { makeRequest, withdraw } from "@/lib/workflows/requests/ask";
import { approve, decline } from "@/lib/workflows/requests/decide";
import {
  askByLink,
  everyoneMayAsk,
  makeJoinLink,
  readJoinLink,
  revokeJoinLink,
} from "@/lib/workflows/requests/join-link";
import { findRequest, listOwnRequests, listPending } from "@/lib/workflows/requests/list";
import { completeReview, decide } from "@/lib/workflows/reviews/decide";
import { findReview, folderProgress, listWaitingReviews, reviewPlanOf } from "@/lib/workflows/reviews/list";
import { listInherited, listReviewed, ReviewQuery } from "@/lib/workflows/reviews/members";
import { cancelReview, startReviews } from "@/lib/workflows/reviews/start";
import { holdsSampleData, removeSampleData } from "@/lib/workflows/sample/remove";
import { changeGroups } from "@/lib/write/bulk/groups";
import { changeMemberships } from "@/lib/write/bulk/memberships";
import { changePeople } from "@/lib/write/bulk/people";
import { dismissPair } from "@/lib/write/dismiss-pair";
import { OPERATIONS } from "@/lib/write/operations/operate";
import { removeAttribute } from "@/lib/write/remove-attribute";
import { reportOf } from "@/lib/write/report";
import { saveSettings } from "@/lib/write/save-settings";
import { submitIntents } from "@/lib/write/submit";
import { loadAccess } from "./access";

withSite({ emptyEach: false });

/** The two tokens are a sysadmin's, so that only their limits hold them back. The folder is the lab's. */
const CALLERS = {
  "-": "signed out",
  o: "outsider",
  m: "member",
  g: "manager",
  p: "pi",
  x: "otherpi",
  f: "folderadmin",
  s: "sys",
  r: "read-only token",
  t: "folder token",
};

/** What each caller must never be told. Rows refer to everything by id, so none of these is ever an echo. */
const SECRETS = {
  o: /zebra|vault|quartz/i,
  m: /vault|quartz/i,
  g: /vault|quartz/i,
  p: /vault|quartz/i,
  x: /zebra|quartz/i,
  f: /vault|quartz/i,
  t: /vault|quartz/i,
};

const FILE_SOURCE = { name: "Registry", kind: "file", settings: { path: "absent.csv" } };

async function build() {
  await given({
    "bio:zebra": ["pi:pi", "manager:manager", "member", "student"],
    "bio:club": ["manager:manager", "pi"],
    "bio:blank": [],
    "vault:vault": ["otherpi:pi", "spare"],
    open: ["outsider"],
    quartz: ["@bio:zebra"],
  });
  // In `quartz` only from far in the future, so that nobody reads it by being a member.
  await must(
    root,
    add("quartz", "@bio:zebra", { starts: "2090-01-01" }),
    newPerson("folderadmin"),
    newPerson("sys", { siteRole: "sysadmin" }),
    newPerson("sys2", { siteRole: "sysadmin" }),
  );
  await must(
    root,
    grant("bio:", "folderadmin", "admin"),
    grant("bio:club", "everyone", "optin"),
    grant("bio:club", "everyone", "optout"),
    { type: "folder.ensure", path: "bio:empty" },
  );
  const change = async (...intents) => (await must(root, ...intents)).changeId;
  const ends = new Date(Date.now() + 5 * 86_400_000).toISOString();
  const changes = {
    member: await change(add("bio:zebra", "student", { ends })),
    group: await change(editGroup("bio:zebra", { description: "Stripes" })),
    grant: await change(grant("bio:zebra", "student", "optout")),
    folder: await change({ type: "folder.update", folder: { path: "bio:empty" }, fields: { description: "Nothing" } }),
    person: await change(editPerson("student", { firstName: "Stu" })),
    attribute: await change(define("desk", { editedBy: "self" })),
  };
  const ids = { gone: (await must(root, newPerson("gone"))).subjects[0] };
  await change({ type: "person.delete", person: { id: ids.gone } });
  for (const name of [
    "pi",
    "manager",
    "member",
    "student",
    "spare",
    "otherpi",
    "bio:zebra",
    "bio:club",
    "bio:blank",
    "vault:vault",
    "quartz",
  ])
    ids[name.split(":").at(-1)] = await idOf(name);
  const sys = await accessOf("sys");
  const tokens = {
    r: await createToken(sys, { name: "r", readOnly: true }),
    t: await createToken(sys, { name: "t", readOnly: false, folderId: await folderId("bio") }),
  };

  const own = {};
  for (const name of Object.values(CALLERS).filter((each) => !each.includes(" ")))
    own[await idOf(name)] = await createToken(await accessOf(name), { name: "own", readOnly: false });
  const tokenOf = ({ personId, readOnly, folderId }) => (readOnly ? tokens.r : folderId ? tokens.t : own[personId]);
  const upload = await uploadFile(await accessOf("pi"), {
    name: "a.csv",
    bytes: Buffer.from("email\nnew@example.org"),
  });
  const [{ id: tokenId }] = await listTokens(await accessOf("member"));
  const { id: failedJob } = await firstRow(
    db(),
    sql`insert into job (kind, payload, requested_by, error) values ('mail.invitation', '{}', ${ids.pi}, 'No such mailbox') returning id`,
  );
  const requestId = await asks("member", "bio:zebra", "leave", "Moving abroad");
  await startReviews(sys, { of: { groupId: ids.zebra } }, {});
  const review = (await reviewPlanOf(sys, ids.zebra)).latest;
  await makeJoinLink(sys, ids.blank, null);
  const joinKey = (await readJoinLink(sys, ids.blank)).url.split("/").at(-1);
  const source = await saveSource(sys, await draftSource(sys, FILE_SOURCE));
  await runNow(sys, source);
  // Without a secret it fails before it calls anything.
  const hook = { name: "Doors", kind: "webhook", settings: { url: "http://127.0.0.1/" }, folderId: 1 };
  const target = await saveTarget(sys, { ...BLANK_TARGET, ...hook });
  await runTarget(sys, target);
  const [delivery] = await listDeliveries(sys, target);
  // One that is applied is planned no more, so nothing goes on in the background.
  const { id: plan } = await firstRow(
    db(),
    sql`insert into import_job (source_id, file_name, options, status) values (${source}, 'a.csv', '{}', 'applied') returning id`,
  );
  // A token's use is noted once a minute, which must not be taken for a write by the call that is being tested.
  await db().execute(sql`update token set used_at = '2090-01-01'`);
  // Nor must the session that its first call to LabKey's API starts.
  for (const apikey of Object.values({ ...own, ...tokens }))
    await answerLabkey(new Request("http://localhost/labkey/login-whoami.api", { headers: { apikey } }));
  return {
    ...Object.fromEntries(Object.entries(ids).map(([name, id]) => [name, { id }])),
    bio: { id: await folderId("bio") },
    empty: { id: await folderId("bio:empty") },
    changes,
    first: await firstChange(),
    zebraUuid: (await findGroup(sys, { id: ids.zebra }, "view")).uuid,
    tokens,
    tokenOf,
    upload,
    tokenId,
    failedJob,
    requestId,
    review,
    joinKey,
    source,
    target,
    delivery: delivery.id,
    plan,
  };
}

const self = (access) => ({ id: access.actor.personId });
const top = { id: 1 };

/** [operation, what, who may, the intent or intents] */
const WRITES = [
  ["source.release", "by anyone but a source", "", (w) => ({ group: w.zebra })],
  ["source.deactivate", "by anyone but a source", "", (w) => w.student],
  ["person.create", "a plain user", "gpxfst", () => ({ fields: { email: "new@example.org" } })],
  ["person.create", "with a site role", "s", () => ({ fields: { email: "new@example.org", siteRole: "pi" } })],
  ["person.ensure", "someone new", "gpxfst", () => ({ fields: { email: "new@example.org" } })],
  [
    "person.update",
    "one's own name",
    "omgpxfs",
    (_, access) => ({ person: self(access), fields: { firstName: "Me" } }),
  ],
  [
    "person.update",
    "one's own address",
    "s",
    (_, access) => ({ person: self(access), fields: { email: "me@example.org" } }),
  ],
  [
    "person.update",
    "one's own site role",
    "s",
    (_, access) => ({ person: self(access), fields: { siteRole: "admin" } }),
  ],
  ["person.update", "a member's name", "s", (w) => ({ person: w.student, fields: { lastName: "X" } })],
  ["person.update", "deactivation", "s", (w) => ({ person: w.student, fields: { active: false } })],
  ["person.update", "a member's number", "s", (w) => ({ person: w.student, fields: { uidNumber: 5000 } })],
  ["person.update", "the member's shell", "s", (w) => ({ person: w.member, fields: { loginShell: "/bin/zsh" } })],
  ["person.update", "the member's SSH keys", "ms", (w) => ({ person: w.member, fields: { sshKeys: [KEYS.ed25519] } })],
  ["person.sshKey", "the member's", "ms", (w) => ({ person: w.member, action: "add", key: KEYS.ed25519 })],
  ["person.create", "with a number", "s", () => ({ fields: { email: "new@example.org", uidNumber: 5000 } })],
  ["person.create", "with an SSH key", "s", () => ({ fields: { email: "new@example.org", sshKeys: [KEYS.ed25519] } })],
  ["group.update", "a POSIX name", "s", (w) => ({ group: w.zebra, fields: { posixName: "stripes" } })],
  ["group.update", "a POSIX number", "s", (w) => ({ group: w.zebra, fields: { gidNumber: 5000 } })],
  ["group.create", "a POSIX group", "s", () => ({ folder: top, fields: { name: "new", posixName: "new" } })],
  ["person.provision", "someone new", "gpxfst", () => ({ fields: { email: "new@example.org" }, stated: {} })],
  ["person.reprovision", "", "s", (w) => ({ person: w.student, fields: { username: "renamed" } })],
  ["person.offboard", "", "s", (w) => ({ person: w.student })],
  ["person.demote", "", "s", (w) => ({ person: w.student })],
  ["person.delete", "", "s", (w) => ({ person: w.student })],
  ["person.merge", "", "s", (w) => ({ person: w.student, from: w.spare })],
  ["person.erase", "", "s", (w) => ({ id: w.gone.id })],
  [
    "person.update",
    "an attribute that is one's own to edit",
    "omgpxfs",
    (_, access) => ({ person: self(access), fields: { attributes: { desk: "1" } } }),
  ],
  ["person.update", "a member's attribute", "s", (w) => ({ person: w.student, fields: { attributes: { desk: "1" } } })],
  ["attribute.define", "", "s", () => ({ name: "room", fields: {} })],
  ["attribute.update", "", "s", () => ({ name: "desk", fields: { seenBy: "everyone" } })],
  ["attribute.delete", "", "s", () => ({ name: "desk" })],
  ["folder.create", "in the folder", "fst", (w) => ({ parent: w.bio, fields: { name: "new" } })],
  ["folder.create", "at the top", "s", () => ({ parent: top, fields: { name: "new" } })],
  ["folder.ensure", "", "fst", () => ({ path: "bio:new" })],
  ["folder.update", "a rename", "fst", (w) => ({ folder: w.empty, fields: { name: "new" } })],
  ["folder.update", "a move to the top", "s", (w) => ({ folder: w.empty, fields: {}, parent: top })],
  ["folder.copy", "", "fst", (w) => ({ folder: w.empty, parent: { path: "bio" }, parts: [], folderGrants: true })],
  ["folder.delete", "", "fst", (w) => ({ folder: w.empty })],
  ["group.create", "at the top", "omgpxfs", () => ({ folder: top, fields: { name: "new" } })],
  ["group.create", "in the folder", "fst", (w) => ({ folder: w.bio, fields: { name: "new" } })],
  [
    "group.create",
    "a lab at the top",
    "pxs",
    (w) => [
      { folder: top, fields: { name: "new", kind: "lab" } },
      { type: "member.add", group: { path: "new" }, member: w.otherpi, role: "pi" },
    ],
  ],
  ["group.ensure", "in the folder", "fst", () => ({ group: { path: "bio:new" } })],
  [
    "group.update",
    "details",
    "gpfst",
    (w) => ({ group: w.zebra, fields: { description: "New", attributes: { a: "b" } } }),
  ],
  ["group.update", "another lab", "xs", (w) => ({ group: w.vault, fields: { description: "New" } })],
  ["group.update", "a lab's kind", "fst", (w) => ({ group: w.zebra, fields: { kind: "group" } })],
  ["group.update", "moving a lab to the top", "ps", (w) => ({ group: w.zebra, fields: {}, folder: top })],
  ["group.compose", "", "fst", (w) => ({ group: w.blank, rule: { operator: "union", left: w.zebra, right: w.club } })],
  [
    "group.compose",
    "with a factor from elsewhere",
    "s",
    (w) => ({ group: w.blank, rule: { operator: "union", left: w.zebra, right: w.vault } }),
  ],
  ["group.attribute", "", "gpfst", (w) => ({ group: w.zebra, name: "room", action: "ensure" })],
  ["group.require", "", "fst", (w) => ({ group: w.club, required: [w.zebra] })],
  [
    "group.copy",
    "its bare bones, to the top",
    "mgpfs",
    (w) => ({ group: w.zebra, folder: top, fields: { name: "new" }, parts: [] }),
  ],
  [
    "group.copy",
    "with its rights and parents",
    "gpfs",
    (w) => ({ group: w.zebra, folder: top, fields: { name: "new" }, parts: ["grantsOn", "parents", "grantsHeld"] }),
  ],
  ["group.keepUse", "", "gpfst", (w) => ({ group: w.zebra, outerId: w.quartz.id })],
  ["group.cutUse", "", "gpfst", (w) => ({ group: w.zebra, outerId: w.quartz.id })],
  ["group.delete", "a lab", "pfst", (w) => ({ group: w.zebra })],
  ["group.delete", "a group", "gfst", (w) => ({ group: w.club })],
  ["member.add", "a member", "gpfst", (w) => ({ group: w.zebra, member: w.spare })],
  ["member.add", "a manager of a lab", "pfst", (w) => ({ group: w.zebra, member: w.spare, role: "manager" })],
  ["member.add", "a manager of a group", "gfst", (w) => ({ group: w.club, member: w.spare, role: "manager" })],
  ["member.add", "a co-PI", "pfst", (w) => ({ group: w.zebra, member: w.otherpi, role: "pi" })],
  ["member.add", "a group from elsewhere", "s", (w) => ({ group: w.zebra, member: w.vault })],
  [
    "member.add",
    "oneself, where anyone may join",
    "omgpxfst",
    (w, access) => ({ group: w.club, member: self(access) }),
  ],
  [
    "member.add",
    "oneself as its manager",
    "gfst",
    (w, access) => ({ group: w.club, member: self(access), role: "manager" }),
  ],
  ["member.update", "an end date", "gpfst", (w) => ({ group: w.zebra, member: w.student, ends: null })],
  ["member.update", "a manager's end date", "pfst", (w) => ({ group: w.zebra, member: w.manager, ends: "2090-01-01" })],
  ["member.extend", "a member", "gpfst", (w) => ({ group: w.zebra, member: w.student, by: { months: 12 } })],
  ["member.remove", "a member", "gpfst", (w) => ({ group: w.zebra, member: w.member })],
  [
    "member.remove",
    "a PI, once there is another",
    "pfst",
    (w) => [
      { group: w.zebra, member: w.pi },
      { type: "member.add", group: w.zebra, member: w.otherpi, role: "pi" },
    ],
  ],
  [
    "member.remove",
    "oneself, where anyone may leave",
    "omgpxfst",
    (w, access) => ({ group: w.club, member: self(access) }),
  ],
  ["member.prune", "", "gfst", (w) => ({ group: w.club, people: true, groups: true })],
  ["member.copyGroups", "", "gpxfst", (w) => ({ from: w.student, to: w.spare })],
  ["grant.give", "on the lab", "gpfst", (w) => ({ on: { group: w.zebra }, holder: w.spare, privilege: "read" })],
  [
    "grant.give",
    "to administer the lab",
    "pfst",
    (w) => ({ on: { group: w.zebra }, holder: w.manager, privilege: "admin" }),
  ],
  ["grant.give", "on the folder", "fst", (w) => ({ on: { folder: w.bio }, holder: w.spare, privilege: "read" })],
  ["grant.give", "on the top", "s", (w) => ({ on: { folder: top }, holder: w.spare, privilege: "read" })],
  ["grant.take", "", "gpfst", (w) => ({ on: { group: w.zebra }, holder: w.student, privilege: "optout" })],
];

const UNDOS = {
  "undo.member": "gpfst",
  "undo.group": "gpfst",
  "undo.grant": "gpfst",
  "undo.folder": "fst",
  "undo.person": "s",
  "undo.attribute": "s",
};

const query = (schema, values = {}) => schema.parse(values);
const firstChange = async () => (await rows(db(), sql`select min(number) as id from change`))[0].id;
const ALL = "omgpxfsrt";
const READERS = "mgpfsrt";

/** [function, who may, the call, and for a list that anyone may ask for, a text that only those who may will find in it] */
const CALLS = [
  ["readGroup", READERS, (a, w) => readGroup(a, w.zebra)],
  ["listGroups", READERS, (a) => listGroups(a, query(GroupQuery)), "zebra"],
  ["listMembers", READERS, (a, w) => listMembers(a, w.zebra.id, query(MemberQuery, { view: "everyone" }))],
  ["listMembers", "gpfsrt", (a, w) => listMembers(a, w.club.id, query(MemberQuery))],
  ["matchingMembers", READERS, (a, w) => matchingMembers(a, w.zebra.id, query(MemberQuery))],
  ["addressesOf", READERS, (a, w) => addressesOf(a, w.zebra.id, query(MemberQuery))],
  [
    "changeMemberships",
    "gpfst",
    (a, w) =>
      reported(
        changeMemberships(
          a,
          {
            chosen: { groupId: w.zebra.id, members: query(MemberQuery) },
            action: { type: "extend", by: { months: 1 } },
          },
          {},
        ),
      ),
  ],
  [
    "changePeople",
    "s",
    (a, w) => reported(changePeople(a, { chosen: [w.student], action: { type: "offboard", successors: [] } }, {})),
  ],
  ["changeGroups", "pfst", (a, w) => reported(changeGroups(a, { chosen: [w.zebra], action: { type: "delete" } }, {}))],
  ["readPasted", "gpfsrt", (a, w) => readPasted(a, { groupId: w.zebra.id, text: "new@example.org", terms: {} })],
  [
    "createWithMembers",
    "fst",
    (a, w) =>
      reported(
        createWithMembers(
          a,
          { intents: [{ type: "group.create", folder: w.bio, fields: { name: "new" } }], path: "bio:new", members: "" },
          {},
        ),
      ),
  ],
  ["sizesOf", READERS, async (a, w) => [...(await sizesOf(a, [w.zebra.id])).values()], "4"],
  ["contactsOf", READERS, async (a, w) => [...(await contactsOf(a, [w.zebra.id]))], "pi@"],
  ["needsAttention", "fsrt", (a) => needsAttention(a).then(({ counts }) => counts.empty > 0), "true"],
  ["mayRename", "msr", (a, w) => mayRename(a, w.member.id), "true"],
  ["listMovements", "sr", (a, w) => listMovements(a, { group: w.quartz.id })],
  ["reportSheet", READERS, async (a, w) => printed(await reportSheet(a, { group: w.zebra.id }))],
  [
    "reportSheet",
    READERS,
    async (a) => printed(await reportSheet(a, { from: "2000-01-01", to: "2095-01-01" })),
    "zebra",
  ],
  ...["members", "ending", "groupsOf", "people", "groups", "history"].map((list) => [
    "sheetOf",
    list === "ending" ? "gpfsrt" : READERS,
    async (a, w) =>
      printed(await sheetOf(a, { list, of: (list === "members" ? w.zebra : w.student).id, view: "everyone" })),
    list === "people" ? "student@" : "zebra",
  ]),
  ["readStructure", READERS, (a, w) => readStructure(a, w.zebra.id, query(StructureQuery))],
  ["listUses", "gpfsrt", (a, w) => listUses(a, w.zebra.id, 1)],
  ["readDatabaseFacts", "sr", (a) => readDatabaseFacts(a)],
  ["readVitals", "sr", (a) => readVitals(a)],
  ["listQueued", "sr", (a) => listQueued(a)],
  ["listTroubled", "sr", (a) => listTroubled(a, "all", 1)],
  ["listTroubled", "p", (a) => listTroubled(a, "own", 1), "No such mailbox"],
  ["retryJobs", "s", (a) => retryJobs(a, "all")],
  ["dismissJob", "ps", (a, w) => dismissJob(a, w.failedJob)],
  [
    "mayUndoOwn",
    "gpfst",
    (a, w) => mayUndoOwn(a.actor, { changeId: w.changes.member, summary: emptySummary() }),
    "true",
  ],
  ["countRule", "sr", (a, w) => countRule(a, "union", w.zebra.id, w.vault.id)],
  ["countFilter", "sr", (a) => countFilter(a, "email pr")],
  ["wordsOfFilter", "srt", (a) => wordsOfFilter(a, "desk pr"), "Desk"],
  ["listFilterFields", "sr", (a) => listFilterFields(a)],
  ["why", READERS, (a, w) => why(a, w.zebra, w.student)],
  ["listHoldings", "gpfsrt", (a, w) => listHoldings(a, "group", w.zebra.id, 1)],
  ["listHoldings", "fsrt", (a, w) => listHoldings(a, "folder", w.bio.id, 1)],
  ["readFolder", "fsrt", (a, w) => readFolder(a, w.empty)],
  ["listSubfolders", "xsr", (a) => listSubfolders(a, 1), "vault"],
  ["readPerson", READERS, (a, w) => readPerson(a, w.student.id)],
  ["listPeople", "xsrt", (a) => listPeople(a, query(PeopleQuery)), "spare"],
  ["listPeople", "sr", (a) => listPeople(a, query(PeopleQuery, { show: "deleted" })), "gone"],
  ["listAttributes", "srt", (a) => listAttributes(a), "desk"],
  ["attributesOf", "sr", async (a, w) => attributesOf(a, await readPerson(a, w.student.id)), "desk"],
  ["removeAttribute", "s", async (a) => reported(removeAttribute(a, "desk", {}))],
  ["listDuplicates", "sr", (a) => listDuplicates(a)],
  ["listDismissed", "sr", (a) => listDismissed(a)],
  ["withPeople", "sr", (a) => withPeople(a, [])],
  ["dismissPair", "s", (a, w) => dismissPair(a, [w.student.id, w.member.id], true)],
  ["sideOf", "sr", (a, w) => sideOf(a, w.student.id)],
  ["erase", "s", (a, w) => reported(erase(a, w.gone, {}))],
  ["personalData", "msr", (a, w) => personalData(a, w.member.id)],
  ["listGroupsOf", READERS, (a, w) => listGroupsOf(a, w.student.id, query(PersonGroupsQuery))],
  ["suggest", "gpxfsrt", (a) => suggest(a, "spare", { people: "add" }), "spare"],
  ["suggest", READERS, (a) => suggest(a, "", { groups: "view", folders: "view" }), "zebra"],
  ["listChanges", READERS, (a) => listChanges(a, query(HistoryQuery)), "zebra"],
  ["listChanges", READERS, (a, w) => listChanges(a, query(HistoryQuery, { person: w.student.id })), "zebra"],
  ["readChange", READERS, (a, w) => readChange(a, w.changes.member, query(RowsQuery))],
  ["readChange", "sr", (a, w) => readChange(a, w.changes.person, query(RowsQuery))],
  ["readChange", READERS, async (a) => readChange(a, await firstChange(), query(RowsQuery)), "zebra"],
  // Neither way of narrowing a change's rows tells of a group that the reader may not view.
  [
    "readChange",
    "sr",
    async (a) => (await readChange(a, await firstChange(), query(RowsQuery, { q: "quartz" }))).lines.rows,
    "tone",
  ],
  [
    "readChange",
    "xsr",
    async (a, w) => (await readChange(a, await firstChange(), query(RowsQuery, { about: w.vault.id }))).lines.rows,
    "tone",
  ],
  ["listEnding", "gpfsrt", (a) => listEnding(a, query(EndingQuery)), "zebra"],
  [
    "joinsAndLeaves",
    "sr",
    async (a) => (await joinsAndLeaves(a)).reduce((sum, { joins }) => sum + joins, 1000),
    "1010",
  ],
  ["holdsSampleData", ALL, (a) => holdsSampleData(a)],
  ["siteIsEmpty", ALL, (a) => siteIsEmpty(a)],
  ["exportDirectory", READERS, (a) => exported({ format: "csv", effective: true }, a), "zebra"],
  ["exportDirectory", "gpfsrt", (a) => exported({}, a), '"person":"student@example.org","privilege"'],
  ["exportDirectory", "sr", (a) => exported({ format: "passwd" }, a)],
  ["exportDirectory", "sr", (a) => exported({ format: "group" }, a)],
  ["hasPosixGroups", ALL, (a) => hasPosixGroups(a)],
  ["posixOffer", "sr", (a, w) => posixOffer(a, w.zebra.id), "zebra"],
  ["lackingUsernames", "sr", (a, w) => lackingUsernames(a, w.zebra.id), "student"],
  ["listTokens", "ms", (a, w) => listTokens(a, w.member.id)],
  ["createToken", "omgpxfs", (a) => createToken(a, { name: "mine", readOnly: false })],
  ["createToken", "s", (a, w) => createToken(a, { name: "theirs", personId: w.student.id, readOnly: false })],
  ["revokeToken", "ms", (a, w) => revokeToken(a, w.tokenId)],
  ["signInLink", "s", (a, w) => signInLink(a, w.student)],
  ["saveSettings", "s", (a) => saveSettings(a, { openRoot: false })],
  ["uploadFile", "gpxfs", (a) => uploadFile(a, { name: "a.csv", bytes: Buffer.from("email\na@example.org") })],
  ["listUploads", "p", (a) => listUploads(a, 1), "a.csv"],
  ["readUpload", "p", (a, w) => readUpload(a, w.upload)],
  ["rejectedRows", "p", (a, w) => rejectedRows(a, w.upload)],
  ["discardUpload", "p", (a, w) => discardUpload(a, w.upload)],
  [
    "planUpload",
    "p",
    (a, w) =>
      planUpload(a, w.upload, {}).then(() =>
        vi.waitUntil(async () => (await readUpload(a, w.upload)).status === "planned", 30_000),
      ),
  ],
  // These are allowed, and then stopped by something other than a permission.
  [
    "applyUpload",
    "p",
    (a, w) =>
      applyUpload(a, w.upload, { fingerprint: "", skipInvalid: false, invite: false }).catch(past("import.busy")),
  ],
  ["invite", "omgpxfs", (a, w) => invite(a, [w.student.id]).catch(past("mail.off"))],
  ["inviteAddedBy", "omgpxfs", (a, w) => inviteAddedBy(a, w.changes.member).catch(past("mail.off"))],
  ["makeRequest", "fst", (a, w) => makeRequest(a, { groupId: w.blank.id, kind: "join", reason: "" })],
  ["askByLink", "omgpxfst", (a, w) => askByLink(a, w.joinKey, "")],
  ["withdraw", "m", (a, w) => withdraw(a, w.requestId)],
  ["approve", "gpfst", (a, w) => reported(approve(a, [w.requestId], {}, {}))],
  ["decline", "gpfst", (a, w) => decline(a, [w.requestId], "")],
  ["findRequest", "mgpfsrt", (a, w) => findRequest(a, w.requestId)],
  ["listPending", "gp", (a) => listPending(a, "mine", 1), "Moving abroad"],
  ["listPending", "fsrt", (a) => listPending(a, "others", 1), "Moving abroad"],
  ["listOwnRequests", "m", (a) => listOwnRequests(a), "Moving abroad"],
  ["countInbox", "gp", (a) => countInbox(a), '"requests":1,"reviews":1'],
  ["everyoneMayAsk", "gpfsrt", (a, w) => everyoneMayAsk(a, w.zebra.id)],
  ["readJoinLink", "fsrt", (a, w) => readJoinLink(a, w.blank.id)],
  ["makeJoinLink", "gpfst", (a, w) => makeJoinLink(a, w.zebra.id, null)],
  ["revokeJoinLink", "fst", (a, w) => revokeJoinLink(a, w.blank.id)],
  ["startReviews", "gfst", (a, w) => reported(startReviews(a, { of: { groupId: w.club.id } }, {}))],
  ["startReviews", "fst", (a, w) => reported(startReviews(a, { of: { folderId: w.bio.id } }, {}))],
  ["findReview", "gpfsrt", (a, w) => findReview(a, w.review.id)],
  ["listReviewed", "gpfsrt", async (a, w) => listReviewed(a, await findReview(a, w.review.id), query(ReviewQuery))],
  ["listInherited", "gpfsrt", async (a, w) => listInherited(a, await findReview(a, w.review.id), 1)],
  ["listWaitingReviews", "gp", (a) => listWaitingReviews(a, 1), "zebra"],
  ["reviewPlanOf", "gpfsrt", (a, w) => reviewPlanOf(a, w.zebra.id)],
  ["folderProgress", "gpfsrt", (a, w) => folderProgress(a, w.bio.id, 1), "zebra"],
  ["decide", "gpfst", (a, w) => decide(a, w.review.id, [{ chosen: [w.student.id], keep: true }])],
  ["completeReview", "gpfst", (a, w) => reported(completeReview(a, w.review.id, { remove: [w.student.id] }, {}))],
  ["cancelReview", "fst", (a, w) => cancelReview(a, w.review.id)],
  ["resetFactors", "s", (a, w) => resetFactors(a, w.member.id)],
  ["listFactors", "msr", (a, w) => listFactors(a, w.member.id)],
  ["listBrowsers", "msr", (a, w) => listBrowsers(a, w.member.id)],
  ["endBrowsers", "ms", (a, w) => endBrowsers(a, w.member.id, {})],
  ["listTies", "msr", (a, w) => listTies(a, w.member.id)],
  ["createLdapService", "s", (a, w) => createLdapService(a, { username: "cluster", folderIds: [w.bio.id] })],
  ["listLdapServices", "sr", (a) => listLdapServices(a)],
  ["countTies", "sr", (a) => countTies(a)],
  ["untie", "s", (a, w) => untie(a, { personId: w.member.id })],
  ["startTrial", "s", (a) => startTrial(a)],
  ["readTrial", "s", (a) => readTrial(a, "key")],
  ["listEvents", "sr", (a) => listEvents(a, query(SecurityQuery))],
  ["sheetOf", "sr", (a) => sheetOf(a, { list: "security" })],
  ["loadSampleWithConnections", "s", (a) => loadSampleWithConnections(a).catch(past("input.invalid"))],
  ["listSources", "sr", (a) => listSources(a)],
  ["listTroubledSources", "sr", (a) => listTroubledSources(a), "Registry"],
  ["showSource", "sr", (a, w) => showSource(a, w.source)],
  ["listRuns", "sr", (a, w) => listRuns(a, w.source)],
  ["countKept", "sr", (a, w) => countKept(a, w.source)],
  ["waitingPlan", "sr", (a, w) => waitingPlan(a, w.source)],
  ["connectSource", "s", (a) => connectSource(a, FILE_SOURCE).catch(past("connection.failed"))],
  ["previewSource", "s", (a, w) => previewSource(a, w.source).catch(past("connection.failed"))],
  ["updateSource", "s", (a, w) => updateSource(a, w.source, { name: "Renamed" })],
  ["deleteSource", "s", (a, w) => deleteSource(a, w.source)],
  ["runNow", "s", (a, w) => runNow(a, w.source)],
  ["runSoon", "s", (a, w) => runSoon(a, w.source)],
  ["answerPlan", "s", (a, w) => answerPlan(a, w.source, w.plan, {}).catch(past("import.busy"))],
  ["approvePlan", "s", (a, w) => approvePlan(a, w.source, w.plan, { fingerprint: "" }).catch(past("import.busy"))],
  ["listTargets", "sr", (a) => listTargets(a)],
  ["listTroubledTargets", "sr", (a) => listTroubledTargets(a), "Doors"],
  ["showTarget", "sr", (a, w) => showTarget(a, w.target)],
  ["previewTarget", "sr", (a, w) => previewTarget(a, w.target)],
  ["listMirrored", "sr", (a, w) => listMirrored(a, w.target, 1)],
  ["listTroubledPeople", "sr", (a, w) => listTroubledPeople(a, w.target, 1)],
  ["listDeliveries", "sr", (a, w) => listDeliveries(a, w.target)],
  ["mirrorsOf", "mgpfsrt", (a, w) => mirrorsOf(a, w.zebra.id), "Doors"],
  ["holdsOn", "sr", (a, w) => holdsOn(a, { personId: w.student.id })],
  ["connectTarget", "s", (a) => connectTarget(a, { name: "Other", kind: "webhook" }).catch(past("input.invalid"))],
  ["updateTarget", "s", (a, w) => updateTarget(a, w.target, { name: "Renamed" }).catch(past("input.invalid"))],
  ["adoptGroups", "s", (a, w) => adoptGroups(a, w.target, [w.zebra.id]).catch(past("input.invalid"))],
  ["deleteTarget", "s", (a, w) => deleteTarget(a, w.target)],
  ["runTarget", "s", (a, w) => runTarget(a, w.target)],
  ["runTargetSoon", "s", (a, w) => runTargetSoon(a, w.target)],
  ["removeStrangers", "s", (a, w) => removeStrangers(a, w.target, w.zebra.id).catch(past("connection.failed"))],
  ["sendTestEvent", "s", (a, w) => sendTestEvent(a, w.target).catch(past("input.invalid"))],
  ["replayDelivery", "s", (a, w) => replayDelivery(a, w.target, w.delivery)],
  ["removeSampleData", "s", (a) => reported(removeSampleData(a, {}))],
  [
    "addPasted",
    "gpfst",
    (a, w) => reported(addPasted(a, { groupId: w.zebra.id, text: "spare@example.org", terms: {} }, {})),
  ],
  ["lookUpGroups", READERS, (a, w) => lookUpGroups(a, { ids: [w.zebra.id, w.vault.id] }), "zebra"],
  ["importFile", "gfst", (a) => reported(upload("group,email\nbio:club,student@example.org", {}, {}, a.actor))],
];

/** Calls a dialect with the caller's own token. Its answer is searched like any list. */
const through = (serve, method, route, body) => async (access, w) => {
  const token = w.tokenOf(access.actor);
  const headers = { authorization: `Bearer ${token}`, apikey: token, "content-type": "application/json" };
  const request = new Request(`http://localhost${typeof route === "string" ? route : route(w)}`, {
    method,
    headers,
    body: body && JSON.stringify(body(w)),
  });
  const response = await serve(request);
  const text = await response.text();
  expect(text).not.toContain("Something went wrong");
  return text;
};
const grouper = (resource, body) =>
  through(serveGrouper, "POST", `/grouper-ws/servicesRest/v4_0_000/${resource}`, body);
const zebraLookup = (w) => ({ idIndex: String(w.zebra.id) });
const student = { subjectIdentifier: "student@example.org" };

/** The reads of the APIs, in the same form. Their writes are the operations above. */
const DIALECT_READS = [
  ...[
    ["/people", "xsrt", "spare@"],
    ["/people?deleted", "sr", "gone@"],
    ["/people/student@example.org", READERS, '"Stu"'],
    ["/people/student@example.org/groups?effective", READERS, "zebra"],
    ["/people/member@example.org/data", "msr", "changesMade"],
    ["/people/member@example.org/sign-in", "msr", "hasPassword"],
    ["/security-events", "sr", "token.created"],
    ["/duplicates", "sr", "items"],
    ["/groups", READERS, "zebra"],
    ["/folders", "xsr", "vault"],
    [(w) => `/groups/${w.zebraUuid}/members`, READERS, "student@"],
    [(w) => `/groups/${w.zebraUuid}/members?effective`, READERS, "student@"],
    ["/grants", "gpfsrt", "student@"],
    ["/changes", READERS, "zebra"],
    [(w) => `/changes/${w.first}`, READERS, "student@"],
    [(w) => `/changes/${w.first}/records`, "sr", "spare@"],
    [(w) => `/changes/${w.changes.grant}/grants`, "gpfsrt", "student@"],
  ].map(([route, who, marker]) => [
    `Muster's own ${route}`,
    who,
    through(serveApi, "GET", (w) => `/api/muster/v1${typeof route === "string" ? route : route(w)}`),
    marker,
  ]),
  [
    "LabKey's users of a group",
    READERS,
    through(answerLabkey, "GET", (w) => `/labkey/user-getUsers.api?groupId=${w.zebra.id}`),
    "student@",
  ],
  ["LabKey's groups", READERS, through(answerLabkey, "GET", "/labkey/bio/security-listProjectGroups.api"), "zebra"],
  ...[
    ["bio/user-getUsers.api?permissions=org.labkey.api.security.permissions.AdminPermission", "fsrt", '"users"'],
    ["bio/security-getUserPerms.api?userEmail=student@example.org", "fsrt", "zebra"],
    ["bio/security-getGroupPerms.api", READERS, "zebra"],
    ["project-getContainers.api?includeSubfolders=true", "xsr", "vault"],
    ["bio/query-selectRows.api?schemaName=core&query.queryName=Users", READERS, "student@"],
    ["bio/query-selectRows.api?schemaName=core&query.queryName=Groups", READERS, "zebra"],
  ].map(([route, who, marker]) => [`LabKey's ${route}`, who, through(answerLabkey, "GET", `/labkey/${route}`), marker]),
  [
    "LabKey's table of members",
    READERS,
    through(answerLabkey, "POST", "/labkey/bio/query-selectRows.api", (w) => ({
      schemaName: "core",
      "query.queryName": "Members",
      "query.GroupId~eq": w.zebra.id,
    })),
    '"UserId":',
  ],
  ["RSpace's group", READERS, through(answerRspace, "GET", (w) => `/api/v1/groups/${w.zebra.id}`), "student@"],
  ["RSpace's search", READERS, through(answerRspace, "GET", "/api/v1/groups/search?query=ebr"), "zebra"],
  ["RSpace's users", "srt", through(answerRspace, "GET", "/api/v1/sysadmin/users?tempAccountsOnly=false"), "spare@"],
  [
    "Oracle's groups",
    READERS,
    through(answerOracle, "POST", "/interop/rest/security/v1/groups/list", () => ({ members: true })),
    "student@",
  ],
  [
    "Oracle's users",
    READERS,
    through(answerOracle, "POST", "/interop/rest/security/v1/users/list", () => ({ epmgroups: true })),
    "zebra",
  ],
  [
    "Oracle's report",
    READERS,
    through(answerOracle, "GET", "/interop/rest/security/v2/report/usergroupreport"),
    "zebra",
  ],
  [
    "Oracle's role report",
    "sr",
    through(answerOracle, "GET", "/interop/rest/security/v2/report/roleassignmentreport/user"),
    "Predefined",
  ],
  ["SCIM's groups", READERS, through(serveScim, "GET", "/scim/v2/Groups"), "zebra"],
  ["SCIM's users", READERS, through(serveScim, "GET", "/scim/v2/Users"), "zebra"],
  ["ODM's groups", READERS, through(serveOdm, "GET", "/api/v1/scim/Groups"), "zebra"],
  ["ODM's users", "srt", through(serveOdm, "GET", "/api/v1/scim/Users"), "spare@"],
  [
    "Grouper's findGroups",
    READERS,
    grouper("groups", () => ({
      WsRestFindGroupsRequest: { wsQueryFilter: { queryFilterType: "FIND_BY_GROUP_NAME_APPROXIMATE", groupName: "%" } },
    })),
    "zebra",
  ],
  [
    "Grouper's findStems",
    "fsrt",
    grouper("stems", () => ({
      WsRestFindStemsRequest: {
        wsStemQueryFilter: { stemQueryFilterType: "FIND_BY_STEM_NAME_APPROXIMATE", stemName: "%" },
      },
    })),
    "empty",
  ],
  [
    "Grouper's getMembers",
    READERS,
    grouper("groups", (w) => ({ WsRestGetMembersRequest: { wsGroupLookups: [zebraLookup(w)] } })),
    "student@",
  ],
  [
    "Grouper's hasMember",
    READERS,
    grouper("groups", (w) => ({
      WsRestHasMemberRequest: { wsGroupLookup: zebraLookup(w), subjectLookups: [student] },
    })),
    "IS_MEMBER",
  ],
  [
    "Grouper's getMemberships",
    READERS,
    grouper("memberships", (w) => ({ WsRestGetMembershipsRequest: { wsGroupLookups: [zebraLookup(w)] } })),
    "student@",
  ],
  [
    "Grouper's getGroups",
    "gpfsrt",
    grouper("subjects", () => ({ WsRestGetGroupsRequest: { subjectLookups: [student], fieldName: "optouts" } })),
    "zebra",
  ],
  [
    "Grouper's getSubjects",
    "gpxfsrt",
    grouper("subjects", () => ({ WsRestGetSubjectsRequest: { searchString: "spar" } })),
    "spare@",
  ],
  ["Grouper's audit", READERS, grouper("audits", () => ({ WsRestGetAuditEntriesRequest: {} })), "zebra"],
  [
    "Grouper's attributes",
    "gpfsrt",
    grouper("attributeAssignments", (w) => ({
      WsRestGetAttributeAssignmentsRequest: { attributeAssignType: "group", wsOwnerGroupLookups: [zebraLookup(w)] },
    })),
    "Success for",
  ],
  [
    "Grouper's acting as another",
    "sr",
    grouper("groups", (w) => ({
      WsRestGetMembersRequest: { wsGroupLookups: [zebraLookup(w)], actAsSubjectLookup: student },
    })),
    "member@",
  ],
];

function past(code) {
  return (error) => {
    if (reasonOf(error)?.code !== code) throw error;
  };
}

const reported = async (outcome) => reportOf(await outcome);

const TABLE = [
  ...WRITES.map(([type, what, who, make]) => ({
    name: `${type} ${what}`,
    who,
    async call(access, world) {
      const [first, ...more] = [make(world, access)].flat();
      const intents = [{ type, ...first }, ...more];
      const preview = await reported(submitIntents(access.actor, intents, { dryRun: true }));
      return { ...(await reported(submitIntents(access.actor, intents))), preview };
    },
  })),
  ...Object.entries(UNDOS).map(([type, who]) => ({
    name: type,
    who,
    call: (access, world) => reported(undoChange(access.actor, world.changes[type.slice(5)])),
  })),
  ...[...CALLS, ...DIALECT_READS].map(([name, who, call, marker]) => ({ name, who, call, marker })),
];

let world;
let pristine;
let restore;

beforeAll(async () => {
  world = await build();
  pristine = await everything();
  restore = await keepCopy();
});

test.each(TABLE)("$name: $who", async ({ who, call, marker }) => {
  let allowed = "";
  for (const [letter, name] of Object.entries(CALLERS)) {
    const caller =
      letter === "-" || world.tokens[letter]
        ? await callerOf(world.tokens[letter] ? `Bearer ${world.tokens[letter]}` : null, "api")
        : await actor(name);
    // Without an actor there is nothing to call with. `e2e/api.spec.ts` shows that every route and action stops there.
    if (typeof caller === "string") continue;

    const answer = await call(await loadAccess(caller), world).then(
      (value) => ({ ok: value?.status !== "refused", value }),
      (error) => (reasonOf(error) ? { ok: false, value: reasonOf(error) } : Promise.reject(error)),
    );
    const text = typeof answer.value === "string" ? answer.value : (JSON.stringify(answer.value) ?? "");
    const afterwards = await everything();
    if (!isDeepStrictEqual(afterwards, pristine)) await restore();
    if (answer.ok && (!marker || text.includes(marker))) allowed += letter;
    else expect(afterwards, `${name} was refused, and wrote`).toEqual(pristine);
    if (!answer.ok)
      expect(answer.value.code ?? answer.value.problems[0].code, name).toMatch(/^forbidden\.|\.notFound$/);
    if (SECRETS[letter]) expect(text, name).not.toMatch(SECRETS[letter]);
  }
  expect(allowed).toBe(who);
});

test("every operation is in the table", () => {
  expect([...new Set([...WRITES.map(([type]) => type), ...Object.keys(UNDOS)])].sort()).toEqual(
    Object.keys(OPERATIONS).sort(),
  );
});

test("every function that a door calls on someone's behalf is in the table", () => {
  const sources = (folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => /(?<!\.test)\.tsx?$/.test(file))
      .map((file) => ({ file, text: readFileSync(`${folder}/${file}`, "utf8") }));
  const doors = sources("app")
    .map(({ text }) => text)
    .join("\n");
  // The policy's own functions answer from the caller's rights alone, and a dialect's are doors themselves.
  const guarded = sources("lib")
    .filter(({ file }) => !/^(access.policy|doors|testing)/.test(file))
    .flatMap(({ text }) =>
      [
        ...text.matchAll(
          /export (?:async )?function (\w+)\(\s*(?:access: Access|context: ReadContext|actor: Actor|\{ actor \}: Access)/g,
        ),
      ].map(([, name]) => name),
    );
  // The first three are the write path itself, and the rest take only what a function in the table has returned.
  const covered = new Set([
    ...CALLS.map(([name]) => name),
    "submit",
    "submitIntents",
    "undoChange",
    "loadAccess",
    "parseAt",
    "readPlanPage",
  ]);
  expect(guarded.length).toBeGreaterThan(30);
  expect(guarded.filter((name) => new RegExp(`\\b${name}\\b`).test(doors) && !covered.has(name))).toEqual([]);
});
