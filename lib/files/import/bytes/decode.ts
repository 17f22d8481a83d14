import { isAscii, isUtf8 } from "node:buffer";
import chardet from "chardet";
import iconv from "iconv-lite";
import { isDue, mapItems, pause } from "@/lib/base/pacing";
import { ENCODINGS, type Encoding } from "@/lib/files/import/options";
import { refuse } from "@/lib/model/problems";
import type { Pieces } from "./text";
import { startOf } from "./text";

export type Decoded = {
  encoding: Encoding;
  /** The bytes do not prove it, so the user should look. */
  guessed: boolean;
  hadBom: boolean;
  /** It was read as Korean, and only the user can say whether it is. */
  mayBeChinese: boolean;
};

/** UTF-32 comes first, because its mark begins like that of UTF-16. */
const MARKS: [string, Encoding][] = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

export async function decode(bytes: Buffer, chosen?: Encoding): Promise<Decoded & { text: Pieces }> {
  const marked = MARKS.find(([mark]) => bytes.toString("hex", 0, 4).startsWith(mark))?.[1];
  const known = chosen ?? marked ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const mixed = known === "utf-8" ? !isUtf8(bytes) : !known && isPartlyUtf8(bytes);
  const encoding = known ?? (mixed ? "utf-8" : await guessLegacy(bytes));
  const text = trimmed(
    isAscii(bytes) && encoding === "utf-8"
      ? [bytes.toString("latin1")]
      : await inSteps(bytes, mixed ? mixedDecoder() : iconv.getDecoder(encoding)),
  );
  const start = startOf(text, 4000).slice(0, 4000);
  if ((start.match(/[\0\cA-\cH\cN-\cZ]/g)?.length ?? 0) > start.length / 20)
    refuse("file.unreadable", {
      reason: "This is not a text file, or not in the encoding chosen. Save it as CSV or xlsx and send that.",
    });
  return {
    text,
    encoding,
    guessed: !chosen && (mixed || !known),
    hadBom: !!marked,
    mayBeChinese: !known && encoding === "euc-kr" && mayBeChinese(bytes),
  };
}

/** Files joined together keep each one's mark, and DOS ended a file with Ctrl-Z. */
function trimmed(text: string[]): Pieces {
  for (let last = text.pop(); last !== undefined; last = text.pop()) {
    let end = last.length;
    while (last[end - 1] === "\0" || last[end - 1] === "\x1a") end--;
    if (end > 0)
      return [...text, last.slice(0, end)].map((piece, index) => (index ? piece : piece.replace(/^\ufeff+/, "")));
  }
  return [];
}

type Decoder = { write(bytes: Buffer): string; end(): string | undefined };

const STEP = 256 * 1024;

async function inSteps(bytes: Buffer, decoder: Decoder): Promise<string[]> {
  const parts: string[] = [];
  for (let start = 0; start < bytes.length; start += STEP) {
    parts.push(decoder.write(bytes.subarray(start, start + STEP)));
    if (isDue()) await pause();
  }
  return [...parts, decoder.end() ?? ""];
}

/** Addresses and separators are ASCII, so in UTF-16 every other byte of them is zero. */
function unmarkedUtf16(bytes: Buffer): Encoding | undefined {
  const sample = bytes.subarray(0, 2000);
  const zeros = (offset: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === offset).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (odd > sample.length / 8 && even < odd / 4) return "utf-16le";
  return even > sample.length / 8 && odd < even / 4 ? "utf-16be" : undefined;
}

function accentedLines(bytes: Buffer): Buffer[] {
  const lines = bytes
    .toString("latin1")
    .split(/[\r\n]/, 200_000)
    .filter((line) => /[\x80-\xff]/.test(line));
  return lines.slice(0, 500).map((line) => Buffer.from(line.slice(0, 2000), "latin1"));
}

const sampleOf = (bytes: Buffer): Buffer =>
  Buffer.concat(accentedLines(bytes).flatMap((line) => [line, Buffer.from("\n")])).subarray(0, 64 * 1024);

/** Text from two programs was put in one file. Legacy text is very seldom valid UTF-8 by chance. */
function isPartlyUtf8(bytes: Buffer): boolean {
  const runs = accentedLines(bytes).flatMap((line) => line.toString("latin1").match(/[\x80-\xff]+/g) ?? []);
  return runs.filter((run) => isUtf8(Buffer.from(run, "latin1"))).length >= Math.max(1, runs.length / 3);
}

/** UTF-8 wherever it is valid, and Windows-1252 for the bytes between. */
function mixedDecoder(): Decoder {
  const legacy = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252");
  const convert = (latin1: string): string =>
    latin1.replace(
      /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g,
      (sequence) =>
        sequence.length > 1
          ? Buffer.from(sequence, "latin1").toString().replace("\ufeff", "")
          : legacy.charAt(sequence.charCodeAt(0)),
    );
  let held = "";
  return {
    write(bytes) {
      const latin1 = held + bytes.toString("latin1");
      // The step may end within a character.
      held = /[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(latin1.slice(-3))?.[0] ?? "";
      return convert(latin1.slice(0, latin1.length - held.length));
    },
    end: () => convert(held),
  };
}

/** Nearly all of Korean names and everyday words. Chinese that is read as Korean falls evenly on all 2,350 syllables. */
const COMMON_HANGUL =
  "가각간갈감강같개객거건걸검것게격견결겸경계고곡곤골공과곽관광괴교구국군굴궁권귀규균그극근글금급기길김까나난날남내너네녀년념노논농누는늘능니님다단달담당대댁더덕데도독돈동되된두드득든들등디때또라락란람랑래랩략량러런럼레려력련렬령례로록론료룡루류륙륜률르른를름리린림립마막만많말망매맹머메멤며면명모목몽묘무문물미민밀바박반받발방배백버번범법베벽변별병보복본봄봉부북분불브비빈빛사산삼상새생서석선설섭성세센소속손솔송수숙순술숭스슬습승시식신실심십아악안않알암압애액야약양어언얼엄업없었에엔여역연열염엽영예오옥온올와완왕외요욕용우욱운울웅원월위유육윤율융으은을음응의이익인일임입있자작잔장재쟁저적전절점접정제조족존종좌주죽준중즈증지직진질집차착찬찰참창채책처척천철첨청체초촌총최추축춘출충취측치친칠침카컴케코퀴퀸크클키타탁탄탈탐태택터테템토통퇴투트특티팀파판패퍼편평포폭표품풍퓨프플피필하학한할함합항해했핵행향허헌험혁현혈협형혜호홍화확환활황회효후훈휘휴흥희히";

/** What text looks like when it is read with the wrong code page, and how much each sign counts. */
const ODDITIES: [RegExp, number][] = [
  [/[\ufffd\x80-\x9f\p{Co}\u2500-\u25ff\uff61-\uff9f]/gu, 6],
  [/(?<=\p{L})[^\p{L}\p{M}\p{ASCII}’\u00a0–—・”»…·]|[^\p{L}\p{M}\p{ASCII}’\u00a0–—・“‘«„·](?=\p{L})/gu, 3],
  [/\p{Ll}(?!\p{ASCII})\p{Lu}|(?!\p{ASCII})\p{Lu}\p{Lu}\p{Ll}/gu, 3],
  [/[a-z](?!\p{sc=Latin})\p{L}|(?!\p{sc=Latin})\p{L}[a-z]/giu, 3],
  [/(?:(?!\p{ASCII})\p{sc=Latin}){4}/gu, 3],
  [/(?<!\p{L})(?!\p{ASCII})\p{Ll}\p{L}/gu, 0.5],
  [/\p{M}|[^\p{L}\p{ASCII}\p{P}\p{Z}€]/gu, 0.5],
  // The East Asian encodings read one another's bytes as ideographs. Only the right one yields kana or Hangul.
  [/\p{sc=Han}/gu, 0.05],

  [/\p{sc=Han}(?=\p{sc=Hangul})|\p{sc=Hangul}(?=\p{sc=Han})/gu, 1],
  // Rare in Western text, and what the common letters of Central European and Mac text turn into.
  [/[ðþýìŸšžŽƒ]|[^aeiouy\P{L}]è[aeiouy]/giu, 0.4],
];

/** Ties go to the earliest encoding, so Windows-1252 is the answer unless something speaks against it. */
async function guessLegacy(bytes: Buffer): Promise<Encoding> {
  const sample = sampleOf(bytes);
  const hints = chardet
    .analyse(sample)
    .filter(({ confidence }) => confidence >= 50)
    .map(({ name }) => name.toLowerCase());
  const candidates = (Object.keys(ENCODINGS) as Encoding[]).filter((encoding) => !encoding.startsWith("utf"));
  const scored = await mapItems(candidates, (encoding) => {
    const text = iconv.decode(sample, encoding);
    const oddness = ODDITIES.reduce((sum, [sign, weight]) => sum + weight * (text.match(sign)?.length ?? 0), 0);
    return { encoding, score: oddness + (encoding === "windows-1252" ? -0.45 : hints[0] === encoding ? -0.3 : 0) };
  });
  return scored.reduce((best, next) => (next.score < best.score ? next : best)).encoding;
}

/** The two encodings share their bytes, so where the Korean makes little sense nothing in the file can decide. */
function mayBeChinese(bytes: Buffer): boolean {
  const sample = sampleOf(bytes);
  const syllables = iconv.decode(sample, "euc-kr").match(/\p{sc=Hangul}/gu) ?? [];
  const rare = syllables.filter((syllable) => !COMMON_HANGUL.includes(syllable));
  return rare.length > syllables.length / 3 && !iconv.decode(sample, "gb18030").includes("\ufffd");
}
