// A file at a URL.

import { STATUS_CODES } from "node:http";
import { z } from "zod";
import { unescaped } from "@/lib/base/normalize";
import { LIMITS } from "@/lib/files/import/limits";
import { refuse } from "@/lib/model/problems";
import { asSentence, fail, farWords } from "@/lib/sync/outbound/failure";
import { callHttp, type HttpAnswer } from "@/lib/sync/outbound/http";
import { urlSetting } from "@/lib/sync/outbound/settings";
import type { SourceKind } from "@/lib/sync/sources/kind";

const settings = {
  url: urlSetting(["https", "http"]).meta({
    title: "URL",
    description: "Where the whole list is, in any format that Import reads.",
    examples: ["https://hr.example.org/exports/labs.csv"],
  }),
  username: z
    .string()
    .trim()
    .max(200)
    .regex(/^[^:]*$/, "A username cannot hold a colon.")
    .optional()
    .meta({
      title: "Username",
      prominent: true,
      description: "Only for a server that asks for a username and a password.",
    }),
};

export const url: SourceKind<typeof settings> = {
  label: "URL",
  about: "A file that another system publishes on the web.",
  settings,
  secret: { label: "Token or password", hint: "Sent as a Bearer token, or as the password if there is a username." },

  async read({ settings, secret, signal }) {
    const address = new URL(settings.url);
    const username = settings.username || unescaped(address.username);
    const basic = username && Buffer.from(`${username}:${secret ?? ""}`).toString("base64");
    const authorization = basic ? `Basic ${basic}` : secret && `Bearer ${secret}`;
    const secrets = [secret, basic];
    const headers: Record<string, string> = authorization ? { authorization } : {};
    const answer = await callHttp({ url: address, headers, maxBytes: LIMITS.bytes, signal, secrets });

    const { host } = address;
    if (isOnePart(answer)) refuse("source.partial", { reason: `${host} sent one page or part of several.` });
    if (answer.status !== 200) fail(farWords(whyNot(answer, address), secrets));
    if (isWebPage(answer)) fail(`${host} sent a web page, such as one for signing in, and not a list.`);
    return {
      name: unescaped(address.pathname.split("/").at(-1) ?? "") || host,
      bytes: answer.body,
      unproven: !answer.isFramed
        ? `${host} did not say how long its answer was, so it may have been cut short.`
        : answer.headers.get("content-range")?.endsWith("/*")
          ? `${host} sent a range of rows, and did not say how many there are in all.`
          : undefined,
    };
  },
};

function isOnePart({ status, headers }: HttpAnswer): boolean {
  if (status !== 200) return status === 206;
  const [, first, last, total] = /(\d+)-(\d+)\/(\d+)$/.exec(headers.get("content-range") ?? "") ?? [];
  const links = headers.get("link")?.replace(/<[^>]*>/g, "") ?? "";
  return Number(last) - Number(first) + 1 < Number(total) || /;\s*rel\s*=\s*"?([^";,]* )?(next|prev)/i.test(links);
}

/** Where a redirect leads is given without its query, which may hold a key. */
function whyNot(answer: HttpAnswer, address: URL): string {
  const { status, headers, body } = answer;
  const said = `${address.host} answered ${`${status} ${STATUS_CODES[status] ?? ""}`.trim()}`;
  const location = headers.get("location")?.replace(/[?#].*|(?<=\/\/)[^/]*@/g, "");
  if (location && status >= 300 && status < 400)
    return `${said}, and points to ${location}. A redirect is not followed, so give the URL of the list itself.`;
  const words = isWebPage(answer) ? "" : body.toString("utf8", 0, 20_000).trim();
  return asSentence(words ? `${said}: ${words}` : said);
}

const TAG = /<(!doctype |!--|\/?(html|head|body|title|meta|script|form|div|h1|p|br|table)[\s/>])/i;

/** Scripts often call a list HTML, so the type alone decides nothing. One that fails midway ends in a page's tags. */
function isWebPage({ headers, body }: HttpAnswer): boolean {
  const start = body.toString("utf8", 0, 2000).trimStart();
  if (start.search(TAG) === 0) return true;
  const isCalledHtml = /html/i.test(headers.get("content-type") ?? "") && !/^[[{]/.test(start);
  return isCalledHtml && TAG.test(start + body.subarray(-2000).toString());
}
