// Version 1 stored Grouper's enabledTime and disabledTime in a group's extras, and did not obey them.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { undoChange } from "@/lib/history/undo/undo";
import { findGroup } from "@/lib/read/groups/read";
import { accessOf, actor, codesOf, exported, members, withSite } from "@/lib/testing/site";

const { changes } = JSON.parse(readFileSync("lib/testing/releases/1/answers.json", "utf8"));
const [LAB, SAVE] = ["bio:byrne-lab", changes.at(-1).id + 1];
const [START, END] = ["2000-01-01T00:00:00.000Z", "2001-01-01T00:00:00.000Z"];
const before = { grouper: { alternateName: "old", enabledTime: START } };
const after = { grouper: { ...before.grouper, disabledTime: END } };

withSite({
  emptyEach: false,
  holding: `${gunzipSync(readFileSync("lib/testing/releases/1/site.sql.gz"))};
    set search_path = public;
    insert into change (id, at, door, summary) select nextval(pg_get_serial_sequence('change', 'id')), max(at) + interval '1 ms', 'grouper', '{}' from change;
    update grp set extras = '${JSON.stringify(after)}' where path = '${LAB}';
    update grp set extras = '{"grouper": {"disabledTime": "2001-13-45T00:00:00.000Z"}}' where path = 'reviewers';
    insert into edit select ${SAVE}, 'group', id, '${JSON.stringify({ extras: before })}', '${JSON.stringify({ extras: after })}' from grp where path = '${LAB}'`,
});

test("they become its dates, count only from the upgrade on, and can be undone", async () => {
  const group = async (path) => findGroup(await accessOf(), { path }, "view");
  const extras = { grouper: { alternateName: "old" } };
  expect(await group(LAB)).toEqual(expect.objectContaining({ starts: START, ends: END, extras }));
  expect(await group("reviewers")).toMatchObject({
    ends: null,
    extras: { grouper: { disabledTime: expect.any(String) } },
  });
  expect(await members(LAB, { view: "everyone" })).toEqual([]);
  const { at, effective } = changes.at(-1);
  expect(effective).toContain(LAB);
  expect(await exported({ format: "csv", effective: true, at })).toBe(effective);

  expect(codesOf(await undoChange(await actor("root"), SAVE))).toEqual([]);
  expect(await group(LAB)).toEqual(expect.objectContaining({ starts: START, ends: null, extras }));
  expect(await members(LAB, { view: "everyone" })).toContain("ada:pi");
});
