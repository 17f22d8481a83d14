import { expect } from "vitest";
import { errorsOf, exported, upload } from "./site";

/** The whole directory's memberships, as "group member role ends", sorted. */
export async function directory() {
  const { memberships } = JSON.parse(await exported());
  const words = ({ group, person, memberGroup, role, ends }) => [
    group,
    person?.replace("@example.org", "") ?? `@${memberGroup}`,
    role !== "member" && role,
    ends?.slice(0, 16),
  ];
  return memberships.map((each) => words(each).filter(Boolean).join(" ")).sort();
}

/** Imports a file that must have no error, and returns the directory. */
export async function imported(content, options = {}, name = undefined) {
  expect(errorsOf(await upload(content, options, {}, undefined, name))).toEqual([]);
  return directory();
}

export const people = async () => JSON.parse(await exported()).people;
export const groups = async () => JSON.parse(await exported()).groups;
