import { BOM, csvLine } from "@/lib/base/spreadsheet";
import { CSV_COLUMNS } from "@/lib/files/export/csv";

const ROWS = {
  memberships: [
    CSV_COLUMNS,
    ["biology:ng-lab", "ada@example.org", "", "Ada", "Byrne", "", "pi", "", ""],
    ["biology:ng-lab", "bo@example.org", "", "Bo", "Li", "", "member", "", "2031-06-30"],
    ["biology:all", "", "", "", "", "biology:ng-lab", "member", "", ""],
  ],
  people: [
    ["email", "first_name", "last_name", "groups"],
    ["ada@example.org", "Ada", "Byrne", "microscope-users; hpc-users"],
    ["bo@example.org", "Bo", "Li", "hpc-users"],
  ],
  groups: [
    ["group", "description", "managers", "members"],
    ["journal-club", "Meets on Fridays", "ada@example.org", "bo@example.org; cy@example.org"],
  ],
};

export function templateCsv(name: string): string | undefined {
  const rows = Object.entries(ROWS).find(([key]) => key === name)?.[1];
  return rows && BOM + rows.map(csvLine).join("");
}
