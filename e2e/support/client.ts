import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { generateSource } from "oazapfts";
import { z } from "zod";
import { ADMIN } from "./server";

/**
 * A client that oazapfts generates from the site's OpenAPI document. A failure throws, with `status` and `data`. Each
 * answer is checked against the document, and `unused` lists the operations that have yet to succeed.
 */
export async function generatedClient(site) {
  const document = await (await site.request("/api/muster/v1/openapi.json")).json();
  const contents = await generateSource(structuredClone(document), { optimistic: true });
  const folder = mkdtempSync(`${tmpdir()}/muster-client-`);
  const outfile = `${folder}/client.mjs`;
  await build({ stdin: { contents, loader: "ts", resolveDir: "." }, bundle: true, format: "esm", outfile });
  const client = await import(pathToFileURL(outfile));
  rmSync(folder, { recursive: true });

  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      method,
      pattern: new RegExp(`^${path.replace(/\{\w+\}/g, "[^/]+")}$`),
      ...operation,
    })),
  );
  const unused = new Set(operations.map(({ operationId }) => operationId));
  async function checked(url, init) {
    const response = await fetch(url, init);
    const { operationId, responses } = operations.find(
      ({ method, pattern }) => method === (init.method ?? "GET").toLowerCase() && pattern.test(new URL(url).pathname),
    );
    const { schema } = responses[response.status].content?.["application/json"] ?? {};
    if (schema && response.headers.get("content-type").includes("json")) {
      const whole = JSON.stringify({ ...schema, $defs: document.components.schemas }).replaceAll(
        "#/components/schemas/",
        "#/$defs/",
      );
      z.fromJSONSchema(JSON.parse(whole)).parse(await response.clone().json());
    }
    if (response.ok) unused.delete(operationId);
    return response;
  }
  Object.assign(client.defaults, {
    baseUrl: site.url,
    headers: { authorization: `Bearer ${ADMIN.token}` },
    fetch: checked,
  });
  return { client, unused };
}
