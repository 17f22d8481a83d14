import { SaxesParser } from "saxes";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Sink } from "./archive";

export type Attributes = Record<string, string | undefined>;

/** Tags are without their prefix. `above` ends with the parent, or for text with the element that holds it. */
export type XmlHandlers = {
  open(tag: string, attributes: Attributes, above: string[]): void;
  text?(text: string, above: string[]): void;
  close?(tag: string, above: string[]): void;
};

const MOST_DEPTH = 64;
const MOST_ATTRIBUTES = 1000;

/** Reads a part of a workbook as it is unpacked, if it has one of these roots. Throws for one that is damaged. */
export function xmlSink(roots: string[], handlers: XmlHandlers): Sink {
  const decoder = new TextDecoder();
  const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
  const above: string[] = [];
  let [attributeCount, unheard] = [0, 0];
  let isWanted: boolean | undefined;

  parser.on("attribute", () => {
    if (++attributeCount > MOST_ATTRIBUTES) throw new Error("An element has too many attributes.");
  });
  parser.on("opentag", ({ name, attributes }) => {
    const tag = name.slice(name.indexOf(":") + 1);
    attributeCount = unheard = 0;
    isWanted ??= roots.includes(tag);
    if (isWanted) handlers.open(tag, attributes, above);
    if (above.push(tag) > MOST_DEPTH) throw new Error("A part is nested too deep.");
  });
  const onText = (text: string): unknown => isWanted && handlers.text?.(text, above);
  parser.on("text", onText);
  parser.on("cdata", onText);
  parser.on("closetag", () => {
    const tag = above.pop() ?? "";
    if (isWanted) handlers.close?.(tag, above);
  });
  parser.on("error", (error) => {
    // Some programs write control characters as they are.
    if (!/disallowed character|malformed character entity/.test(error.message)) throw error;
  });

  return (bytes, isLast) => {
    if (isWanted === false) return;
    unheard += bytes.length;
    if (unheard > 4 * LIMITS.lineLength) refuseTooLarge("A cell", LIMITS.lineLength, "characters");
    parser.write(decoder.decode(bytes, { stream: !isLast }));
    if (isLast && isWanted) parser.close();
  };
}

export const isOn = (value: string | undefined): boolean => value === "1" || value === "true";
