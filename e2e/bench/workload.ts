const FIRST = ["Ada", "Bo", "Chidi", "Dara", "Farah", "Goran", "Hana", "Jonas", "Kiri", "Lars", "Mina"];

/**
 * W at scale 1: 100,000 memberships of 20,000 people in 2,000 groups, the first of which holds half the people. Each
 * further `part` has people and groups of its own, but for that first group.
 */
export function workload(scale, part = 0) {
  const people = Array.from({ length: 20_000 * scale }, (_, place) => {
    const index = place + part * 20_000 * scale;
    // Names in no order, as real ones are.
    const last = `Name${((index * 2_654_435_761) % 2 ** 32).toString(36)}`;
    return { email: `${last.toLowerCase()}.${index}@example.org`, first: FIRST[index % FIRST.length], last };
  });
  const groups = Array.from({ length: 2000 * scale }, (_, index) => `group-${index && index + part * 2000 * scale}`);
  const members = groups.map(() => []);
  for (let person = 0; person < people.length; person += 2) members[0].push(person);
  const rest = 90_000 * scale;
  for (let row = 0; row < rest; row++)
    members[1 + Math.floor((row * (groups.length - 1)) / rest)].push((row * 7919) % people.length);
  return { people, groups, members };
}

export function csvOf({ people, groups, members }) {
  const lines = members.flatMap((list, group) =>
    list.map((person) => `${groups[group]},${people[person].email},${people[person].first},${people[person].last}`),
  );
  return Buffer.from(`group,email,first_name,last_name\n${lines.join("\n")}\n`);
}
