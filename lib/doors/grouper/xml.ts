import { SaxesParser } from "saxes";
import { entry } from "@/lib/base/maps";
import { isDue, pause } from "@/lib/base/pacing";
import { refuseTooLarge } from "@/lib/files/import/limits";
import { reasonOf } from "@/lib/model/problems";
import { MAX_DEPTH, TOO_DEEP } from "./fields";
import { Failure, invalid } from "./status";

export type XmlElement = { name: string; namespace: string; text: string; children: XmlElement[] };

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const MOST_NODES = 240_000;
const MOST_ATTRIBUTES = 1000;
const STEP = 64 * 1024;

/** No DOCTYPE is taken, so no entity is ever expanded or fetched. */
export async function parseXml(text: string): Promise<XmlElement> {
  const top: XmlElement = { name: "", namespace: "", text: "", children: [] };
  const open = [top];
  const parser = new SaxesParser({ xmlns: true });
  const addText = (more: string): void => {
    (open.at(-1) ?? top).text += more;
  };
  parser.on("doctype", () => invalid("XML with a DOCTYPE is not accepted."));
  let [nodes, attributes] = [0, 0];
  const count = (): void => {
    if (++nodes > MOST_NODES) refuseTooLarge("The XML", MOST_NODES, "elements and attributes");
  };
  parser.on("attribute", () => {
    count();
    if (++attributes > MOST_ATTRIBUTES) refuseTooLarge("An XML element", MOST_ATTRIBUTES, "attributes");
  });
  parser.on("opentag", ({ local, uri }) => {
    count();
    attributes = 0;
    if (open.length > MAX_DEPTH) invalid(TOO_DEEP);
    const element = { name: local, namespace: uri, text: "", children: [] };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  try {
    // A request pasted into a script often begins with spaces, which XML forbids before its declaration.
    const xml = text.trimStart();
    for (let start = 0; start < xml.length; start += STEP) {
      parser.write(xml.slice(start, start + STEP));
      if (isDue()) await pause();
    }
    parser.close();
  } catch (error) {
    if (error instanceof Failure || reasonOf(error)) throw error;
    invalid(`The XML is cut short or not well formed: ${error instanceof Error ? error.message : error}`);
  }
  return top.children[0] ?? invalid("The XML holds no element.");
}

/** What JSON would have given. REST wraps a list's items, which are named for their type; SOAP repeats the element. */
export function contentOf({ name, namespace, text, children }: XmlElement): unknown {
  // In SOAP, where elements are qualified, an empty one is only an unused field.
  if (children.length === 0) return name === "detail" && !namespace && !text.trim() ? {} : text;
  if (children.every((child) => /^(Ws[A-Z]|string$)/.test(child.name))) return children.map(contentOf);
  const fields = new Map<string, unknown[]>();
  for (const child of children) entry(fields, child.name, () => []).push(contentOf(child));
  return Object.fromEntries([...fields].map(([field, values]) => [field, values.length === 1 ? values[0] : values]));
}

/** A character that XML cannot hold in any form is replaced. */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"\r]/g, (mark) => ESCAPES[mark] ?? mark);
}

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
