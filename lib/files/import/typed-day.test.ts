import { expect, test } from "vitest";
import { readTypedDay } from "./typed-day";

test.each([
  ["", ""],
  ["2031-06-30", "2031-06-30"],
  ["30 jun 2031", "2031-06-30"],
  ["June 30th, 2031", "2031-06-30"],
  ["30/6/31", "2031-06-30"],
  ["6/30/2031", "2031-06-30"],
  ["3.4.2031", "2031-04-03"],
  [" Today ", "2030-02-28"],
  ["in a year", "2031-02-28"],
  ["+6m", "2030-08-31"],
  ["2 weeks", "2030-03-14"],
  ["3 days ago", "2030-02-25"],
])("%s is a day", (typed, day) => expect(readTypedDay(typed, "2030-02-28")).toEqual({ day }));

test.each([
  "03/04/2031",
  "31 Feb 2031",
  "30 Jun",
  "2031",
  "45000",
  "30 Jun 203",
  "0020-01-01",
  "constructor",
  "2031-06-30 14:00",
])("%s is not guessed at", (typed) => expect(readTypedDay(typed, "2030-02-28")).toHaveProperty("fault"));
