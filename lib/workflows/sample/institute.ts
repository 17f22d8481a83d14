// The fictional Larchmere Institute, as a few changes that between them use most of the model.

import { fold, keyOf } from "@/lib/base/normalize";
import type { Attribute } from "@/lib/model/attribute";
import { splitPath } from "@/lib/model/folder";
import type { RequestKind } from "@/lib/model/inbox";
import type { Intent, IntentOf } from "@/lib/model/intents/intent";
import { compose, day, folder, giveUsername, group, join, nest, onHosts } from "./intents";
import { type SamplePerson, samplePerson } from "./people";

const DEPARTMENTS = [
  {
    name: "biology",
    title: "Biology",
    topics: ["Cell division", "Plant immunity", "Gut microbiomes", "Coral genomics", "Stem cell niches"],
  },
  {
    name: "chemistry",
    title: "Chemistry",
    topics: ["Green catalysis", "Battery materials", "Protein folding", "Atmospheric aerosols"],
  },
  {
    name: "physics",
    title: "Physics",
    topics: ["Quantum optics", "Soft matter", "Detector design", "Plasma turbulence"],
  },
  {
    name: "neuroscience",
    title: "Neuroscience",
    topics: ["Sleep and memory", "Motor circuits", "Retinal coding", "Birdsong learning", "Pain pathways"],
  },
];

type Lab = {
  path: string;
  topic: string;
  pi: SamplePerson;
  manager: SamplePerson;
  staff: SamplePerson[];
  students: SamplePerson[];
};

function labs(): Lab[] {
  let next = 0;
  const take = (count: number): SamplePerson[] => Array.from({ length: count }, () => samplePerson(next++));
  const all = DEPARTMENTS.flatMap(({ name, topics }) =>
    topics.map((topic) => ({ name, topic, pi: samplePerson(next++) })),
  );
  return all.map(({ name, topic, pi }, index) => ({
    path: `${name}:${fold(pi.lastName).replace("'", "")}-lab`,
    topic,
    pi,
    manager: samplePerson(next++),
    staff: take(3 + ((index * 5) % 7)),
    students: take(4 + ((index * 7) % 9)),
  }));
}

/** A few are about to end, and a few have just ended. */
const lastDayOf = (lab: number, student: number): string =>
  day(student === 0 && lab % 3 === 0 ? 5 + lab : student === 1 && lab % 4 === 0 ? -20 : 200 + student * 120);

const REASONS = ["Doctoral project", "Master’s thesis", "Joined after a rotation"];

/** The latecomers, more of them lately, each added by their PI. Every third had a rotation in the next lab first. */
function arrivals(all: Lab[]): SampleChange[] {
  return all.flatMap(({ path, pi, students }, lab) =>
    students.slice(-LATECOMERS).flatMap((person, late): SampleChange[] => {
      const turn = late * all.length + ((lab * 7) % all.length);
      const daysAgo = 4 + Math.round(280 * (turn / (LATECOMERS * all.length)) ** 1.7);
      const terms = {
        ends: lastDayOf(lab, students.length - LATECOMERS + late),
        reason: REASONS[turn % REASONS.length],
      };
      const joins = { daysAgo, by: pi.email, intents: [join(path, person, terms)] };
      const host = all[(lab + 1) % all.length];
      if (!host || turn % 3 !== 2) return [joins];
      const by = host.manager.email;
      const leaves: Intent = { type: "member.remove", group: { path: host.path }, member: { email: person.email } };
      return [
        { daysAgo: daysAgo + 60, by, intents: [join(host.path, person, { reason: "Rotation" })] },
        { daysAgo: daysAgo + 1, by, intents: [leaves] },
        joins,
      ];
    }),
  );
}

const SAMPLE_ATTRIBUTES: IntentOf<"attribute.define">[] = [
  { type: "attribute.define", name: "department", fields: { type: "text" } },
  { type: "attribute.define", name: "affiliation", fields: { type: "list", choices: ["faculty", "staff", "student"] } },
];

/** `by` is the login of whoever makes it, if that is not the one who loads the sample. */
export type SampleChange = { daysAgo: number; intents: Intent[]; by?: string };

/** How many of each lab's students come to it in the course of the year. */
const LATECOMERS = 2;

const BIOLOGY_STAFF = group("biology:staff", "Biology staff", "Kept by a rule on people’s attributes", {
  filter: 'department eq "Biology" and affiliation eq "staff"',
});

/** A year of changes, the earliest first. It leaves the site's own attributes alone. */
export function instituteChanges(defined: Attribute[]): SampleChange[] {
  const isFree = (name: string): boolean => !defined.some((attribute) => keyOf(attribute.name) === name);
  const all = labs();
  const everyone = all.flatMap(({ pi, manager, staff, students }) => [pi, manager, ...staff, ...students]);
  const every = (step: number, offset = 0): SamplePerson[] => everyone.filter((_, index) => index % step === offset);
  const [host = samplePerson(0), visitor = samplePerson(1), leaver = samplePerson(2)] = [
    everyone[1],
    everyone[40],
    everyone[77],
  ];

  const founding = [
    ...SAMPLE_ATTRIBUTES.filter(({ name }) => isFree(name)),
    ...all.flatMap(({ path, pi, manager, staff, students }) => {
      const department = DEPARTMENTS.find(({ name }) => name === splitPath(path).folderPath)?.title ?? "";
      const ensure =
        (affiliation: string[]) =>
        (person: SamplePerson): Intent => ({
          type: "person.ensure",
          fields: {
            ...person,
            externalId: `LM${1001 + everyone.indexOf(person)}`,
            attributes: Object.fromEntries(
              Object.entries({ department, affiliation }).filter(([name]) => isFree(name)),
            ),
          },
        });
      return [
        ...[pi].map(ensure(["faculty", "staff"])),
        ...[manager, ...staff].map(ensure(["staff"])),
        ...students.map(ensure(["student"])),
      ];
    }),
    folder("institute", "Larchmere Institute"),
    group("institute:staff", "Staff", "Everyone on the institute’s payroll"),
    group("institute:students", "Students", "Doctoral and master’s students"),
    group("institute:researchers", "All researchers", "Everyone in any department"),
    ...DEPARTMENTS.flatMap(({ name, title }) => [
      folder(name, title),
      group(`${name}:all`, `${title}, everyone`, `All the labs of ${title}`),
      nest("institute:researchers", `${name}:all`),
    ]),
    ...all.flatMap(({ path, topic, pi, manager, staff, students }, lab) => [
      group(path, `${pi.lastName} Lab`, topic, {
        kind: "lab",
        membershipMonths: lab === 0 ? 12 : null,
        attributes: {
          building: ["North Wing", "Old Mill", "Glasshouse"][lab % 3] ?? "",
          costCentre: `LM-${410 + lab}`,
        },
      }),
      nest(`${splitPath(path).folderPath}:all`, path),
      join(path, pi, { role: "pi" }),
      join(path, manager, { role: "manager" }),
      ...staff.map((person) => join(path, person)),
      ...students.slice(0, -LATECOMERS).map((person, index) => join(path, person, { ends: lastDayOf(lab, index) })),
      ...[pi, manager, ...staff].map((person) => join("institute:staff", person)),
      ...students.map((person) => join("institute:students", person)),
    ]),
    ...(isFree("department") && isFree("affiliation") ? [BIOLOGY_STAFF] : []),
  ];

  const facilities = [
    folder("facilities", "Facilities"),
    folder("facilities:imaging", "Imaging"),
    folder("facilities:computing", "Computing"),
    group("facilities:imaging:laser-trained", "Laser safety trained", "Passed the laser safety course", {
      types: ["training"],
      membershipMonths: 24,
    }),
    group(
      "facilities:imaging:confocal-applicants",
      "Confocal applicants",
      "Labs that have asked for time on the confocal microscope",
    ),
    group("facilities:imaging:confocal-users", "Confocal users", "May book the confocal microscope"),
    ...every(3).map((person) => join("facilities:imaging:laser-trained", person)),
    ...["facilities:imaging:laser-trained", all[0]?.path ?? ""].map(
      (path): Intent => ({ type: "grant.give", on: { group: { path } }, holder: "everyone", privilege: "request" }),
    ),
    ...all.slice(0, 3).map(({ path }) => nest("facilities:imaging:confocal-applicants", path)),
    compose(
      "facilities:imaging:confocal-users",
      "facilities:imaging:confocal-applicants",
      "intersection",
      "facilities:imaging:laser-trained",
    ),
    group("facilities:computing:hpc-suspended", "Cluster: suspended", "Over quota, until they have tidied up"),
    group("facilities:computing:hpc-users", "Cluster users", "May sign in to the compute cluster"),
    group("facilities:computing:hpc-operators", "Cluster operators", "May drain and restart nodes", { kind: "role" }),
    group("facilities:computing:backup-agent", "Nightly backup agent", "The service that copies lab data off site", {
      kind: "entity",
    }),
    ...every(70, 4).map((person) => join("facilities:computing:hpc-suspended", person, { ends: day(45) })),
    ...every(90, 2).map((person) => join("facilities:computing:hpc-operators", person)),
    nest("facilities:computing:hpc-operators", "facilities:computing:backup-agent"),
    compose(
      "facilities:computing:hpc-users",
      "institute:researchers",
      "complement",
      "facilities:computing:hpc-suspended",
    ),
    group("institute:newsletter", "Newsletter", "Receives the weekly newsletter"),
    compose("institute:newsletter", "institute:staff", "union", "institute:students"),
    {
      type: "grant.give",
      on: { folder: { path: "facilities" } },
      holder: { path: "facilities:computing:hpc-operators" },
      privilege: "read",
    } as const,
  ];

  const [mover = samplePerson(3), twice = samplePerson(4)] = [everyone[130], everyone[101]];
  const twin = { ...twice, email: twice.email.replace("@", "@students.") };
  const club = "institute:reading-group";
  const [own, other] = all;
  const postdoc = samplePerson(everyone.length + 40);
  const changes: SampleChange[] = [
    { daysAgo: 370, intents: founding },
    { daysAgo: 350, intents: facilities },
    {
      daysAgo: 300,
      intents: [
        { type: "person.create", fields: postdoc },
        ...[own?.path ?? "", "institute:staff", "facilities:imaging:laser-trained"].map((path) =>
          join(path, postdoc, { reason: "Visiting postdoc" }),
        ),
      ],
    },
    {
      daysAgo: 280,
      intents: [
        group("facilities:cold-room", "Cold room keys", "Holders of a key, for as long as they are on the staff"),
        ...every(16).map((person) => join("facilities:cold-room", person)),
      ],
    },
    {
      daysAgo: 279,
      intents: [
        { type: "group.require", group: { path: "facilities:cold-room" }, required: [{ path: "institute:staff" }] },
      ],
    },
    {
      daysAgo: 240,
      intents: [
        group(club, "Reading group", "Fridays at noon; anyone may join"),
        join(club, host, { role: "manager" }),
        ...every(19, 5).map((person) => join(club, person)),
        ...(["optin", "optout"] as const).map(
          (privilege): Intent => ({ type: "grant.give", on: { group: { path: club } }, holder: "everyone", privilege }),
        ),
      ],
    },
    {
      daysAgo: 150,
      intents: [
        { type: "group.update", group: { path: club }, fields: { name: "journal-club", displayName: "Journal club" } },
      ],
    },
    // The cluster's operators, and a lab in which one student still needs a username.
    {
      daysAgo: 120,
      intents: [
        ...[
          ...(other ? [other.pi, other.manager, ...other.staff, ...other.students.slice(1)] : []),
          ...every(90, 2),
        ].map(giveUsername),
        onHosts("facilities:computing:hpc-operators"),
        onHosts(other?.path ?? ""),
      ],
    },
    { daysAgo: 58, intents: [{ type: "person.offboard", person: { email: postdoc.email } }] },
    { daysAgo: 40, intents: [{ type: "person.update", person: { email: leaver.email }, fields: { active: false } }] },
    // Someone whom the staff list knows by a new address, and someone who is here twice.
    {
      daysAgo: 3,
      intents: [
        {
          type: "person.update",
          person: { email: mover.email },
          fields: { email: mover.email.replace(/(?<=^.)[^.]*/, "") },
        },
      ],
    },
    { daysAgo: 9, intents: [{ type: "person.create", fields: twin }, join("facilities:imaging:laser-trained", twin)] },
    {
      daysAgo: 2,
      intents: [join(own?.path ?? "", visitor, { starts: day(14), ends: day(104), reason: "Spring visit" })],
    },
    // The journal club's manager puts a lab in it that they may read but do not run, so that there is a borrowed use to see.
    {
      daysAgo: 2,
      intents: [
        {
          type: "grant.give",
          on: { group: { path: other?.path ?? "" } },
          holder: { email: own?.manager.email ?? "" },
          privilege: "read",
        },
      ],
    },
    { daysAgo: 1, by: own?.manager.email, intents: [nest("institute:journal-club", other?.path ?? "")] },
    ...arrivals(all),
  ];
  return changes.sort((a, b) => b.daysAgo - a.daysAgo);
}

export type SampleInbox = {
  requests: { path?: string; kind: RequestKind; email?: string; reason: string }[];
  /** `dueIn` is in days. */
  reviews: { path?: string; dueIn: number }[];
};

/** For the first lab's PI, and from groups without a manager, for whoever loads the sample. */
export function instituteInbox(): SampleInbox {
  const [own, other] = labs();
  return {
    requests: [
      {
        path: "facilities:imaging:laser-trained",
        kind: "join",
        email: own?.manager.email,
        reason: "I passed the course on Tuesday.",
      },
      {
        path: own?.path,
        kind: "join",
        email: other?.students[2]?.email,
        reason: "My rotation with you starts next month.",
      },
      { path: own?.path, kind: "renew", email: own?.students[0]?.email, reason: "My defence has moved to the spring." },
    ],
    reviews: [
      { path: "facilities:computing:hpc-operators", dueIn: 3 },
      { path: own?.path, dueIn: 3 },
      { path: other?.path, dueIn: -2 },
    ],
  };
}
