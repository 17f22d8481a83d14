// A small file, written here, in each layout that is recognised unasked.
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { groups, imported, people } from "@/lib/testing/import";
import {
  codesOf,
  errorsOf,
  exported,
  given,
  idOf,
  members,
  must,
  newPerson,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { LAYOUTS, SECTIONED_LAYOUTS } from "./table/layouts";

withSite();

const g = { group: "g" };
const GUID = "9832aad8-e4fe-496b-a604-95c6ef01ae75";
const ENTRA = "Member object ID or user principal name [memberObjectIdOrUpn] Required";

/** [layout, file, options, the memberships that it makes, how many rows it skips with a reason] */
const TABLES = [
  [
    "Microsoft Graph members",
    {
      "@odata.context": "https://graph.example.org/v1.0/$metadata#directoryObjects",
      value: [
        { "@odata.type": "#microsoft.graph.user", id: GUID, mail: "ada@example.org", accountEnabled: true },
        { "@odata.type": "#microsoft.graph.user", id: "2", mail: "bo@example.org", accountEnabled: false },
        { "@odata.type": "#microsoft.graph.group", id: "3", displayName: "Techs", mail: "techs@example.org" },
        { "@odata.type": "#microsoft.graph.servicePrincipal", id: "4", displayName: "Robot" },
      ],
    },
    g,
    ["g @Techs", "g ada"],
    2,
  ],
  [
    "Teams members",
    `UserId,User,Name,Role\n${GUID},ada@example.org,Ada Byrne,owner\n2,bo@example.org,Bo Li,guest`,
    g,
    ["g ada manager", "g bo"],
  ],
  [
    "Slack members",
    "username,email,status,billing-active,has-2fa,userid,fullname\nada,ada@example.org,Primary Owner,1,0,U1,Ada Byrne\nbo,bo@example.org,Deactivated,0,0,U2,Bo Li\nbot,,Bot,0,0,U3,Bot",
    g,
    ["g ada"],
    2,
  ],
  [
    "Canvas enrollments",
    "status,role,user_id,section_id,course_id\nactive,teacher,s1,,chem\nactive,student,s2,chem-a,chem\ninactive,student,s3,chem-a,chem",
    {},
    ["chem s1 manager", "chem-a s2"],
    1,
  ],
  [
    "Canvas gradebook",
    'Student,ID,SIS User ID,SIS Login ID,Section,Essay (4),Quiz (5)\n  Points Possible,,,,,10,1\n"Byrne, Ada",7,s1,ada@example.org,A,9,dropped\n"Student, Test",8,,0a1b,A,,',
    g,
    ["g ada"],
    2,
  ],
  [
    "Brightspace enrollments",
    "type,action,child_code,role_name,parent_code\nenrollment,,s1,Learner,chem\nenrollment,DELETE,s2,Learner,chem",
    {},
    ["chem s1"],
    1,
  ],
  [
    "Active Directory members",
    'DistinguishedName,SamAccountName,Enabled,MemberOf\n"CN=A,DC=org",ada,True,"CN=Wet\\2C dry,CN=Users,DC=org,CN=HPC,OU=G,DC=org"\n"CN=B,DC=org",bo,False,"CN=HPC,OU=G,DC=org"',
    {},
    ["HPC ada", "Wet, dry ada"],
    1,
  ],
  [
    "Active Directory members",
    "\r\ndistinguishedName : CN=Ada Byrne,OU=A very long\r\n                    unit,DC=org\r\nname              : Ada Byrne\r\nobjectClass       : user\r\nSamAccountName    : ada\r\n\r\nname              : PC\r\nobjectClass       : computer\r\n",
    g,
    ["g ada"],
    1,
  ],
  ["Unix groups", "# local\nwheel:*:0:ada,bo\nnobody:x:99:\n+:::\n", {}, ["wheel ada", "wheel bo"]],
  [
    "lldap bootstrap",
    '{"name": "idle"}\n{\n "id": "ada", "email": "ada@example.org",\n "groups": ["a}b"]\n}{"id": "bo", "email": "bo@example.org", "password": "x"}',
    {},
    ["a}b ada"],
  ],
  [
    "GitHub teams",
    "orgs:\n  org:\n    admins: [root]\n    teams:\n      secrets-store:\n        maintainers: &leads [Ada]\n        members:\n        - ada\n        - 007\n        - no\n        teams:\n          leads: {members: *leads}\n          idle:\n",
    {},
    [
      "leads Ada",
      "secrets-store 007",
      "secrets-store @idle",
      "secrets-store @leads",
      "secrets-store Ada manager",
      "secrets-store no",
    ],
  ],
  [
    "GitHub teams",
    [
      'name: Imaging\ndescription: ""\nmembers_can_create_repositories: false\nadmins:\n- root\nmembers:\n- ada\n- bo\nteams:',
      "  scopes:\n    description: All who book a `/scope`,\n      by day or night.\n    maintainers:\n    - AdaB # lead (2031)\n    members: []",
      "    teams:\n      org/scopes.v2:\n        description: |\n          The second floor\n        members:\n        - adab\n        # - X # next year",
      "        teams:\n          alumni:\n            members:\n            - left\n            privacy: secret\n",
    ].join("\n"),
    {},
    ["alumni left", "org/scopes.v2 @alumni", "org/scopes.v2 AdaB", "scopes @org/scopes.v2", "scopes AdaB manager"],
  ],
  [
    "LDIF",
    [
      "# extended LDIF\n\ndn: cn=hpc,ou=a,dc=org\nobjectClass: posixGroup\nmemberUid: ADA\nmemberUid: cy\nmember: CN=Ada B, DC=org",
      "dn: cn=hpc,ou=b,dc=org\nuniqueMember: cn=hpc,o\n u=a,dc=org\nuniqueMember: uid=bo,dc=org\nuniqueMember: uid=di,dc=org#'01'B\nuniqueMember:",
      "dn: cn=Ada B,dc=org\nuid:: YWRh\nmail: ada@example.org\njpegPhoto:< file:///photo",
      "dn: uid=bo,dc=org\nuid: bo\nnsAccountLock: TRUE\n\nsearch: 2\nresult: 0 Success\n",
    ].join("\n\n"),
    {},
    ["a:hpc ada", "a:hpc cy", "b:hpc @a:hpc", "b:hpc di"],
    1,
  ],
  [
    "Google Workspace members",
    "Group Email [Required],Member Email,Member Role,Member Type\nlab@example.org,ada@example.org,OWNER,USER\nlab@example.org,techs@example.org,,GROUP",
    {},
    ["lab@example.org @techs@example.org", "lab@example.org ada manager"],
  ],
  [
    "Google Workspace members",
    "Group Email [Required],Member Email,Member Name,Member Relation Type,Member Role,Member Type\nlab,ada@example.org,Ada Byrne,DIRECT,MEMBER,USER\nlab,bo@example.org,Bo Li,INDIRECT,MEMBER,USER",
    {},
    ["lab ada"],
    1,
  ],
  [
    "Google Groups export",
    "Members for group Optics\nEmail address,Nickname,Group status,Email status,Join year\nada@example.org,Ada,owner,,2020\nbo@example.org,,banned,,2020\ncy@example.org,,invited,,2020",
    {},
    ["Optics ada manager"],
    2,
  ],
  [
    "GAM group members",
    "group,type,role,id,status,email,level,subgroup\nlab,USER,MANAGER,123456789012345678901,ACTIVE,ada@example.org,0,\nlab,CUSTOMER,MEMBER,C01,,,0,\nlab,USER,MEMBER,2,,bo@example.org,1,inner\nlab,GROUP,MEMBER,3,,inner,0,",
    {},
    ["lab @inner", "lab ada manager"],
    2,
  ],
  [
    "Muster member list",
    "group,email,username,first_name,last_name,member_group,role,starts,ends,via,since,added_by,reason\ng,ada@example.org,,Ada,Byrne,,member,,,Direct,2020-01-02,bo@example.org,Left the other lab",
    {},
    ["g ada"],
  ],
  ["Entra member template", `version:v1.0\n${ENTRA}\nExample: ${GUID}\nada@example.org`, g, ["g ada"], 1],
  ["Entra member template", `version:v1.0,\n${ENTRA}\nada@example.org`, g, ["g ada"]],
  ["Entra member template", `${ENTRA}\nExample: ${GUID}\nada@example.org`, g, ["g ada"], 1],
  ["Entra member template", `${ENTRA}\nada@example.org`, g, ["g ada"]],
  [
    "Entra member download",
    "id,userPrincipalName,displayName,objectType,userType,isUser\n1,ada@example.org,Ada Byrne,user,Member,True\n2,bo_example.org#EXT#@t.example.org,Bo Li,user,Guest,True\n3,,Techs,group,,False\n4,,Laptop,device,,False",
    g,
    ["g @Techs", "g ada", "g bo_example.org#EXT#@t.example.org"],
    1,
  ],
  [
    "Active Directory members",
    iconv.encode(
      '#TYPE Selected.Microsoft.ActiveDirectory.Management.ADPrincipal\r\n"distinguishedName";"name";"objectClass";"SamAccountName"\r\n"CN=Ada,DC=example,DC=org";"Ada Byrne";"user";"abyrne"\r\n"CN=T,DC=org";"Techs";"group";"techs"\r\n"CN=P,DC=org";"PC1";"computer";"PC1$"\r\n',
      "utf-16le",
      { addBOM: true },
    ),
    g,
    ["g @techs", "g abyrne"],
    1,
  ],
  [
    "Okta users",
    "login,firstName,lastName,email,secondEmail,managerId,manager\nab@login.example.org,Ada,Byrne,ada@example.org,x@example.org,7,boss@example.org",
    g,
    ["g ada"],
  ],
  [
    "Canvas groups",
    'name,canvas_user_id,user_id,login_id,sections,group_name,canvas_group_id,group_id\n"Byrne, Ada",1,s01,ada@example.org,A,Team 1,9,\n"Li, Bo",2,s02,,A,,9,t2\n"Ng, Cy",3,,,A,Team 1,,\n"Oz, Di",4,s04,di,A,,,',
    {},
    ["Team 1 3", "Team 1 ada", "t2 s02"],
  ],
  [
    "Moodle users",
    "username,firstname,lastname,email,password,deleted,cohort1,course1,role1,group1,course2,group2,enrolstatus2\nada,Ada,Byrne,ada@example.org,hunter22,0,y1,bio101,student,A,chem,A,1\nbo,Bo,Li,bo@example.org,x,1,y1,,,,,,",
    {},
    ["bio101:A ada", "y1 ada"],
    1,
  ],
  ["Moodle cohorts", "name:idnumber:description\nYear one:y1:First years", {}, []],
  ["Moodle groups", "groupname,coursename,description,enrolmentkey\nCells&#44 tissues,bio101,Wet,hunter22", {}, []],
  [
    "Blackboard groups",
    "Group Code*,Title*,Description,Group Set,Self Enroll\ngc_1,Team,<p>One</p>,Labs,N",
    {},
    ["Labs @gc_1"],
  ],
  [
    "Blackboard members",
    "Group Code,User Name,Student Id,First Name,Last Name\ngc_1,abyrne,001,Ada,Byrne",
    {},
    ["gc_1 abyrne"],
  ],
  [
    "Grouper members",
    "sourceId,entityId,name,memberId,success,errorMessage\nldap,abyrne,Ada Byrne,m1,T,\ng:gsa,7c1f0a,bio:techs,m2,T,\nldap,gone,,m3,F,Not found",
    g,
    ["g @bio:techs", "g abyrne"],
    1,
  ],
  [
    "Yoda groups",
    "category,subcategory,groupname,manager,member,member:bob,viewer,expiration_date\nsci,bio,corals,ada@example.org,bo@example.org,cy@example.org,,2090-01-01",
    {},
    [
      "sci:bio:corals ada manager 2090-01-02T00:00",
      "sci:bio:corals bo 2090-01-02T00:00",
      "sci:bio:corals cy 2090-01-02T00:00",
    ],
  ],
  [
    "Oracle EPM user group report",
    '"User Login","First Name","Last Name","Email","Direct","Group"\n"mina","Mina","Ok","mina@example.org","Yes","Optics"\n"mina","Mina","Ok","mina@example.org","No","Imaging"',
    {},
    ["Optics mina"],
    1,
  ],
  ["Oracle EPM assignments", '"User Login","Group"\n"mina","Optics"', {}, ["Optics mina"]],
  ["Oracle EPM assignments", "User Login\nmina\ntove", g, ["g mina", "g tove"]],
  [
    "Oracle EPM Groups.csv",
    '#group\nid,provider,name,description,internalid\nImaging,Native Directory,Imaging,"Scopes, cameras",\nOptics,Native Directory,Optics, ,,\n\n#group_children (of imaging)\nid,group_id,group_provider,user_id,user_provider\nimaging,Optics,Native Directory,,\nImaging,,,mina,Native Directory,',
    {},
    ["Imaging @Optics", "Imaging mina"],
  ],
  [
    "RSpace batch registration",
    '## a comment\r#Users\rMina,Okafor,mina@example.org,ROLE_PI,mokafor,"pass-41\rTove,Lind,tove@example.org,,tlind,\r#Groups\rOkafor Lab, mokafor, tlind\r#Communities\rLife, Okafor Lab\r#Community Admins\rLife, tlind',
    {},
    ["Life:Okafor Lab mina pi", "Life:Okafor Lab tove"],
  ],
  [
    "Sympa dump",
    "date 1500000000\nemail ada@example.org\ngecos Byrne, Ada\n\nemail bo@example.org\nincluded 1\n",
    g,
    ["g ada"],
    1,
  ],
  [
    "List of addresses",
    "# the list\nada@example.org\n\nBo Li <bo@example.org>\ncy@example.org (Cy Ng)\ndi@example.org Di Oz",
    g,
    ["g ada", "g bo", "g cy", "g di"],
  ],
  [
    "List of addresses",
    `Byrne, Ada <ada@example.org>; Bo Li (Physics) <bo@example.org>; 'Cy' <cy@example.org>; "Oz, Di" <di@example.org>;`,
    g,
    ["g ada", "g bo", "g cy", "g di"],
  ],
];

test.each(TABLES)("%s", async (layout, file, options, expected, skipped = 0) => {
  const { parsed, problems } = await upload(file, options, { dryRun: true });
  expect(parsed.about.layout).toBe(layout);
  expect(problems.filter(({ code }) => code === "row.skipped")).toHaveLength(skipped);
  expect(await imported(file, options)).toEqual(expected);
  expect((await upload(file, options)).changeId).toBeNull();
});

test("every layout has a file above", () => {
  expect(
    [...LAYOUTS, ...SECTIONED_LAYOUTS]
      .map(({ name }) => name)
      .filter((name) => !TABLES.some(([layout]) => layout === name)),
  ).toEqual([]);
});

test("the files of groups alone make their groups", async () => {
  for (const [layout, file] of TABLES) if (/^Moodle (cohorts|groups)/.test(layout)) await imported(file);
  await imported("Group Name,Description\nOptics,Lenses");
  expect(await groups()).toMatchObject([
    { path: "bio101:Cells, tissues", description: "Wet" },
    { path: "Optics", description: "Lenses" },
    { path: "y1", displayName: "Year one" },
  ]);
});

test("an opaque id finds the person who has it as their external id, and a Sympa dump's name gives the role", async () => {
  await must(root, newPerson("ada", { externalId: GUID }));
  expect(await imported(`${ENTRA}\n${GUID}`, g)).toEqual(["g ada"]);
  expect(await imported("email ada@example.org\n", g, "owner.dump")).toEqual(["g ada manager"]);
});

test("a LabKey bulk update sets the mode, reads curly quotes and missing commas with a notice, and checks ids", async () => {
  await given({ techs: ["cy"] });
  const body = `{ ‘groupName’: ‘Lab A’, ‘editOperation’: ‘add’, ‘createGroup’: ‘true’, ‘members’: [\n{‘email’ : ‘ada@example.org’, ‘lastName’:’O’Hara’}\n{‘groupId’ : ${await idOf("techs")}}, {‘groupId’: ${await idOf("cy")}} ] }`;
  expect(codesOf(await upload(body, {}, { skipInvalid: true }))).toEqual(["file.notice", "member.notFound"]);
  expect([await members("lab a"), (await people())[0].lastName]).toEqual([["@techs", "ada"], "O’Hara"]);
  const removal = { groupName: "Lab A", method: "delete", members: [{ email: "ada@example.org" }] };
  expect(codesOf(await upload(removal, { mode: "add" }))).toEqual(["file.modeConflict"]);
  expect((await upload(removal)).summary.membersRemoved).toBe(1);
});

test("RSpace's user and group bodies", async () => {
  await imported({
    username: "mokafor",
    email: "mina@example.org",
    firstName: "Mina",
    lastName: "Okafor",
    role: "ROLE_PI",
    password: "hunter22",
  });
  expect(
    await imported({
      name: "Lab",
      members: [
        { username: "mokafor", roleInGroup: "PI" },
        { username: "tlind", roleInGroup: "RS_LAB_ADMIN" },
      ],
    }),
  ).toEqual(["Lab mina pi", "Lab tlind manager"]);
});

test("Oracle's add groups", async () => {
  expect(
    await imported({
      groups: [
        { groupname: "Optics" },
        {
          groupname: "Imaging",
          description: "Scopes",
          members: { users: [{ userlogin: "mina" }], groups: [{ groupname: "Optics" }] },
        },
      ],
    }),
  ).toEqual(["Imaging @Optics", "Imaging mina"]);
});

test("Grouper's group save, with a composite", async () => {
  const detail = {
    typeNames: "t",
    attributeNames: ["k"],
    attributeValues: ["v"],
    hasComposite: "T",
    compositeType: "complement",
    leftGroup: { name: "s:a" },
    rightGroup: { name: "s:b" },
  };
  await imported({
    WsRestGroupSaveRequest: {
      wsGroupToSaves: [
        { wsGroup: { name: "s:a", typeOfGroup: "role" } },
        { wsGroup: { name: "s:b" } },
        { wsGroupLookup: { groupName: "s:c" }, wsGroup: { name: "s:c", displayExtension: "See", detail } },
      ],
    },
  });
  expect(await groups()).toMatchObject([
    { kind: "role" },
    {},
    {
      displayName: "See",
      types: ["t"],
      attributes: { k: "v" },
      composite: { operator: "complement", left: "s:a", right: "s:b" },
    },
  ]);
});

test("a SCIM list joins members by id, a later group finds them again, and one page cannot drive a replace", async () => {
  const user = {
    id: "u1",
    userName: "abyrne",
    name: { givenName: "Ada" },
    emails: [{ value: "x@example.org" }, { value: "ada@example.org", primary: true }],
  };
  const list = {
    totalResults: 9,
    Resources: [
      { id: "g1", displayName: "Optics", members: [{ value: "u1" }, { value: "g2" }] },
      user,
      { id: "g2", displayName: "Techs" },
    ],
  };
  expect(await imported(list)).toEqual(["Optics @Techs", "Optics ada"]);
  expect(codesOf(await upload(list, { mode: "replace" }))).toEqual(["file.partial"]);
  const group = (value) => ({
    schemas: ["urn:ietf:params:scim:schemas:core:2.0:Group"],
    displayName: "Techs",
    members: [{ value, display: "Ada" }],
  });
  expect(await imported(group("u1"))).toContain("Techs ada");
  expect(errorsOf(await upload(group("u9")))).toMatchObject([{ code: "person.notFound" }]);
});

test("a Keycloak realm keeps its tree, and one without users cannot drive a replace", async () => {
  const tree = [{ name: "lab", subGroups: [{ name: "a/b", attributes: { room: ["1"] }, subGroups: [] }] }];
  const users = [
    {
      username: "abyrne",
      email: "ada@example.org",
      enabled: true,
      groups: ["/lab/a/b"],
      credentials: [{ value: "hunter22" }],
    },
  ];
  expect(await imported({ realm: "r", groups: tree, users })).toEqual(["lab @lab:a/b", "lab:a/b ada"]);
  expect(await exported()).not.toContain("hunter22");
  expect(codesOf(await upload({ realm: "r", groups: tree }, { mode: "replace" }))).toEqual(["file.partial"]);
});
