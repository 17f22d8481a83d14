// The fictional Larchmere Institute, as a few changes that between them use most of the model.

import { fold, keyOf } from "@/lib/base/normalize";
import type { Attribute } from "@/lib/model/attribute";
import type { Terms } from "@/lib/model/fields/membership";
import { splitPath } from "@/lib/model/folder";
import type { Operator } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { Intent, IntentOf } from "@/lib/model/intents/intent";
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

const day = (fromToday: number): string => new Date(Date.now() + fromToday * 86_400_000).toISOString().slice(0, 10);

const group = (path: string, displayName: string, description: string, fields: GroupFields = {}): Intent => ({
  type: "group.ensure",
  group: { path },
  fields: { displayName, description, ...fields },
});
const join = (path: string, { email }: SamplePerson, terms: Terms = {}): Intent => ({
  type: "member.add",
  group: { path },
  member: { email },
  ...terms,
  promote: true,
});
const nest = (path: string, child: string): Intent => ({
  type: "member.add",
  group: { path },
  member: { path: child },
});
const compose = (path: string, left: string, operator: Operator, right: string): Intent => ({
  type: "group.compose",
  group: { path },
  rule: { operator, left: { path: left }, right: { path: right } },
});
const folder = (path: string, displayName: string): Intent => ({
  type: "folder.ensure",
  path,
  fields: { displayName },
});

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

const SAMPLE_ATTRIBUTES: IntentOf<"attribute.define">[] = [
  { type: "attribute.define", name: "department", fields: { type: "text" } },
  { type: "attribute.define", name: "affiliation", fields: { type: "list", choices: ["faculty", "staff", "student"] } },
];

/** Each list of intents is one change, so that History has something to show. It leaves the site's own attributes alone. */
export function instituteChanges(defined: Attribute[]): Intent[][] {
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
        attributes: {
          building: ["North Wing", "Old Mill", "Glasshouse"][lab % 3] ?? "",
          costCentre: `LM-${410 + lab}`,
        },
      }),
      nest(`${splitPath(path).folderPath}:all`, path),
      join(path, pi, { role: "pi" }),
      join(path, manager, { role: "manager" }),
      ...staff.map((person) => join(path, person)),
      ...students.map((person, index) =>
        join(path, person, {
          ends: day(index === 0 && lab % 3 === 0 ? 5 + lab : index === 1 && lab % 4 === 0 ? -20 : 200 + index * 120),
        }),
      ),
      ...[pi, manager, ...staff].map((person) => join("institute:staff", person)),
      ...students.map((person) => join("institute:students", person)),
    ]),
  ];

  const facilities = [
    folder("facilities", "Facilities"),
    folder("facilities:imaging", "Imaging"),
    folder("facilities:computing", "Computing"),
    group("facilities:imaging:laser-trained", "Laser safety trained", "Passed the laser safety course", {
      types: ["training"],
    }),
    group(
      "facilities:imaging:confocal-applicants",
      "Confocal applicants",
      "Labs that have asked for time on the confocal microscope",
    ),
    group("facilities:imaging:confocal-users", "Confocal users", "May book the confocal microscope"),
    ...every(3).map((person) => join("facilities:imaging:laser-trained", person)),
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
  return [
    founding,
    facilities,
    [
      group("facilities:cold-room", "Cold room keys", "Holders of a key, for as long as they are on the staff"),
      ...every(16).map((person) => join("facilities:cold-room", person)),
    ],
    [{ type: "group.require", group: { path: "facilities:cold-room" }, required: [{ path: "institute:staff" }] }],
    [
      group(club, "Reading group", "Fridays at noon; anyone may join"),
      join(club, host, { role: "manager" }),
      ...every(19, 5).map((person) => join(club, person)),
      ...(["optin", "optout"] as const).map(
        (privilege): Intent => ({ type: "grant.give", on: { group: { path: club } }, holder: "everyone", privilege }),
      ),
    ],
    [{ type: "group.update", group: { path: club }, fields: { name: "journal-club", displayName: "Journal club" } }],
    [join(all[0]?.path ?? "", visitor, { starts: day(14), ends: day(104) })],
    [{ type: "person.update", person: { email: leaver.email }, fields: { active: false } }],
    // Someone whom the staff list knows by a new address, and someone who is here twice.
    [
      {
        type: "person.update",
        person: { email: mover.email },
        fields: { email: mover.email.replace(/(?<=^.)[^.]*/, "") },
      },
    ],
    [{ type: "person.create", fields: twin }, join("facilities:imaging:laser-trained", twin)],
  ];
}

/** The journal club's manager puts a lab in it that they may read but do not run, so that there is a borrowed use to see. */
export function borrowingChange(): { login: string; allowed: Intent; used: Intent } {
  const [own, other] = labs();
  const [login, path] = [own?.manager.email ?? "", other?.path ?? ""];
  return {
    login,
    allowed: { type: "grant.give", on: { group: { path } }, holder: { email: login }, privilege: "read" },
    used: nest("institute:journal-club", path),
  };
}
