import { expect, test } from "vitest";
import { attempt, everything, given, must, remove, root, withSite } from "@/lib/testing/site";
import { NOT_LOADED } from "./draft/cache";

withSite();

test("a pass that lacks something and asks for nothing fails the change, and frees its locks", async () => {
  await given({ team: ["ada"] });
  const before = await everything();
  const stuck = {
    type: "folder.delete",
    get folder() {
      throw NOT_LOADED;
    },
  };
  await expect(attempt(root, remove("team", "ada"), stuck)).rejects.toThrow("Planning made no progress");
  expect(await everything()).toEqual(before);
  await must(root, remove("team", "ada"));
});
