// "Team 1" in two sections is two teams.
import { keyOf } from "@/lib/base/normalize";
import { isDue, pause } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { LIMITS } from "@/lib/files/import/limits";
import type { Grid } from "@/lib/files/import/table/grid";
import { CLASSES, DIVISIONS } from "./headers";
import { ask, has, holding, type Judged } from "./judged";

/** A name that is only a place in a series. */
const SERIAL =
  /^((team|group|table|pod|squad|pair|bench|lab|gruppe|groupe|equipe|équipe|grupo)[ _#-]*(\d{1,3}|[a-z])|\d{1,2}|[a-z]|(team )?(red|blue|green|yellow|alpha|beta|gamma)( team)?)$/;

/** Asks about a column across whose values one group's name repeats. */
export async function findNamesakeTeams(columns: Judged[], grid: Grid, lastTitle: number): Promise<void> {
  const [group, another] = holding(columns, "group");
  const dividers = columns.filter(
    ({ field, isGiven, doubt, words, profile }) =>
      (field ?? "ignore") === "ignore" &&
      !isGiven &&
      !doubt &&
      profile.filled > 0 &&
      (CLASSES.test(words) || DIVISIONS.test(words)),
  );
  if (!group || another || has(columns, "folder") || dividers.length === 0) return;
  const areTeams = group.key.startsWith("team");
  const seen = new Map(dividers.slice(0, 10).map((column) => [column, new Map<string, string>()]));
  for await (const batch of grid())
    for (const { number, cells } of batch) {
      if (isDue()) await pause();
      const written = cells[group.index]?.slice(0, 100).trim() ?? "";
      if (number <= lastTitle || written === "") continue;
      const name = keyOf(written);
      for (const [column, firsts] of seen) {
        const value = keyOf(cells[column.index]?.slice(0, 100) ?? "");
        if (
          value === "" ||
          value === keyOf(column.header) ||
          !(SERIAL.test(name) || (areTeams && CLASSES.test(column.words)))
        )
          continue;
        if (!firsts.has(name) && firsts.size < LIMITS.groups) firsts.set(name, value);
        if ((firsts.get(name) ?? value) === value) continue;
        ask(
          column,
          `has more than one ${quoted(written)}. Read it as the folder if those are different groups, or else ignore it`,
        );
        return;
      }
    }
}
