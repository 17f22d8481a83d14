// What each list can be narrowed by, in the words that its chips and its printed page use.
import { showDay } from "@/lib/base/dates";
import { ROLE_LABELS } from "./membership";

/** `name` is its parameter in the address. With `orDay`, a day may be given in place of a choice. */
export type Filter = { name: string; label: string; choices: Record<string, string>; orDay?: string };

export const ENDS_WITHIN = {
  month: "This month",
  30: "In the next 30 days",
  90: "In the next 90 days",
  365: "Within a year",
};

export const ENDS_FILTER = { name: "ends", label: "Ends", choices: ENDS_WITHIN, orDay: "By" } satisfies Filter;
export const MEMBER_ENDS_FILTER = { ...ENDS_FILTER, choices: { ...ENDS_WITHIN, never: "Never" } } satisfies Filter;
export const ROLE_FILTER = { name: "role", label: "Role", choices: ROLE_LABELS } satisfies Filter;

export const KIND_FILTER = {
  name: "kind",
  label: "Kind",
  choices: { group: "Groups", lab: "Labs", role: "Roles", entity: "Service identities", needsPi: "Labs without a PI" },
} satisfies Filter;

export const GROUP_FILTER = {
  name: "show",
  label: "Only",
  choices: { open: "Open to join", empty: "Empty", unled: "No PI or manager" },
} satisfies Filter;

export const PEOPLE_FILTER = {
  name: "show",
  label: "Only",
  choices: {
    groupless: "In no group",
    user: "Users",
    pi: "PIs",
    admin: "Administrators",
    sysadmin: "System administrators",
    inactive: "Deactivated",
    deleted: "Deleted",
  },
} satisfies Filter;

/** "Ends: This month". Nothing for a value that the list passes over. */
export function filterWords({ label, choices, orDay }: Filter, value: unknown): string | undefined {
  const text = String(value);
  if (Object.hasOwn(choices, text)) return `${label}: ${choices[text]}`;
  return orDay && /^\d{4}-\d\d-\d\d$/.test(text) ? `${label}: ${orDay} ${showDay(text)}` : undefined;
}

/** The filter less the choices that are of no use to this reader. */
export const withoutChoices = (filter: Filter, ...choices: (string | false)[]): Filter => ({
  ...filter,
  choices: Object.fromEntries(Object.entries(filter.choices).filter(([choice]) => !choices.includes(choice))),
});
