import { expect, test } from "vitest";
import { requireHonoured } from "./calls";

const call = {
  name: "save",
  does: "Saves.",
  honoured: ["users.name"],
  refused: {
    "users.password": { why: "It is not kept." },
    "query.pivot": { why: "No pivots." },
    isWorkbook: { why: "No workbooks.", unless: ["false"] },
  },
};

test.each([
  [{ users: [{ name: "ada" }, { password: "secret" }] }, "users.password"],
  [{ USERS: { Password: 0 } }, "users.password"],
  [{ "query.pivot": "x" }, "query.pivot"],
  [{ query: { pivot: { on: "x" } } }, "query.pivot"],
  [new URLSearchParams("isWorkbook=false&isworkbook=true"), "isWorkbook"],
])("%o is refused by name", (sent, parameter) =>
  expect(() => requireHonoured(call, {}, sent)).toThrow(`cannot honour ${parameter},`),
);

test.each([
  [{ users: [{ name: "ada", password: "" }, { password: null }, { password: [] }, "bo"] }],
  [{ isWorkbook: false, password: "not a user's", unknown: 1 }],
  [new URLSearchParams("isWorkbook=FALSE")],
  [undefined],
])("%o asks for nothing that is refused", (sent) => expect(() => requireHonoured(call, sent)).not.toThrow());
