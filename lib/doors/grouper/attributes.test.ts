import { expect, test } from "vitest";
import { codeOf, grouperAs, grouperAsSysadmin } from "@/lib/testing/grouper";
import { editGroup, exported, given, grant, must, root, withSite } from "@/lib/testing/site";

withSite();

const about = (groups, names) => ({
  attributeAssignType: "group",
  wsOwnerGroupLookups: groups.map((groupName) => ({ groupName })),
  wsAttributeDefNameLookups: names.map((name) => ({ name })),
});
const assigning = (name, attributeAssignOperation, attributeAssignValueOperation, ...values) => ({
  ...about(["lab"], [name]),
  attributeAssignOperation,
  attributeAssignValueOperation,
  values: values.map((valueSystem) => ({ valueSystem })),
});
const held = async (ws, fields) =>
  ((await ws("GetAttributeAssignments", fields)).wsAttributeAssigns ?? []).map(
    (each) =>
      `${each.ownerGroupName} ${each.attributeDefNameName}=${each.wsAttributeAssignValues?.[0].valueSystem ?? ""}`,
  );

test("an attribute is assigned, given one value, and removed", async () => {
  await given({ lab: [] });
  const ws = await grouperAsSysadmin();
  const assign = async (...asked) => {
    const [{ changed, valuesChanged, deleted }] = (await ws("AssignAttributes", assigning("etc:room", ...asked)))
      .wsAttributeAssignResults;
    return [changed + valuesChanged + deleted, ...(await held(ws, about(["lab"], [])))];
  };
  expect(await assign("add_attr")).toEqual(["TFF", "lab etc:room="]);
  expect(await assign("assign_attr", "add_value", "12")).toEqual(["FTF", "lab etc:room=12"]);
  expect(await assign("assign_attr")).toEqual(["FFF", "lab etc:room=12"]);
  for (const [words, fields] of [
    ["only once", assigning("etc:room", "add_attr")],
    ["second value", assigning("etc:room", "assign_attr", "add_value", "13")],
    ["values", assigning("etc:room", "assign_attr", "replace_values", "13", "14")],
    ["values", assigning("etc:room", "assign_attr", undefined, "13")],
    ["attributeAssignOperation", assigning("etc:room", "replace_attrs")],
    ["requireAlsoInGroups", assigning("requireAlsoInGroups", "assign_attr")],
    ["attributeAssignType", { ...assigning("other", "assign_attr"), attributeAssignType: "stem" }],
  ])
    await ws.refuses(words, "AssignAttributes", fields);
  expect(await assign("assign_attr", "assign_value", "13")).toEqual(["FTF", "lab etc:room=13"]);
  expect(await assign("assign_attr", "remove_value", "12")).toEqual(["FFF", "lab etc:room=13"]);
  expect(await assign("assign_attr", "remove_value", "13")).toEqual(["FTF", "lab etc:room="]);
  expect(await assign("remove_attr")).toEqual(["TFT"]);
  expect(await assign("remove_attr")).toEqual(["FFF"]);
});

test("attributes are found by group, name and value, with what they refer to", async () => {
  await given({ lab: [], club: [] });
  await must(root, editGroup("club", { attributes: { room: "7", floor: "2" } }));
  const ws = await grouperAsSysadmin();
  const lite = { attributeAssignType: "group", wsOwnerGroupName: "lab", wsAttributeDefNameName: "room" };
  const assigned = await ws("AssignAttributesLite", {
    ...lite,
    attributeAssignOperation: "assign_attr",
    attributeAssignValueOperation: "assign_value",
    valueSystem: "12",
  });
  expect(assigned).toMatchObject({
    root: "WsAssignAttributesLiteResults",
    http: 200,
    wsGroup: { name: "lab" },
    wsAttributeDefName: { name: "room" },
  });
  expect(await held(ws, about([], ["room"]))).toEqual(["club room=7", "lab room=12"]);
  expect(await held(ws, { ...about([], ["room"]), theValue: "7" })).toEqual(["club room=7"]);
  expect(await held(ws, about(["club"], []))).toEqual(["club floor=2", "club room=7"]);
  await ws.refuses("at least one", "GetAttributeAssignments", about([], []));

  const answer = await ws("GetAttributeAssignmentsLite", lite);
  expect(answer.wsAttributeAssigns).toEqual(assigned.wsAttributeAssignResult.wsAttributeAssigns);
  const [{ ownerGroupId, attributeDefNameId, attributeDefId }] = answer.wsAttributeAssigns;
  expect(answer).toMatchObject({
    wsGroups: [{ uuid: ownerGroupId }],
    wsAttributeDefNames: [{ uuid: attributeDefNameId, attributeDefId }],
    wsAttributeDefs: [{ uuid: attributeDefId, multiValued: "F" }],
  });
});

test("editing one attribute neither shows nor disturbs the others, and a refusal changes no group", async () => {
  await given({ lab: ["ada"], club: ["ada"] });
  await must(root, editGroup("lab", { attributes: { code: "4711" } }), grant("lab", "ada", "attrUpdate"));
  const [ws, ada] = [await grouperAsSysadmin(), await grouperAs("ada")];
  const setting = assigning("room", "assign_attr", "assign_value", "12");
  const before = await exported();
  expect((await ada("AssignAttributes", { ...setting, ...about(["lab", "club"], ["room"]) })).http).toBe(403);
  expect(await exported()).toBe(before);
  expect(codeOf(await ada("AssignAttributes", setting))).toBe("SUCCESS");
  expect(JSON.stringify(await ada("AssignAttributes", assigning("code", "assign_attr")))).not.toContain('"4711"');
  expect(await held(ws, about(["lab"], []))).toEqual(["lab code=4711", "lab room=12"]);
  expect((await ada("GetAttributeAssignments", about(["lab"], []))).http).toBe(403);
  expect(await held(ada, about([], ["code"]))).toEqual([]);
});
