// A schedule is stored as cron's five fields, in the site's time zone. People choose and read it in words.

export const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

export const PACES = {
  never: "Only when asked",
  quarterly: "Every 15 minutes",
  hourly: "Every hour",
  daily: "Every day",
  weekdays: "Monday to Friday",
  weekly: "Every week",
  cron: "As cron says",
} as const;
export type Pace = keyof typeof PACES;

/** `time` is "HH:MM", and `day` counts from Sunday. Each is used only by the paces that need it. */
export type Choice = { pace: Pace; time: string; day: number; cron: string };

export function cronOf({ pace, time, day, cron }: Choice): string | null {
  const at = time.split(":").map(Number).reverse().join(" ");
  return {
    never: null,
    quarterly: "*/15 * * * *",
    hourly: "0 * * * *",
    daily: `${at} * * *`,
    weekdays: `${at} * * 1-5`,
    weekly: `${at} * * ${day}`,
    cron,
  }[pace];
}

export function choiceOf(cron: string | null): Choice {
  const [, minute = "0", hour = "5", day] = /^(\d+) (\d+) \* \* (\S+)$/.exec(cron ?? "") ?? [];
  const parts = {
    time: `${hour.padStart(2, "0")}:${minute.padStart(2, "0")}`,
    day: /^[0-6]$/.test(day ?? "") ? Number(day) : 1,
    cron: cron ?? "",
  };
  return {
    ...parts,
    pace: (Object.keys(PACES) as Pace[]).find((pace) => cronOf({ ...parts, pace }) === cron) ?? "cron",
  };
}

/** "Every day at 05:00" */
export function scheduleWords(cron: string | null): string {
  const { pace, time, day } = choiceOf(cron);
  if (pace === "cron") return `By the cron line ${cron}`;
  if (pace === "weekly") return `Every ${WEEKDAYS[day]} at ${time}`;
  return pace === "daily" || pace === "weekdays" ? `${PACES[pace]} at ${time}` : PACES[pace];
}
