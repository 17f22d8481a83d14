import { refuse } from "@/lib/model/problems";

const SAVE_AS = "Save it as CSV or xlsx and send that.";
const FROM_SOURCE = "Export the list as CSV or xlsx from where it came, or paste its addresses.";

/** By the first bytes, read as Latin-1. */
const NOT_ROSTERS: [RegExp, string][] = [
  [/^%PDF-/, `This is a PDF. ${FROM_SOURCE}`],
  [/^\xd0\xcf\cQ\xe0/, `This is an old Excel file (.xls), or an Office file with a password. ${SAVE_AS}`],
  [
    /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|.{4}ftyp|II\*\0|MM\0\*|BM.{4}\0{4})/s,
    `This is a picture. ${FROM_SOURCE}`,
  ],
  [/^(\p{Cc}\x8b\cH|7z\xbc\xaf|Rar!\cZ)/su, "This is a compressed archive. Unpack it and send the file inside."],
  [/^\{\\rtf/, `This is a rich text document. ${FROM_SOURCE}`],
  [
    /^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i,
    `This is a web page or an XML file. Open it in a spreadsheet. ${SAVE_AS}`,
  ],
];

/** Whether the bytes are a workbook. Refuses by name what is neither that nor text. */
export function isWorkbook(bytes: Buffer): boolean {
  if (bytes.length === 0) refuseEmpty();
  const start = bytes.toString("latin1", 0, 256);
  for (const [signature, reason] of NOT_ROSTERS) if (signature.test(start)) refuse("file.unreadable", { reason });
  return start.startsWith("PK\x03\x04");
}

export function refuseEmpty(): never {
  return refuse("file.unreadable", {
    reason: "The file is empty. Check that it was saved, and send it again.",
    isEmpty: true,
  });
}
