// The largest input of each door, each on a new process: how long health takes meanwhile, and the most memory held.

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { strToU8, unzipSync, zipSync } from "fflate";
import writeWorkbook from "write-excel-file/node";
import { LIMITS, MB } from "@/lib/files/import/limits";
import { ADMIN, startMuster } from "../support/server";
import { peakMemory, showTime, timed } from "./measure";
import { browserOf, emptySite, imported, query } from "./site";
import { csvOf, workload } from "./workload";

const many = (count, make, between = ",") => Array.from({ length: count }, (_, index) => make(index)).join(between);
const email = (index) => `person.${index}@example.org`;
const people = (count) => `email\n${many(count, email, "\n")}`;

/** Every limit on rows, people and groups at once. */
const fullRow = (row) => {
  const person = row % LIMITS.people;
  return [`group-${Math.floor(row / (LIMITS.rows / LIMITS.groups))}`, email(person), "Zoë", `Łukasz${person}`];
};
const fullCsv = (pad = "") =>
  `group,email,first_name,last_name,notes\n${many(LIMITS.rows, (row) => `${fullRow(row)},${pad}`, "\n")}`;

function fullJson() {
  const rows = many(LIMITS.rows, (row) => {
    const [group, email, first, last] = fullRow(row);
    return JSON.stringify({ group, email, first, last });
  });
  return `[${rows}]`;
}

async function fullWorkbook() {
  const parts = unzipSync(await writeWorkbook([["group"]]).toBuffer());
  const rows = many(
    1_048_576,
    (row) => {
      const cells = (row === 0 ? ["group", "email", "first", "last"] : fullRow(row)).map(
        (text, column) => `<c r="${"ABCD"[column]}${row + 1}" t="inlineStr"><is><t>${text}</t></is></c>`,
      );
      return `<row r="${row + 1}">${cells.join("")}</row>`;
    },
    "",
  );
  const sheet = strToU8(`<worksheet><sheetData>${rows}</sheetData></worksheet>`);
  return zipSync({ ...parts, "xl/worksheets/sheet1.xml": sheet }, { level: 1 });
}

/** A case prepares a site, and returns the work to be watched, which returns what came of it. */
const sending =
  (route, make, { method = "POST", type = "application/json", times = 1 } = {}) =>
  async (site) => {
    const body = new Blob([await make(site)]);
    const send = async (to) => {
      const response = await to.request(route, { method, body, headers: { "content-type": type } });
      await response.arrayBuffer();
      return response.status;
    };
    return async (to) => {
      const statuses = await Promise.all(Array.from({ length: times }, () => send(to)));
      return `${(body.size / MB).toFixed(0)} MB: ${[...new Set(statuses)].join(", ")}`;
    };
  };

const importing = (make, options) => sending("/api/muster/v1/imports", make, options);

const withPeople = (count, make) => async (site) => {
  await imported(site, people(count), "", { peopleCreated: count });
  await imported(site, `group,email\nbig,${ADMIN.email}`, "", { membersAdded: 1 });
  return make(site);
};

const uploading = (make) => async (site) => {
  const body = new Blob([make()]);
  const { cookie } = await browserOf(site, ADMIN.email);
  return async (to) => {
    const response = await to.request("/upload", { method: "POST", body, headers: { cookie, origin: to.url } });
    return `${(body.size / MB).toFixed(0)} MB: ${response.status}`;
  };
};

const GROUPER = "/grouper-ws/servicesRest/v4_0_000/groups";
const ENTRIES = 119_000;

const CASES = {
  "csv-full": importing(() => fullCsv("x".repeat(38))),
  "csv-bad": importing(() => `group,email,role\n${many(LIMITS.rows, (row) => `a,${email(row % 1000)},boss`, "\n")}`),
  "csv-most-bad": importing(
    () =>
      `group,email,role\n${many(LIMITS.rows, (row) => `${fullRow(row).slice(0, 2)},${row % 5 ? "" : `boss${row}`}`, "\n")}`,
  ),
  "csv-blank": importing(() => `"group",email${"\n".repeat(19 * MB)}a,${email(0)}`),
  "csv-people": importing(() => people(LIMITS.rows)),
  "csv-many": importing(() => `group,email\n${"a,b\n".repeat(30 * MB)}`, { times: 10 }),
  "json-full": importing(fullJson),
  "json-export": importing(async () => {
    const source = await emptySite();
    await imported(source, csvOf(workload(10)), "", { membersAdded: 1_000_000 });
    const text = await source.export("format=json");
    await source.stop();
    return text;
  }),
  "json-empty": importing(() => `[${many(LIMITS.json.entries - 1, () => "{}")}]`),
  "json-loose": importing(() => `[${many(180_000, (row) => `{group:'a',email:'${email(row)}'}`)},]`),
  xlsx: importing(fullWorkbook),
  "upload-passwords": uploading(() => fullJson().replace('"first"', '"password"')),
  scim: sending(
    "/scim/v2/Groups",
    withPeople(209_000, async (site) => {
      const members = (await query(site, "select uuid from person")).map(({ uuid }) => ({
        value: uuid,
        display: "x".repeat(100),
      }));
      return JSON.stringify({ displayName: "all", members });
    }),
  ),
  "grouper-json": sending(
    GROUPER,
    withPeople(ENTRIES, () => {
      const lookups = many(ENTRIES, (index) => `{"subjectId":"${email(index)}"}`);
      return `{"WsRestAddMemberRequest":{"wsGroupLookup":{"groupName":"big"},"subjectLookups":[${lookups}]}}`;
    }),
  ),
  "grouper-xml": sending(
    GROUPER,
    withPeople(ENTRIES, () => {
      const lookups = many(
        ENTRIES,
        (index) => `<WsSubjectLookup><subjectId>${email(index)}</subjectId></WsSubjectLookup>`,
        "",
      );
      return `<WsRestAddMemberRequest><wsGroupLookup><groupName>big</groupName></wsGroupLookup><subjectLookups>${lookups}</subjectLookups></WsRestAddMemberRequest>`;
    }),
    { type: "text/xml" },
  ),
  "grouper-groups": sending(
    GROUPER,
    () => {
      const save = (index) =>
        `<WsGroupToSave><wsGroupLookup><groupName>g${index}</groupName></wsGroupLookup><wsGroup><name>g${index}</name></wsGroup></WsGroupToSave>`;
      return `<WsRestGroupSaveRequest><wsGroupToSaves>${many(25_000, save, "")}</wsGroupToSaves></WsRestGroupSaveRequest>`;
    },
    { type: "text/xml" },
  ),
  labkey: sending("/labkey/security-bulkUpdateGroup.api", () => {
    const members = many(ENTRIES, (index) => `{"email":"${email(index)}"}`);
    return `{"groupName":"big","createGroup":true,"method":"add","members":[${members}]}`;
  }),
  rspace: sending(
    "/api/v1/sysadmin/groups",
    withPeople(ENTRIES, () => {
      const members = many(ENTRIES, (index) => `{"username":"${email(index)}","roleInGroup":"DEFAULT"}`);
      return `{"displayName":"all","type":"PROJECT_GROUP","members":[{"username":"${ADMIN.email}","roleInGroup":"GROUP_OWNER"},${members}]}`;
    }),
  ),
  oracle: sending(
    "/interop/rest/security/v2/groups/add",
    () => `{"groups":[${many(ENTRIES, (index) => `{"groupname":"group-${index}"}`)}]}`,
  ),
};

/** In a thread of its own, since sending a large body holds up this one. Its first request, which loads the route, is not counted. */
const WATCHER = `
  const { parentPort, workerData } = require("node:worker_threads");
  const ask = async () => {
    const started = performance.now();
    return (await (await fetch(workerData)).json()).status === "ok" ? performance.now() - started : Infinity;
  };
  let isOver = false;
  parentPort.on("message", () => (isOver = true));
  ask().then(async () => {
    parentPort.postMessage("ready");
    let slowest = 0;
    while (!isOver) {
      slowest = Math.max(slowest, await ask());
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    parentPort.postMessage(slowest);
  });`;

/** Only the cases whose names begin with one of the words, if there are any. */
export async function measureLargest(words) {
  console.log("| Input | Size and status | Time | Slowest health | Peak memory | Under 1 s and 1.5 GB |");
  console.log("|---|---|---|---|---|---|");
  for (const [name, prepare] of Object.entries(CASES)) {
    if (words.length > 0 && !words.some((word) => name.startsWith(word))) continue;
    const used = await emptySite();
    const work = await prepare(used);
    await used.stop();
    const site = await startMuster(used.settings);
    const watcher = new Worker(WATCHER, { eval: true, workerData: `${site.url}/api/health` });
    await once(watcher, "message");
    let outcome;
    const time = await timed(async () => {
      outcome = await work(site).catch((error) => `failed: ${error.cause ?? error}`);
    });
    watcher.postMessage("stop");
    const [slowest] = await once(watcher, "message");
    await watcher.terminate();
    const memory = peakMemory(site.run.child.pid);
    const verdict = slowest < 1000 && memory < 1500 ? "met" : "**missed**";
    console.log(
      `| ${name} | ${outcome} | ${showTime(time)} | ${showTime(slowest)} | ${memory.toFixed(0)} MB | ${verdict} |`,
    );
    await site.stop();
  }
}
